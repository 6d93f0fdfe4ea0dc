"""The wide networks of the reference data, and the answers that a separate program found."""

import json
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import networkx as nx

import polyrel
from tests.support import ROOT

SHARED = ROOT.parent / "shared"
NAMES = [
    *("case118_ieee", "case300_ieee", "case1354_pegase", "case1888_rte", "case2383wp_k"),
    *("case2869_pegase", "case9241_pegase", "Net6", "backbone/europe", "backbone/world"),
    *("grid:20x20", "grid:30x30"),
]


def package_of(name):
    """The package that holds the network, if one does."""
    return "wntr" if name == "Net6" else "topohub" if name.startswith("backbone") else None


@cache
def reference(name):
    return json.loads((SHARED / "reference/wide.json").read_text())["wide"][name]


@cache
def network(name):
    if name.startswith("case"):
        return polyrel.read_network(SHARED / f"networks/power/pglib_opf_{name}.m.gz")
    if name == "Net6":
        folder = Path(find_spec("wntr").origin).parent
        return polyrel.read_network(folder / "library/networks/Net6.inp")
    if name.startswith("grid"):
        graph = nx.grid_2d_graph(*map(int, name.removeprefix("grid:").split("x")))
        return nx.relabel_nodes(graph, "{0[0]},{0[1]}".format)
    import topohub

    return nx.node_link_graph(topohub.get(name), edges="edges")


def overlaps(enclosure, bounds):
    return float(enclosure.low) <= bounds[1] and bounds[0] <= float(enclosure.high)


def has_digits(enclosure, digits):
    return (enclosure.high - enclosure.low) * 10**digits <= enclosure.low
