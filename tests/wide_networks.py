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
    return "wntr" if name == "Net6" else "topohub" if "/" in name else None


@cache
def reference(name):
    return json.loads((SHARED / "reference/wide.json").read_text())["wide"][name]


def hard_rows():
    """Those that are too large, too unreliable or too directed for pruning alone."""
    return json.loads((SHARED / "reference/hard.json").read_text())


def hard_answer(row, **options):
    """The enclosure that such a row asks for."""
    graph, asked = network(row["network"]), {"p": row["p"], "digits": row["digits"], **options}
    if row["question"] == "supply":
        return polyrel.supply(graph, **asked).expected_unserved
    return polyrel.certified_reliability(graph, hard_terminals(row), **asked).unreliability


def hard_terminals(row):
    named = {str(node): node for node in network(row["network"])}
    return [named[name] for name in row["terminals"]] if "terminals" in row else None


def outage_rows():
    """The tails of the sizes of outages."""
    return json.loads((SHARED / "reference/outages.json").read_text())


def outage_supply(row):
    return polyrel.supply(network(row["network"]), row["sources"], row["p"], digits=row["digits"])


def meets(enclosure, row):
    bounds = row.get("unreliability") or row.get("expected_unserved")
    return has_digits(enclosure, row["digits"]) and (not bounds or overlaps(enclosure, bounds))


@cache
def network(name):
    if name.endswith(".csv"):
        return polyrel.read_network(SHARED / "networks/arcs" / name, directed=True)
    if name.endswith((".gml", ".xml")):
        (file,) = (SHARED / "networks").rglob(name)
        return polyrel.read_network(file)
    if name.startswith("case"):
        return polyrel.read_network(SHARED / f"networks/power/pglib_opf_{name}.m.gz")
    if name == "Net6":
        folder = Path(find_spec("wntr").origin).parent
        return polyrel.read_network(folder / "library/networks/Net6.inp")
    if name.startswith("grid"):
        graph = nx.grid_2d_graph(*map(int, name.removeprefix("grid:").split("x")))
        return nx.relabel_nodes(graph, "{0[0]},{0[1]}".format)
    import topohub

    by_name = name.startswith("sndlib")
    return nx.node_link_graph(topohub.get(name, use_names=by_name), edges="edges")


def overlaps(enclosure, bounds):
    return float(enclosure.low) <= bounds[1] and bounds[0] <= float(enclosure.high)


def has_digits(enclosure, digits):
    return (enclosure.high - enclosure.low) * 10**digits <= enclosure.low
