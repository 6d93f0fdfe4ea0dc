"""The formats of network files. This imports at once, so that the command line's help is quick.

To add a format, write a module in ``formats`` with the two functions of `parsing.Parser`, and list
it here.
"""

from typing import NamedTuple


class Format(NamedTuple):
    module: str
    suffixes: tuple[str, ...] = ()
    shared_suffixes: tuple[str, ...] = ()  # people give these to plain edge lists too
    like_a_table: bool = False  # whether only the pattern of its rows tells it from one


# Each is asked in turn whether it recognises a file, so the less choosy come later.
FORMATS = {
    "tntp": Format("tntp", shared_suffixes=(".tntp",)),
    "gexf": Format("gexf", (".gexf",)),
    "sndlib": Format("sndlib"),
    "graphml": Format("graphml", (".graphml",)),
    "pandapower": Format("pandapower"),
    "geojson": Format("geojson", (".geojson",)),
    "json": Format("node_link", (".json",)),
    "dot": Format("dot", (".dot", ".gv")),
    "mtx": Format("matrix_market", shared_suffixes=(".mtx",)),
    "pajek": Format("pajek", shared_suffixes=(".paj",)),
    "steinlib": Format("steinlib", shared_suffixes=(".stp",)),
    "dimacs": Format("dimacs", shared_suffixes=(".col", ".clq", ".gr", ".dimacs")),
    "epanet": Format("epanet", shared_suffixes=(".inp",)),
    "matpower": Format("matpower", shared_suffixes=(".m",)),
    "gml": Format("gml", (".gml",)),
    "graph6": Format("graph6", (".g6", ".s6")),
    "tgf": Format("tgf", (".tgf",), like_a_table=True),
    "metis": Format("metis", shared_suffixes=(".metis",), like_a_table=True),
    "adjlist": Format("adjacency_list", (".adjlist",), like_a_table=True),
}
TABLE_FORMATS = ("csv", "edgelist", "xlsx", "matrix")
FILE_FORMATS = (*TABLE_FORMATS, *sorted(FORMATS))
MATRIX_VALUES = ("probabilities", "counts", "weights")
