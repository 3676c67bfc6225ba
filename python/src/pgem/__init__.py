"""Equal parts, clusters and communities of large graphs, with the labels of the pgem command.

A graph is a SciPy sparse matrix, a NumPy array or a list of edges, a pandas table, a NetworkX or igraph graph,
or plain arrays in `Edges` or `Rows`. docs/python.md in pgem's source is the manual.
"""

from ._errors import Error, InputError, LibraryError, PgemWarning
from ._graph import Edges, Rows
from ._library import version
from ._methods import Scores, cluster, communities, partition, score

__all__ = [
    "Edges",
    "Error",
    "InputError",
    "LibraryError",
    "PgemWarning",
    "Rows",
    "Scores",
    "cluster",
    "communities",
    "partition",
    "score",
    "version",
]
