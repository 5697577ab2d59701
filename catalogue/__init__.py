"""Every vacuum topology, with its symmetries and momentum integral, computed once and looked up."""

from catalogue.action.entry import diagrams, effective_action
from catalogue.api import Catalogue
from catalogue.atlas.site import write_atlas
from catalogue.errors import CatalogueError, InputError, NotBuiltError
from catalogue.feynman.graph import FeynmanGraph
from catalogue.feynman.orbits import Factor, Term
from catalogue.feynman.parts import Edge, Leg
from catalogue.formats.reader import read_graphs
from catalogue.graphs.graph import Graph
from catalogue.momentum.integral import MomentumIntegral
from catalogue.topology import Match, Topology
from catalogue.writing.figures import draw
from catalogue.writing.tables import export

__version__ = "0.1.0"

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
    "diagrams",
    "draw",
    "effective_action",
    "export",
    "read_graphs",
    "write_atlas",
]
