"""Slow, obvious methods to check the package against. Nothing here imports it."""

from collections import Counter
from fractions import Fraction
from itertools import combinations, pairwise, permutations
from math import factorial, prod

import networkx as nx
import sympy
from sympy.polys.matrices import DomainMatrix

DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"


def vertices_of(edges):
    return sorted({vertex for edge in edges for vertex in edge}) or [0]


def multigraph(edges, vertices=()):
    graph = nx.MultiGraph()
    graph.add_nodes_from(vertices or vertices_of(edges))
    graph.add_edges_from(edges)
    return graph


def incidence(edges):
    """B: +1 where an edge enters, −1 where it leaves."""
    vertices = vertices_of(edges)
    entries = [int(head == n) - int(tail == n) for n in vertices for tail, head in edges]
    return sympy.Matrix(len(vertices), len(edges), entries)


def _renumberings(edges):
    vertices = vertices_of(edges)
    for order in permutations(range(len(vertices))):
        number = dict(zip(vertices, order, strict=True))
        yield sorted(tuple(sorted((number[a], number[b]))) for a, b in edges)


def least_nickel(edges):
    size = len(vertices_of(edges))
    fields = min([[b for a, b in e if a == v] for v in range(size)] for e in _renumberings(edges))
    return "".join("".join(DIGITS[v] for v in field) + "|" for field in fields)


def automorphism_order(edges):
    forms = list(_renumberings(edges))
    bundles = Counter(forms[0]).items()
    fixing = prod(factorial(n) * (2**n if a == b else 1) for (a, b), n in bundles)
    return forms.count(forms[0]) * fixing


def spanning_forests(edges, trees):
    """Each as (the edges left out, the vertex sets of its trees)."""
    vertices = vertices_of(edges)
    for kept in combinations(range(len(edges)), len(vertices) - trees):
        parts = list(nx.connected_components(multigraph([edges[i] for i in kept], vertices)))
        if len(parts) == trees:
            yield set(range(len(edges))) - set(kept), parts


def epsilon_expansion(edges, tau):
    """Δ, ΔQ, ΔR, ΔU by their definition, for symbols or numbers τ.

    With T = T₀ + BᵀB/ε and T⁻¹ = Q + εQ′ + ε²Q″ + …:
    Δ = lim ε^(P−L) det T / V, R = Q′Bᵀ and U = BQ″Bᵀ.
    """
    B = incidence(edges)
    V, P = B.shape
    L = P - V + 1
    epsilon = sympy.Symbol("epsilon")
    variables = [t for t in tau if isinstance(t, sympy.Symbol)]
    base = sympy.QQ[tuple(variables)] if variables else sympy.QQ
    ring = base[epsilon]
    # εT is polynomial, and T⁻¹ = ε adj(εT) / det(εT), where both start at ε^L.
    scaled = epsilon * sympy.diag(*map(sympy.S, tau)) + B.T * B
    rows = [[ring.from_sympy(entry) for entry in row] for row in scaled.tolist()]
    adjugate, determinant = DomainMatrix(rows, (P, P), ring).adj_det()

    def coefficient(polynomial, power):
        return polynomial.get((power,), base.zero)

    def numerator(power):
        rows = [[coefficient(entry, power - 1) for entry in row] for row in adjugate.to_list()]
        return DomainMatrix(rows, (P, P), base)

    assert not any(coefficient(determinant, power) for power in range(L))
    assert all(numerator(power).is_zero_matrix for power in range(L))
    d0, d1, d2 = (coefficient(determinant, L + n) for n in range(3))
    # Dividing the series, with s_n = d0^(n+1) times the nth coefficient of T⁻¹.
    s0 = numerator(L)
    s1 = numerator(L + 1) * d0 - s0 * d1
    s2 = numerator(L + 2) * (d0 * d0) - s1 * d1 - s0 * (d2 * d0)
    b = DomainMatrix.from_Matrix(B).convert_to(base)

    def over(matrix, divisor):
        return matrix.to_dense().applyfunc(lambda x: base.exquo(x, divisor)).to_Matrix() / V

    return (
        base.to_sympy(d0) / V,
        over(s0, base.one),
        over(s1.to_sparse() * b.transpose().to_sparse(), d0),
        over(b.to_sparse() * s2.to_sparse() * b.transpose().to_sparse(), d0 * d0),
    )


def random_graph(rng, vertices, loops):
    """Connected, with any degrees."""
    edges = [(rng.randrange(v), v) for v in range(1, vertices)]
    return edges + [(rng.randrange(vertices), rng.randrange(vertices)) for _ in range(loops)]


def decorated(rng, edges, insertions, dangling):
    """With two-valent vertices on the edges, and trees hung on."""
    edges = list(edges)
    for step in range(insertions + dangling):
        vertices = vertices_of(edges)
        new = max(vertices) + 1
        if step < insertions and edges:
            tail, head = edges.pop(rng.randrange(len(edges)))
            edges += pairwise([tail, new, head])
        else:
            edges.append((rng.choice(vertices), new))
    return edges


def scrambled(rng, edges):
    """Relabelled, reordered and flipped. Also says how: new edge k is old edge order[k]."""
    vertices = vertices_of(edges)
    label = dict(zip(vertices, rng.sample(range(-20, 400), len(vertices)), strict=True))
    order = rng.sample(range(len(edges)), len(edges))
    signs = [rng.choice([1, -1]) for _ in edges]
    moved = [
        (label[edges[i][0]], label[edges[i][1]])[::sign]
        for i, sign in zip(order, signs, strict=True)
    ]
    return moved, label, order, signs


def random_point(rng, size):
    return [Fraction(rng.randint(1, 40), rng.randint(1, 7)) for _ in range(size)]


def labelled_automorphism_order(edges, vertex_labels, legs):
    """Tries every permutation of the vertices and of the half-edges.

    An edge is two (vertex, label) pairs, and a leg is one.
    """
    vertices = sorted(vertex_labels)
    count = 0
    for order in permutations(vertices):
        image = dict(zip(vertices, order, strict=True))
        if any(vertex_labels[v] != vertex_labels[image[v]] for v in vertices):
            continue
        moved = [tuple((image[v], label) for v, label in edge) for edge in edges]
        on_edges = sum(
            prod((a == b) + (a == b[::-1]) for a, b in zip(moved, targets, strict=True))
            for targets in permutations(edges)
        )
        moved_legs = tuple((image[v], label) for v, label in legs)
        count += on_edges * list(permutations(legs)).count(moved_legs)
    return count
