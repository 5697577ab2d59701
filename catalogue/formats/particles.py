"""What is known of a field that a file only names: its antiparticle and its statistics."""

import re
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

from catalogue.feynman.parts import Edge


class Particle(NamedTuple):
    anti: str
    fermion: bool | None


Particles = Mapping[str, Particle]


def pair(name: str, anti: str, fermion: bool | None) -> dict[str, Particle]:
    return {name: Particle(anti, fermion), anti: Particle(name, fermion)}


def _standard_model() -> Particles:
    """By the names of the UFO model, which gammaloop and FeynGraph use, and by PDG code."""
    neutral = "a g Z H G0 z h 21 22 23 25 250 1000 1001 1002"
    fermions = "u d c s t b ve vm vt ghA ghZ ghWp ghWm ghG"
    table = {name: Particle(name, False) for name in neutral.split()}
    for name in fermions.split():
        table |= pair(name, f"{name}~", True)
    for name in "e", "mu", "ta", "W", "w", "G":
        table |= pair(f"{name}-", f"{name}+", name in ("e", "mu", "ta"))
    for code in (*range(1, 7), *range(11, 17), 82, *range(9000001, 9000006), 24, 251):
        table |= pair(str(code), str(-code), code not in (24, 251))
    return table


STANDARD_MODEL = _standard_model()


def by_convention(names: Iterable[str]) -> dict[str, Particle]:
    """What the names themselves tell, where no model file does."""
    names = set(names)
    table: dict[str, Particle] = {}
    for name in sorted(names):
        if name in STANDARD_MODEL:
            table |= pair(name, *STANDARD_MODEL[name])
        elif re.fullmatch(r"scalar_\d+", name):  # gammaloop's real scalars
            table |= pair(name, name, False)
        elif anti := re.fullmatch(r"(.+)(?:~|bar)|anti(.+)|-(\d+)", name):
            particle = anti[1] or anti[2] or anti[3]
            if particle not in STANDARD_MODEL:
                table |= pair(name, particle, None)
    return table


def edge_of(
    ends: tuple[Hashable, Hashable], name: str | None, known: Particles, **labels: Any
) -> Edge:
    """An edge of this field. What is not known of it is marked so, and never guessed."""
    particle = known.get(name or "")
    defaults: dict[str, Any] = {
        "complex": particle and particle.anti != name if name else False,
        "fermion": particle and particle.fermion if name else False,
        "mass_squared": None,
    }
    return Edge(ends, name, **(defaults | labels))


def conjugates(names: Iterable[str | None], known: Particles) -> dict[str, str]:
    return {name: known[name].anti for name in names if name and name in known}


def antiparticle(name: str | None, known: Particles) -> str | None:
    """What enters a vertex when `name` leaves it. A field of which nothing is known stays."""
    return known[name].anti if name and name in known else name
