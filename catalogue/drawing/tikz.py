"""A picture as TikZ, which needs no TikZ library."""

from catalogue.drawing.curves import beziers
from catalogue.drawing.escaping import tex
from catalogue.drawing.picture import DOT_RADIUS, LINE_WIDTH, Picture, Stroke, Text


def tikz(picture: Picture, scale: float = 1) -> str:
    """Its baseline is at its middle, so it can stand in a formula or a table."""
    options = [
        f"line width={LINE_WIDTH * scale**0.5:.3f}cm, line cap=round, line join=round",
        r"font=\small, baseline={([yshift=-0.5ex]current bounding box.center)}",
        *[f"scale={scale:g}"] * (scale != 1),
    ]
    radius = DOT_RADIUS / scale**0.5
    commands = [
        *(_stroke(stroke, scale) for stroke in picture.strokes),
        *(rf"\fill {' -- '.join(map(_point, shape))} -- cycle;" for shape in picture.polygons),
        *(rf"\fill {_point(dot)} circle[radius={radius:.3f}];" for dot in picture.dots),
        *map(_text, picture.texts),
    ]
    # TikZ would count the control points of the curves into the size.
    low, high = map(_point, picture.corners())
    return "\n".join(
        [
            rf"\begin{{tikzpicture}}[{', '.join(options)}]",
            rf"  \useasboundingbox {low} rectangle {high};",
            *(f"  {command}" for command in commands),
            "\\end{tikzpicture}\n",
        ]
    )


def _point(point: complex) -> str:
    return f"({round(point.real, 3) + 0:g},{round(point.imag, 3) + 0:g})"


def _stroke(stroke: Stroke, scale: float) -> str:
    path = [_point(stroke.points[0])]
    for *controls, end in beziers(stroke.points):
        join = f".. controls {' and '.join(map(_point, controls))} .." if controls else "--"
        path.append(f"{join} {_point(end)}")
    lengths = (length * scale for length in stroke.dashes)
    pattern = "[dash pattern=on {:.4f}cm off {:.4f}cm]".format(*lengths) if stroke.dashes else ""
    return rf"\draw{pattern} " + "\n    ".join(path) + ";"


def _text(text: Text) -> str:
    words = tex(text.words) if text.upright or not text.words else rf"\textit{{{tex(text.words)}}}"
    tau = "" if text.tau is None else rf"$\tau_{{{text.tau}}}$"
    return rf"\node at {_point(text.at)} {{{tau}{words}}};"
