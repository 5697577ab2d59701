"""The parts of a loop order that can be generated, and proven complete, on their own."""

from dataclasses import dataclass
from fractions import Fraction

from catalogue.generate.completeness import Degrees, bridgeless_sum, connected_sum, degree_sequences


@dataclass(frozen=True)
class Family:
    """By default, all topologies. As text it is the flags that select it.

    >>> print(Family(frozenset({4, 3}), one_pi=True))
    --degrees 3,4 --1pi
    """

    degrees: frozenset[int] | None = None
    """The degrees that vertices may have."""
    one_pi: bool = False
    self_loops: bool = True
    """Whether they may occur."""

    def __str__(self) -> str:
        degrees = ",".join(map(str, sorted(self.degrees or ())))
        flags = {
            f"--degrees {degrees}": self.degrees is not None,
            "--1pi": self.one_pi,
            "--no-self-loops": not self.self_loops,
        }
        return " ".join(flag for flag, given in flags.items() if given)

    def sequences(self, loops: int) -> list[Degrees]:
        allowed = self.degrees
        return [s for s in degree_sequences(loops) if allowed is None or allowed.issuperset(s)]

    def includes(self, other: "Family", loops: int) -> bool:
        return (
            other.one_pi >= self.one_pi
            and other.self_loops <= self.self_loops
            and set(other.sequences(loops)) <= set(self.sequences(loops))
        )

    def symmetry_sum(self, degrees: Degrees) -> Fraction:
        """Σ 1/|Aut| over its topologies with these degrees."""
        return (bridgeless_sum if self.one_pi else connected_sum)(degrees, self.self_loops)


ALL = Family()
