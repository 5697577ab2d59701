"""Coincidence limits for non-commuting X and W, as in D. V. Vassilevich, hep-th/0306138."""

import re

import pytest

from catalogue.theory.action.heat_kernel import HeatKernel, U, ends_of
from catalogue.theory.model.basis import Basis
from catalogue.theory.model.operators import operator_reader, operator_syntax
from catalogue.theory.model.reading import model_file
from catalogue.theory.tensors.bulk import Codebook
from catalogue.theory.tensors.tensor import Tensor

FIELDS = [
    'G = { kind = "gauge", group = "SU(N)", coupling = "g", quantum = false }',
    'X = { kind = "real scalar", representation = "adjoint", background = true, quantum = false }',
    *(f'{name} = {{ kind = "complex scalar", representation = "fundamental" }}' for name in "PLR"),
    *(f's{index} = {{ kind = "real scalar" }}' for index in "abc"),
]
A3 = """-X^3/6 - (X*D(i,i,X) + D(i,i,X)*X + D(i,X)*D(i,X))/12 - D(i,i,D(j,j,X))/60
    - (2*X*W(i,j)*W(i,j) + W(i,j)*X*W(i,j) + 2*W(i,j)*W(i,j)*X)/60 - (J(i)*D(i,X) - D(i,X)*J(i))/60
    - D(k,W(i,j))*D(k,W(i,j))/45 - J(i)*J(i)/180
    - (W(i,j)*D(k,k,W(i,j)) + D(k,k,W(i,j))*W(i,j))/60 + W(i,j)*W(j,k)*W(k,i)/30"""


def spelt_out(text):
    text = re.sub(r"J\((\w)\)", r"D(z,W(z,\1))", text)
    return re.sub(r"W\((\w),(\w)\)", r"(-I*g*F(\1,\2))", text)


@pytest.mark.parametrize(
    ("n", "indices", "expected"),
    [
        (0, "", "1"),
        (1, "", "-X"),
        (2, "", "X^2/2 + D(i,i,X)/6 + W(i,j)*W(i,j)/12"),
        (3, "", A3),
        (0, "a", "0"),
        (0, "ab", "W(a,b)/2"),
        (0, "abc", "(D(a,W(b,c)) + D(b,W(a,c)))/3"),
        (1, "a", "-D(a,X)/2 + J(a)/6"),
        (
            1,
            "ab",
            "-D(a,b,X)/3 - W(a,b)*X/2 + (D(a,J(b)) + D(b,J(a)))/12"
            " - (W(a,i)*W(b,i) + W(b,i)*W(a,i))/12",
        ),
    ],
)
@pytest.mark.slow
def test_coincidence_limits(model, n, indices, expected):
    """Arbitrary fields close the open indices, so no trace or total derivative is lost."""
    theory = model_file.read(model(FIELDS, "-Pbar*X*P"))
    rules, geometry = theory.rules(), theory.geometry
    head, _ = ends_of(geometry.field("P"))
    book = Codebook(geometry.ring)
    kernel = HeatKernel(rules, book, head, 2 * (2 * n + len(indices)), 0)
    series = kernel.series
    for index in reversed(indices):
        series = kernel.derivative(series, head, f"index {index}")
    limit = book.sum(part for (_, power), part in series.items() if power == n)
    limit = book.unpacked(limit.up_to(U, 0))

    def read(text):
        return operator_reader.Reader(geometry).value(operator_syntax.tree_of(text)).tensor

    probes = "".join(f"*D({index},s{index})" for index in indices)
    left, right = read(f"Lbar{probes}"), read("R")
    found = left.renamed({"open 0": "head 0"}) * limit * right.renamed({"open 0": "tail 0"})
    known = read(f"Lbar*({spelt_out(expected)})*R{probes}") if expected != "0" else found * 0
    real = Tensor(geometry.ring, {t: divmod(c, geometry.ring.i**2 + 1)[1] for t, c in known})
    assert bool(Basis(geometry).reduced(found)) == (expected != "0")
    assert not Basis(geometry).reduced(found - real)
