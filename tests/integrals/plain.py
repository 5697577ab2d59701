"""Slow, plain ways to the same integrals. Nothing here imports the package."""

from fractions import Fraction
from itertools import combinations, permutations

import networkx as nx
import numpy as np
from scipy.special import gamma, kve


def banana(masses_squared, powers, dim):
    """In position space, where parallel propagators multiply. It must converge."""
    half = float(Fraction(dim)) / 2
    step = 0.02
    log_x = np.arange(-60, 45, step)
    x = np.exp(log_x)
    logarithm = np.log(2 / gamma(half)) + 2 * half * (log_x - np.log(2))
    for mass_squared, power in zip(masses_squared, powers, strict=True):
        m, a = np.sqrt(float(mass_squared)), float(Fraction(power))
        if m:
            z = np.minimum(m * x, 1e8)
            small = z < 1e-12
            nu = abs(half - a)
            bessel = np.log(kve(nu, np.maximum(z, 1e-12))) - z
            bessel[small] += nu * np.log(1e-12 / z[small])
            logarithm += np.log(2 / gamma(a)) + (a - half) * np.log(x / 2 / m) + bessel
        else:
            logarithm += np.log(gamma(half - a) / gamma(a)) + 2 * (a - half) * np.log(x / 2)
    return float(np.exp(logarithm).sum() * step)


def bubble(masses_squared, powers, dim, p_squared):
    """By its one Feynman parameter."""
    step = 0.05
    t = np.arange(-150, 150, step)
    x, y = 1 / (1 + np.exp(t)), 1 / (1 + np.exp(-t))
    (a, b), omega = powers, sum(powers) - dim / 2
    v = x * y * p_squared + x * masses_squared[0] + y * masses_squared[1]
    integrand = np.exp(a * np.log(x) + b * np.log(y) - omega * np.log(v))
    return gamma(omega) / gamma(a) / gamma(b) * integrand.sum() * step


def has_subdivergence(edges, masses_squared, powers, dim, legs):
    """Weinberg's theorem, subset by subset. One momentum enters and leaves at the two `legs`."""

    def loops(graph):
        return len(graph.edges) - len(graph) + nx.number_connected_components(graph)

    whole = nx.MultiGraph(edges)
    for size in range(1, len(edges)):
        for hard in combinations(range(len(edges)), size):
            graph = nx.MultiGraph([edges[e] for e in hard])
            graph.add_nodes_from(whole)
            soft = [e for e in range(len(edges)) if e not in hard]
            if any(masses_squared[e] for e in soft) or (legs and not nx.has_path(graph, *legs)):
                degree = dim * loops(graph) - 2 * sum(powers[e] for e in hard)
            else:
                degree = 2 * sum(powers[e] for e in soft) - dim * (loops(whole) - loops(graph))
            if degree >= 0:
                return True
    return False


def on_a_line(edges, masses, entering, numerator):
    """In one dimension, where a propagator is e^(−m|x|)/2m: a sum over the orders of the vertices.

    `entering` has each vertex's momentum, and `numerator` the edges whose momenta are multiplied.
    """
    total = 0
    for order in permutations(range(len(entering))):
        term = 1
        for gap in range(1, len(order)):
            right = set(order[gap:])
            cut = [
                m for (a, b), m in zip(edges, masses, strict=True) if (a in right) != (b in right)
            ]
            term /= sum(cut) - 1j * sum(entering[vertex] for vertex in right)
        for edge in numerator:
            tail, head = map(order.index, edges[edge])
            term *= 1j * masses[edge] * np.sign(head - tail)
        total += term
    loops = len(edges) - len(entering) + 1
    return total * (4 * np.pi) ** (loops / 2) / np.prod([2 * m for m in masses])
