"""An integral by its lines: the classes of edges that carry the same momentum."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from catalogue.integrals.scalar import Propagator, ScalarIntegral

Line = tuple[Propagator, ...]
"""One propagator for each mass, in a fixed order."""


@dataclass(frozen=True)
class Lines:
    skeleton: ScalarIntegral
    """With one edge for each line. Its own propagators do not count."""
    lines: tuple[Line, ...]

    @classmethod
    def of(cls, block: ScalarIntegral) -> "Lines":
        """Edges are on one line if they form a cut that no momentum crosses, adjacent or not."""
        classes: list[list[int]] = []
        for allies in block.structure.alliances:
            alike: list[list[int]] = []
            for edge in allies:
                same = (edges for edges in alike if not block.momentum_squared({edges[0], edge}))
                if found := next(same, None):
                    found.append(edge)
                else:
                    alike.append([edge])
            classes += alike
        classes.sort()
        skeleton = block.contracted({edge for edges in classes for edge in edges[1:]})
        return cls(skeleton, tuple(_merged([block.propagators[e] for e in c]) for c in classes))

    def as_integral(self) -> ScalarIntegral:
        """Each line becomes a path, through vertices that come after all others."""
        ends: list[tuple[int, int]] = []
        size = self.skeleton.size
        for (tail, head), line in zip(self.skeleton.ends, self.lines, strict=True):
            inner = range(size, size + len(line) - 1)
            ends += zip([tail, *inner], [*inner, head], strict=True)
            size += len(inner)
        propagators = tuple(propagator for line in self.lines for propagator in line)
        return replace(self.skeleton, ends=tuple(ends), propagators=propagators)


def _merged(propagators: Sequence[Propagator]) -> Line:
    by_mass: dict[object, Propagator] = {}
    for new in propagators:
        if old := by_mass.get(new.mass_squared):
            new = Propagator(new.mass_squared, old.power + new.power, old.origin + new.origin)
        by_mass[new.mass_squared] = new
    return tuple(sorted(by_mass.values(), key=lambda propagator: str(propagator.mass_squared)))
