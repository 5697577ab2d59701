"""The cost of an action, from trial runs at lower dimensions."""

from catalogue import limits
from catalogue.api import Catalogue
from catalogue.theory.action.grades import Window
from catalogue.theory.action.shares import Shares
from catalogue.theory.action.stage import Stage
from catalogue.theory.model.gauge import DERIVATIVE
from catalogue.theory.model.lagrangian import Model

_LARGEST_TRIAL = 1_000_000


def require_feasible(catalogue: Catalogue, model: Model, loops: int, dimension: int) -> None:
    """The work grows by a factor for every two dimensions, and that factor grows too.

    So the estimate is on the low side. The trials stop four dimensions short, to cost little.
    """
    trials, last = range(2 + dimension % 2, dimension - 3, 2), 0
    for trial in trials if len(trials) > 1 else ():
        work = products(catalogue, model, loops, trial)
        growth, last = work / last if last else 1, work
        estimate = work * growth ** ((dimension - trial) // 2)
        limits.enforce(
            int(float(f"{estimate:.2g}")),
            limits.ACTION_PRODUCTS,
            f"dimension {dimension} would take at least",
            "products of terms",
            ". Lower --max-dimension, or give fewer --backgrounds",
        )
        if work * growth > _LARGEST_TRIAL:
            return


def products(catalogue: Catalogue, model: Model, loops: int, dimension: int) -> int:
    """How many the graphs of one order take."""
    ring, shares = (
        model.interactions.ring,
        Shares(Stage(model, Window(DERIVATIVE * dimension)), loops),
    )
    before = ring.products
    for share in shares.listed(catalogue):
        shares.integrals(share, catalogue.lookup(share.diagram.graph).momentum_integral.polynomials)
    return ring.products - before
