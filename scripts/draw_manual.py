"""Draws the pictures of the manual again. A test fails when they are out of date."""

from pathlib import Path

from catalogue import Catalogue, Edge, FeynmanGraph, Leg, draw


def figures():
    with Catalogue(":memory:") as catalogue:
        catalogue.build(3, jobs=1)
        table = draw(*catalogue.topologies(2), *catalogue.topologies(3), columns=5)

    def loop(field, *vertices):
        pairs = zip(vertices, [*vertices[1:], vertices[0]], strict=True)
        return [Edge(ends, field, complex=True, fermion=True) for ends in pairs]

    photon = FeynmanGraph([*loop("e", 0, 1, 2, 3), Edge((1, 3), "γ")], [Leg(0, "γ"), Leg(2, "γ")])
    gluons = FeynmanGraph([*loop("q", 0, 1, 2), *(Edge((n, 3), "g") for n in range(3))])
    yukawa = FeynmanGraph([*loop("ψ", 0, 1), Edge((0, 1), "φ", derivatives=(1, 0))])
    return {
        "topologies.svg": table,
        "diagrams.svg": draw(photon, gluons, yukawa, "123|45|45|45|||", columns=4),
    }


if __name__ == "__main__":
    for name, figure in figures().items():
        figure.save(Path(__file__).parents[1] / "docs" / name)
