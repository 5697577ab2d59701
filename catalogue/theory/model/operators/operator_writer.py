"""An operator as text, which SymPy parses and `operator_reader` reads back, and as LaTeX."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from catalogue.algebra.closed_forms import display
from catalogue.algebra.closed_forms.quotient import Form
from catalogue.algebra.sympy_names import product_text
from catalogue.theory.model.fields import End, Kind
from catalogue.theory.model.gauge import Geometry
from catalogue.theory.model.operators.arrangement import Group, Piece, arranged
from catalogue.theory.model.slots import FLAVOUR, SPIN, Role
from catalogue.theory.model.words import Letter, letter_text
from catalogue.theory.tensors.terms import EPSILON, GAMMAS, LEVI, MATRIX, Hand, Index, Term

_GREEK = ("mu", "nu", "rho", "sigma", "alpha", "beta", "kappa", "lambda")
_HANDS = {Hand.FIVE: ("gamma5", r"\gamma_5"), Hand.LEFT: ("PL", "P_L"), Hand.RIGHT: ("PR", "P_R")}


def sign(term: Term, geometry: Geometry) -> int:
    """By which it differs from what is written for it."""
    return arranged(term, geometry)[0] if any(f.name.startswith(EPSILON[:-1]) for f in term) else 1


def text(term: Term, geometry: Geometry) -> str:
    vectors: dict[Index, int] = {}
    links: dict[Index, int] = {}

    def slots(indices: Sequence[Index]) -> list[str]:
        return [f"mu{vectors.setdefault(index, len(vectors) + 1)}" for index in indices]

    def named(piece: Piece) -> Iterator[str]:
        for space, own in groupby(piece.named, lambda pair: pair[0].space):
            if not piece.factor.name.startswith(MATRIX):
                yield "flavour" if space == FLAVOUR else _quoted(space)
            yield from (f"i{links.setdefault(index, len(links) + 1)}" for _, index in own)

    def of_piece(piece: Piece, is_bar: bool) -> str:
        factor, end = piece.factor, geometry.end(piece.factor.name)
        if factor.name in GAMMAS:
            product = [_call("Gamma", slots(factor.lorentz))] if factor.lorentz else []
            return ", ".join(product + [*_HANDS.get(GAMMAS[factor.name], ())][:1])
        if factor.name.startswith(MATRIX):
            letter = letter_text(Letter(factor.name, piece.is_turned), geometry)
            plain = letter_text(Letter(factor.name.rstrip("*")), geometry)
            head, _, tail = letter.rpartition(plain)
            return head + _call(plain, [*named(piece)]) + tail
        if not end:
            is_bar = factor.name != LEVI and not factor.name.startswith(EPSILON)
            return _call("epsilon" + "bar" * is_bar, [*named(piece)] or slots(factor.lorentz))
        outer = slots(factor.derivatives)
        name = end.partner.name if piece.is_turned else factor.name + "bar" * is_bar
        written = _call(_quoted(name), [*slots(factor.lorentz), *named(piece)])
        written = f"tilde({written})" if piece.is_turned else written
        return f"D({', '.join(outer)}, {written})" if outer else written

    parts = []
    for group, power in _powers(term, geometry):
        inside = ", ".join(map(of_piece, group.pieces, _bars(group, geometry)))
        written = f"{group.function}({inside})" if group.function else inside
        parts.append(f"{written}**{power}" if power > 1 else written)
    return "*".join(parts) or "1"


def latex(term: Term, geometry: Geometry) -> str:
    import sympy

    names: dict[Index, str] = {}
    links: dict[Index, int] = {}

    def slots(indices: tuple[Index, ...]) -> Iterator[str]:
        for index in indices:
            if index in names:
                yield f"^{{{names[index]}}}"
            else:
                n = len(names)
                names[index] = f"\\{_GREEK[n]}" if n < len(_GREEK) else f"\\mu_{{{n + 1}}}"
                yield f"_{{{names[index]}}}"

    def run(indices: tuple[Index, ...]) -> str:
        return "".join(f"{{}}{slot}" for slot in slots(indices))

    def of_field(piece: Piece, end: End, is_bar: bool) -> str:
        is_strength = piece.factor.name == end.field.strength
        name = sympy.latex(sympy.Symbol(end.field.strength if is_strength else end.field.name))
        name = rf"\tilde{{{name}}}" if piece.is_turned else name
        is_bar |= (end.partner if piece.is_turned else end).conjugate
        return rf"\bar{{{name}}}" if is_bar else str(name)

    def of_piece(piece: Piece, is_bar: bool) -> str:
        factor = piece.factor
        outer, lorentz, after = run(factor.derivatives), factor.lorentz, ""
        if end := geometry.end(factor.name):
            name = of_field(piece, end, is_bar)
        elif factor.name in GAMMAS:
            name = r"\gamma" * bool(lorentz)
            after = "".join(f" {own}" for own in _HANDS.get(GAMMAS[factor.name], ())[1:])
        elif factor.name.startswith(MATRIX):
            letter = letter_text(Letter(factor.name, piece.is_turned), geometry)
            name = display.latex(Form.parse(letter), {})
        else:
            name, lorentz = r"\varepsilon", lorentz if factor.name == LEVI else ()
        written = f"{{{name}}}{run(lorentz)}{after}"
        for slot, index in piece.named:
            number = links.setdefault(index, len(links) + 1)
            written += f"{{}}{'^' if slot.role == Role.COLUMN else '_'}{{i_{{{number}}}}}"
        return f"(D{outer} {written})" if outer else written

    parts = []
    for group, power in _powers(term, geometry):
        inside = " ".join(map(of_piece, group.pieces, _bars(group, geometry)))
        brackets = {"tr": rf"\mathrm{{tr}}[{inside}]", "dot": f"({inside})"}
        written = brackets.get(group.function, inside)
        parts.append(f"{written}^{{{power}}}" if power > 1 else written)
    return r"\, ".join(parts) or "1"


def _quoted(name: str) -> str:
    return product_text(((name,),))


def _call(name: str, arguments: list[str]) -> str:
    return f"{name.replace('Symbol(', 'Function(')}({', '.join(arguments)})" if arguments else name


def _powers(term: Term, geometry: Geometry) -> Iterator[tuple[Group, int]]:
    """Of factors without indices."""
    for group, same in groupby(arranged(term, geometry)[1]):
        count = len([*same])
        yield from [(group, 1)] * count if group.pieces[0].factor.indices else [(group, count)]


def _bars(group: Group, geometry: Geometry) -> Iterator[bool]:
    """For each piece, whether it is a Majorana fermion that starts a pair."""
    spinors = 0
    for piece in group.pieces:
        end = geometry.end(piece.factor.name)
        yield bool(end and end.field.kind == Kind.MAJORANA_FERMION and spinors % 2 == 0)
        spinors += sum(slot.space == SPIN for slot, _ in piece.links)
