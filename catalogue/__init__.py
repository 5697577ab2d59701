"""Every vacuum topology, with its symmetries and momentum integral, computed once and looked up."""

from importlib import import_module
from typing import TYPE_CHECKING

from catalogue.version import VERSION

if TYPE_CHECKING:
    from catalogue.api import Catalogue
    from catalogue.atlas.site import write_atlas
    from catalogue.errors import CatalogueError, InputError, NotBuiltError
    from catalogue.feynman.feynman_graph import FeynmanGraph
    from catalogue.feynman.orbits import Factor, Term
    from catalogue.feynman.parts import Edge, Leg
    from catalogue.formats.read.reader import read_graphs
    from catalogue.formats.write.export import export
    from catalogue.formats.write.figures import draw
    from catalogue.graphs.graph import Graph
    from catalogue.momentum.integral import MomentumIntegral
    from catalogue.theory.action.entry import effective_action
    from catalogue.theory.diagrams import diagrams
    from catalogue.theory.matching.match import match
    from catalogue.theory.running.beta import beta_functions
    from catalogue.topology import Match, Topology

__version__ = VERSION

__all__ = [
    "Catalogue",
    "CatalogueError",
    "Edge",
    "Factor",
    "FeynmanGraph",
    "Graph",
    "InputError",
    "Leg",
    "Match",
    "MomentumIntegral",
    "NotBuiltError",
    "Term",
    "Topology",
    "beta_functions",
    "diagrams",
    "draw",
    "effective_action",
    "export",
    "match",
    "read_graphs",
    "write_atlas",
]

# Each name is imported at its first use. So a worker loads only the layers that it needs, and the
# command line is listening for Ctrl-C before anything slow is loaded.
_HOMES = {
    "Catalogue": "api",
    "CatalogueError": "errors",
    "Edge": "feynman.parts",
    "Factor": "feynman.orbits",
    "FeynmanGraph": "feynman.feynman_graph",
    "Graph": "graphs.graph",
    "InputError": "errors",
    "Leg": "feynman.parts",
    "Match": "topology",
    "MomentumIntegral": "momentum.integral",
    "NotBuiltError": "errors",
    "Term": "feynman.orbits",
    "Topology": "topology",
    "match": "theory.matching.match",
    "beta_functions": "theory.running.beta",
    "diagrams": "theory.diagrams",
    "draw": "formats.write.figures",
    "effective_action": "theory.action.entry",
    "export": "formats.write.export",
    "read_graphs": "formats.read.reader",
    "write_atlas": "atlas.site",
}

if not TYPE_CHECKING:  # to a type checker, it would make every misspelt name valid

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = value = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        return value


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
