"""A picture as SVG. It takes the colour of the text around it."""

from html import escape

from catalogue.drawing.curves import Points, beziers
from catalogue.drawing.escaping import printable
from catalogue.drawing.picture import DOT_RADIUS, LINE_WIDTH, TEXT_SIZE, Picture, Stroke, Text

_PIXELS = 56
"""In a centimetre: half as large again as in print, which suits a screen."""


def svg(picture: Picture, title: str = "", paper: bool = False) -> str:
    """With `paper` it is black on white, and can be read on a dark page too."""
    low, high = picture.corners()
    if paper:
        low, high = low - (0.2 + 0.2j), high + (0.2 + 0.2j)
    x, y = _number(low.real), _number(-high.imag)
    width, height = _number(high.real - low.real), _number(high.imag - low.imag)
    size = f'width="{width}" height="{height}"'
    colour = "#000" if paper else "currentColor"
    elements = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="{x} {y} {width} {height}" '
        f'fill="{colour}" role="img">',
        f"<title>{escape(printable(title))}</title>" * bool(title),
        f'<rect x="{x}" y="{y}" {size} rx="8" fill="#fff"/>' * paper,
        f'<g fill="none" stroke="{colour}" stroke-width="{_number(LINE_WIDTH)}" '
        'stroke-linecap="round" stroke-linejoin="round">',
        *map(_stroke, picture.strokes),
        "</g>",
        *(f'<polygon points="{_points(polygon)}"/>' for polygon in picture.polygons),
        *map(_dot, picture.dots),
    ]
    if picture.texts:
        elements += [
            '<g font-family="STIX Two Text, Times New Roman, Times, serif" '
            f'font-size="{_number(TEXT_SIZE)}" text-anchor="middle">',
            *map(_text, picture.texts),
            "</g>",
        ]
    return "\n".join(filter(None, [*elements, "</svg>\n"]))


def _number(length: float) -> str:
    return f"{round(float(length) * _PIXELS, 1) + 0:g}"


def _points(points: Points) -> str:
    return " ".join(f"{_number(point.real)},{_number(-point.imag)}" for point in points)


def _dot(at: complex) -> str:
    return f'<circle cx="{_number(at.real)}" cy="{_number(-at.imag)}" r="{_number(DOT_RADIUS)}"/>'


def _stroke(stroke: Stroke) -> str:
    pieces = "".join("LC"[len(p) > 1] + _points(p) for p in beziers(stroke.points))
    pattern = " ".join(f"{length * _PIXELS:.2f}" for length in stroke.dashes)
    dashed = f' stroke-dasharray="{pattern}"' * bool(pattern)
    return f'<path d="M{_points(stroke.points[:1])}{pieces}"{dashed}/>'


def _text(text: Text) -> str:
    words = escape(printable(text.words))
    if text.tau is not None:
        drop = _number(0.2 * TEXT_SIZE)
        index = f'<tspan dy="{drop}" font-size="70%" font-style="normal">{text.tau}</tspan>'
        words = f"τ{index}" + f'<tspan dy="-{drop}">{words}</tspan>' * bool(words)
    style = "" if text.upright else ' font-style="italic"'
    x, y = _number(text.at.real), _number(0.28 * TEXT_SIZE - text.at.imag)
    return f'<text x="{x}" y="{y}"{style}>{words}</text>'
