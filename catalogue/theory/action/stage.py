"""What all graphs of a calculation share: the Feynman rules, the propagators and the basis."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, TypeVar

from catalogue.theory.action.grades import Window
from catalogue.theory.model.basis import Basis
from catalogue.theory.model.couplings import Rules
from catalogue.theory.model.lagrangian import Model

if TYPE_CHECKING:
    from catalogue.theory.action.propagators import Propagators

Shared = TypeVar("Shared")


class Described:
    """Known by its text. So a worker that is sent it again still has what it made for it."""

    @cached_property
    def text(self) -> str:
        return repr(self)

    def __hash__(self) -> int:
        return hash(self.text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Described) and self.text == other.text

    def __reduce__(self) -> tuple[Any, ...]:
        names: Any = getattr(self, "__match_args__", ())
        return _received, (type(self), *(getattr(self, name) for name in names))


def _received(kind: Any, *arguments: Any) -> Any:
    return _first_equal(kind(*arguments))


@lru_cache(maxsize=8)
def _first_equal(item: Shared) -> Shared:
    return item


@dataclass(frozen=True, eq=False)
class Stage(Described):
    """A model in its background, and what is wanted of it."""

    model: Model
    window: Window

    @cached_property
    def rules(self) -> Rules:
        return self.model.rules(outer=self.window.legs > 0)

    @cached_property
    def basis(self) -> Basis:
        return Basis(self.rules.geometry)

    @cached_property
    def propagators(self) -> "Propagators":
        # Only here is compiled code loaded, which a calculation that is stored does not wait for.
        from catalogue.theory.action.propagators import Propagators

        return Propagators(self.rules, self.window)
