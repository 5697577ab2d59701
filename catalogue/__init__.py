"""Every vacuum topology, with its symmetries and momentum integral, computed once and looked up."""

from catalogue.api import Catalogue
from catalogue.errors import CatalogueError, InputError, NotBuiltError
from catalogue.graphs.graph import Graph
from catalogue.momentum.integral import MomentumIntegral
from catalogue.topology import Match, Topology

__all__ = [
    "Catalogue",
    "CatalogueError",
    "Graph",
    "InputError",
    "Match",
    "MomentumIntegral",
    "NotBuiltError",
    "Topology",
]
