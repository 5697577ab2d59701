"""Operators as users write them: -lam/24 * phi^4, or psibar * Gamma(mu) * D(mu, psi).

Indices without a name are summed in the order of a product, as for matrices, each group by itself.
"""

import ast
import itertools
import re
import warnings
from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from itertools import permutations
from math import factorial
from operator import add

from flint import fmpq, fmpq_mpoly

from catalogue import limits
from catalogue.errors import InputError, quoted
from catalogue.theory.model import hermitian
from catalogue.theory.model.fields import End, Field, Kind
from catalogue.theory.model.gauge import Geometry
from catalogue.theory.model.operators import invariants
from catalogue.theory.model.operators.operands import (
    VECTOR,
    Operand,
    chain,
    dirac_matrix,
    label,
    require_pairs,
)
from catalogue.theory.model.operators.operator_syntax import (
    CONJUGATIONS,
    EPSILONS,
    hand_of,
    name_of,
    summands,
    tree_of,
)
from catalogue.theory.model.slots import (
    FLAVOUR,
    SPIN,
    Role,
    Slot,
    joins,
    joins_in_trace,
    nested,
    spinor,
)
from catalogue.theory.tensors.tensor import Tensor
from catalogue.theory.tensors.terms import MATRIX, Factor, gamma

_MISPLACED = "{0}.c. follows the terms that it conjugates, with no factor: k*(a^3 + {0}.c.)"
_HINTS = {
    "gamma|γ": "The Dirac matrix is Gamma(mu)",
    "sigma|σ|tau|τ": "σ^μν is I*Gamma(mu, nu), and a Pauli matrix is 2*T(W, a) for a gauge field W",
    "(?i)sqrt": "An irrational factor belongs inside a parameter",
    "(?i:eps|levi_?civita)|Epsilon|ε": "The antisymmetric tensors are epsilon(...)",
    "Tr|(?i:trace)": "The trace is tr(...)",
    r"\w+_?(?i:tilde|dual)": "The dual of a strength is tilde(F(mu, nu))",
}

Warn = Callable[[str], None]


def operator(text: str, geometry: Geometry, warn: Warn = warnings.warn) -> Tensor:
    """A Lorentz scalar and gauge singlet."""
    try:
        return Reader(geometry, warn).invariant(text).tensor
    except RecursionError as error:
        raise InputError(f"{quoted(text)} is nested too deeply") from error


def _fault(operand: Operand) -> str | None:
    """What its open indices mean, if it has any."""
    slots = [*operand.slots, *operand.named.values()]
    if vectors := sorted(name for name, slot in operand.named.items() if slot == VECTOR):
        return f"is not Lorentz invariant. It has open indices: {', '.join(vectors)}"
    if groups := [slot.space for slot in slots if slot.is_gauge]:
        roles = [str(slot.role) for slot in slots if slot.space == groups[0]]
        return (
            f"is not invariant under {groups[0]}. It has open indices: {', '.join(roles)}. Write a "
            "conjugate first and a field last, or use tr, tilde or epsilon"
        )
    if any(slot.space == SPIN for slot in slots):
        return "is not Lorentz invariant. It has open indices: spin. Write ψ̄ first and ψ last"
    if slots:
        return (
            f"has an open index of {slots[0].size} flavours. Sum it with another such field, or "
            "with a matrix from [couplings], which stands between its two fields and inside any "
            "bracket that holds both"
        )
    return None


class Reader:
    def __init__(
        self, geometry: Geometry, warn: Warn = warnings.warn, in_trace: bool = False
    ) -> None:
        self._geometry, self._ring, self._warn = geometry, geometry.ring, warn
        self._groups = {gauge.name: gauge for gauge in geometry.gauges if gauge.representations}
        self._one = Operand.of(self._ring.product())
        self._in_trace = in_trace
        self._rule = joins_in_trace if in_trace else joins

    def invariant(self, text: str) -> Operand:
        """Each of its terms is checked by itself, before an h.c. or a sum can obscure the fault."""
        tree = tree_of(text)
        count = sum(not _conjugate_letter(node) for _, node in summands(tree))

        def checked(node: ast.expr, number: int) -> Operand:
            operand, subject = self.value(node), f"term {number} of " * (count > 1) + quoted(text)
            if not operand.tensor and count > 1:
                self._warn(f"{subject} vanishes")
            if operand.tensor and (fault := self._charge(operand.tensor) or _fault(operand)):
                raise InputError(f"{subject} {fault}")
            return operand

        return self._sum(tree, checked)

    def _charge(self, tensor: Tensor) -> str | None:
        for term, _ in tensor:
            ends = [end for factor in term if (end := self._geometry.end(factor.name))]
            for gauge in self._geometry.gauges:
                if charge := sum(end.charge(gauge) for end in ends):
                    own = (
                        f"{end.name} has {end.charge(gauge)}" for end in ends if end.charge(gauge)
                    )
                    return f"has the charge {charge} under {gauge.name}: {', '.join(own)}"
        return None

    def value(self, node: ast.expr) -> Operand:
        if name := name_of(node):
            return self._named(name)
        match node:
            case ast.Constant(number) if type(number) in (int, float) and abs(number) < 1e100:  # type: ignore[arg-type]
                return self._one.scaled(self._ring.number(Fraction(repr(number))))
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
                return self.value(operand).scaled(-1 if isinstance(sign, ast.USub) else 1)
            case ast.BinOp(_, ast.Add() | ast.Sub()):
                return self._sum(node, lambda summand, _: self.value(summand))
            case ast.Name("h" | "c" as letter):
                raise InputError(_MISPLACED.format(letter))
            case ast.BinOp(_, ast.Mult() | ast.Div()):
                return self._product([node])
            case ast.BinOp(left, ast.Pow(), ast.Constant(int(power))):
                limits.enforce(power, limits.ACTION_DIMENSION, "a power has", "factors")
                factors = [self.value(left)] * power
                return reduce(lambda a, b: a.times(b, self._rule), factors, self._one)
            case ast.Call(function, [_, *_] as arguments, []) if name := name_of(function):
                return self._call(name, arguments)
        raise InputError(
            "an operator is made of + - * /, powers from 0 up, fields, parameters, and functions "
            "with round brackets, such as D(mu, phi) and tilde(F(mu, nu))"
        )

    def _sum(self, node: ast.expr, value: Callable[[ast.expr, int], Operand]) -> Operand:
        """An h.c. covers the terms before it, back to the bracket or to the last h.c."""
        parts: list[Operand] = []
        covered: list[Operand] = []
        numbers = itertools.count(1)
        for sign, summand in summands(node):
            if (letter := _conjugate_letter(summand)) and covered:
                part, covered = self._conjugate(covered, letter).scaled(sign), []
            else:
                covered.append(part := value(summand, next(numbers)).scaled(sign))
            parts.append(part)
        return reduce(add, parts)

    def _conjugate(self, terms: list[Operand], letter: str) -> Operand:
        images = [term.conjugated(self._geometry) for term in terms]
        for term, image in zip(terms, images, strict=True):
            # Of a Dirac matrix it could be Γ† or γ⁰Γ†γ⁰, and c.c. may or may not transpose.
            is_unclear = letter == "c" or any(slot.space == SPIN for slot in term.slots)
            if term.slots and (is_unclear or image.slots != term.slots):
                raise InputError(
                    f"{letter}.c. follows a term with open colour or spinor indices, which "
                    f"{_fault(term)}. Put it after the whole product"
                )
        tensors = ([own.tensor for own in operands] for operands in (terms, images))
        if len(terms) > 1 and any(map(hermitian.are_equal, *tensors)):
            self._warn(
                f"{letter}.c. covers every term before it, and one of those is its own conjugate, "
                "which is thus doubled or cancelled. Say what is meant with brackets: "
                f"X + (Y + {letter}.c.) or (X + Y) + {letter}.c."
            )
        return reduce(add, images)

    def _product(self, nodes: list[ast.expr]) -> Operand:
        """From the right, since a generator acts on the factor after it."""
        factors: list[Operand] = []
        while nodes:
            match node := nodes.pop():
                case ast.BinOp(left, ast.Mult(), right):
                    is_bracket = isinstance(right, ast.BinOp)  # which is summed first
                    nodes += [left, ast.UnaryOp(ast.UAdd(), right) if is_bracket else right]
                case ast.BinOp(left, ast.Div(), right):
                    nodes.append(left)
                    factors.insert(0, self._one.scaled(self._inverse(self.value(right).tensor)))
                case ast.Call(function, [_, _] as arguments, []) if self._is_generator(function):
                    gauge, [name] = self._in_group("T", arguments, 1)
                    factors = invariants.after_generator(
                        self._geometry, gauge, name, factors, self._in_trace
                    )
                case _:
                    if (operand := self.value(node)).is_constant:
                        invariants.require_fundamental(operand, factors, self._in_trace)
                    factors.insert(0, operand)
        return chain(factors, self._rule)

    def _is_generator(self, function: ast.expr) -> bool:
        return name_of(function) == "T" and not self._geometry.end("T")

    def _named(self, name: str) -> Operand:
        ring, coupling = self._ring, self._geometry.couplings.get(name)
        if end := self._geometry.end(name):
            if end.field.kind == Kind.GHOST:
                raise InputError("the couplings of ghosts follow from the gauge fixing")
            if end.field.kind == Kind.GAUGE:
                raise InputError(
                    f"{end.name} enters only through D and {end.field.strength}(mu, nu)"
                )
            return self._of_factor(end, end.factor)
        if end := self._majorana_of(name):
            pairs = zip((*end.slots[:-1], spinor(Role.COLUMN)), end.factor.links, strict=True)
            return Operand.of(ring.product(end.factor), pairs)
        if hand := hand_of(name):
            return dirac_matrix(ring.product(gamma("row", "column", hand=hand)))
        if coupling and coupling.shape:
            roles = Role.ROW, Role.COLUMN
            slots = [
                Slot(FLAVOUR, size, role) for size, role in zip(coupling.shape, roles, strict=True)
            ]
            matrix = Factor(MATRIX + name, links=("row", "column"))
            return Operand.of(ring.product(matrix), zip(slots, matrix.links, strict=True))
        if name not in ring.symbols or name == "d":
            raise InputError(f"{name} is neither a field nor a parameter of the model")
        return self._one.scaled(ring.symbol(name))

    def _majorana_of(self, name: str) -> End | None:
        """That of which the name is the barred spinor."""
        end = self._geometry.end(name.removesuffix("bar")) if name.endswith("bar") else None
        return end if end and end.field.kind == Kind.MAJORANA_FERMION else None

    def _of_factor(self, end: End, factor: Factor) -> Operand:
        links = nested([*zip(end.slots, factor.links, strict=True)])
        return Operand.of(self._ring.product(factor), links)

    def _call(self, name: str, arguments: list[ast.expr]) -> Operand:
        geometry, ring = self._geometry, self._ring
        if (end := geometry.end(name)) and name == end.field.strength:
            return self._strength(end, _indices(arguments))
        if end or self._majorana_of(name):
            return self._with_indices(self._named(name), _indices(arguments))
        if name in geometry.couplings and geometry.couplings[name].shape:
            return self._named(name).with_names(FLAVOUR, _indices(arguments))
        match name, arguments:
            case "dot", _:
                return self._product(arguments.copy())
            case "tr", _:
                inside = Reader(geometry, self._warn, in_trace=True)
                return inside._product(arguments.copy()).traced()
            case "D", [*indices, inner] if indices:
                return self._derivative(_indices(indices), self.value(inner))
            case "Gamma", _:
                names = _indices(arguments)
                limits.enforce(len(names), 6, "Gamma has", "indices")
                matrix = ring.product(gamma("row", "column", *map(label, names)))
                return dirac_matrix(matrix * (-ring.i) ** len(names), names)
            case "T", _:
                gauge, [index] = self._in_group(name, arguments, 1)
                return invariants.generator(geometry, gauge, index)
            case "f" | "d", _:
                sign = 1 if name == "d" else -1
                return invariants.structure_constant(
                    geometry, *self._in_group(name, arguments, 3), sign
                )
            case _ if name in EPSILONS:
                return self._epsilon(name, arguments)
            case _, [argument] if name in CONJUGATIONS:
                return self._conjugation(name, self.value(argument))
        raise InputError(self._unknown(name))

    def _unknown(self, function: str) -> str:
        strengths = [f"{gauge.strength}(mu, nu)" for gauge in self._geometry.gauges]
        known = ["D(mu, field)", "Gamma(mu)", *strengths, "tr", "dot", "T", "f", "d", "epsilon"]
        hints = [f". {hint}" for names, hint in _HINTS.items() if re.fullmatch(names, function)]
        return (
            f"{function}(...) is none of {', '.join([*known, *CONJUGATIONS])}{''.join(hints[:1])}"
        )

    def _strength(self, end: End, names: list[str]) -> Operand:
        if len(names) < 2:
            raise InputError(f"{end.field.strength} takes two Lorentz indices")
        factor = Factor(
            end.field.strength, (), (label(names[0]), label(names[1])), end.factor.links
        )
        own = self._of_factor(end, factor).scaled(self._ring.i)
        whole = Operand.of(own.tensor, own.ordered, [(name, VECTOR) for name in names[:2]])
        return self._with_indices(whole, names[2:])

    def _with_indices(self, operand: Operand, names: list[str]) -> Operand:
        """Each gauge field, or the word flavour, is followed by the names of its indices."""
        spaces = {name: name for name in self._groups} | {"flavour": FLAVOUR}
        starts = [n for n, name in enumerate(names) if name in spaces]
        if names and starts[:1] != [0]:
            raise InputError("say whose indices these are, as in q(G, a) or q(flavour, p)")
        for start, stop in zip(starts, [*starts[1:], len(names)], strict=False):
            operand = operand.with_names(spaces[names[start]], names[start + 1 : stop])
        return operand

    def _derivative(self, names: list[str], inner: Operand) -> Operand:
        limits.enforce(len(names), 6, "D has", "indices")
        require_pairs([*names, *inner.named])
        named = [*inner.named.items(), *((name, VECTOR) for name in names)]
        result = Operand.of(inner.tensor, inner.ordered, named)
        orders = permutations(map(label, names))
        total = self._ring.sum(reduce(self._geometry.derivative, o, inner.tensor) for o in orders)
        return Operand(total * fmpq(1, factorial(len(names))), result.slots, result.named)

    def _in_group(
        self, name: str, arguments: list[ast.expr], count: int
    ) -> tuple[Field, list[str]]:
        group, *names = _indices(arguments)
        if group not in self._groups or len(names) != count:
            example = ", ".join([next(iter(self._groups), "G"), *"abc"[:count]])
            raise InputError(
                f"{name} takes an SU(N) gauge field and its indices, as in {name}({example})"
            )
        return self._groups[group], names

    def _epsilon(self, name: str, arguments: list[ast.expr]) -> Operand:
        """Of a group's indices, of factors, or of four Lorentz indices."""
        gauge = self._groups.get(name_of(arguments[0]) or "")
        rest = arguments[1:] if gauge else arguments
        names = [name_of(argument) or "" for argument in rest]
        if not all(names) or all(map(self._is_matter, names)):
            gauges = [gauge] if gauge else [*self._groups.values()]
            return invariants.antisymmetrised(self._geometry, gauges, [*map(self.value, rest)])
        if gauge:
            role = Role.COLUMN if name == "epsilon" else Role.ROW
            return invariants.epsilon(self._geometry, gauge, names, role)
        if len(names) != 4 or name != "epsilon":
            raise InputError(
                "epsilon takes fields, four Lorentz indices, or a gauge field and indices"
            )
        return invariants.levi_civita(self._geometry, names)

    def _is_matter(self, name: str) -> bool:
        end = self._geometry.end(name) or self._majorana_of(name)
        return bool(end and end.field.is_matter)

    def _conjugation(self, name: str, operand: Operand) -> Operand:
        spaces = {slot.space for slot in operand.slots}
        if name in ("tilde", "dual"):
            return invariants.tilde(self._geometry, operand)
        if name == "bar" or (name == "dagger" and SPIN not in spaces):
            return operand.conjugated(self._geometry)
        if name == "dagger" or spaces - {FLAVOUR} or not operand.is_constant:
            raise InputError(f"{name} takes a coupling. The conjugate of a field is bar(...)")
        return (operand.conjugated(self._geometry) if name == "conjugate" else operand).transposed()

    def _inverse(self, tensor: Tensor) -> fmpq_mpoly:
        ring, value = self._ring, tensor.terms.get(())
        if len(tensor.terms) != 1 or value is None or len(value) != 1:
            raise InputError("a divisor must be a product of numbers and parameters")
        [(powers, number)] = value.terms()
        result = ring.one / number
        for name, power in zip(ring.symbols, powers[ring.taus :], strict=True):
            if power:
                inverse = name.removeprefix("1/") if name.startswith("1/") else f"1/{name}"
                result *= (-ring.i if name == "I" else ring.symbol(inverse)) ** int(power)
        return result


def _conjugate_letter(node: ast.expr) -> str:
    """h for h.c. and c for c.c."""
    return node.id if isinstance(node, ast.Name) else ""


def _indices(nodes: list[ast.expr]) -> list[str]:
    if not all(names := [name_of(node) or "" for node in nodes]):
        raise InputError("an index must be a name, such as mu")
    return names
