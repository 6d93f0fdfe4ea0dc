"""Arcs beside their undirected twins: ``python -m tests.benchmarks.arcs [WORD...]``.

Each network is solved as it is, with two arcs for every link, and with a few links one way, as
check valves are. Words choose the rows by name. Needs Linux, ../shared and the bench extra.
Exits with 1 if an answer differs, or if arcs cost more than they should.
"""

import argparse
import sys
from functools import cache, partial

import networkx as nx

import polyrel
from tests.benchmarks.contenders import measure
from tests.wide_networks import network, reference

P, DIGITS = "0.999", 6
_NAMES = ["grid:20x20", "case1354_pegase", "Net6"]
_LINKS_PER_VALVE = 50  # Net6 has a pump or a valve for every 60
_MOST_RATIOS = {"both ways": 2, "valves": 3}


def pair_of(name):
    return reference(name)["pair"]["terminals"]


def sources_of(name):
    return network(name).graph.get("sources") or pair_of(name)


@cache
def variant(name, kind):
    """A valve points away from the first of the pair, so that this still reaches every node."""
    links = network(name)
    if kind == "links":
        return links
    arcs = nx.MultiDiGraph(links.to_directed())
    depth = nx.single_source_shortest_path_length(links, pair_of(name)[0])
    for ends in list(links.edges())[::_LINKS_PER_VALVE] if kind == "valves" else ():
        arcs.remove_edge(*sorted(ends, key=depth.get, reverse=True))
    return arcs


def pair(name, kind):
    return polyrel.certified_reliability(variant(name, kind), pair_of(name), P, DIGITS)[1]


def all_nodes(name, kind):
    graph, source = variant(name, kind), pair_of(name)[:1]
    return polyrel.certified_reliability(graph, None, P, DIGITS, sources=source)[1]


def half_the_nodes(name, kind):
    graph, source = variant(name, kind), pair_of(name)[:1]
    return polyrel.certified_reliability(graph, list(graph)[::2], P, DIGITS, sources=source)[1]


def supply(name, kind):
    return polyrel.supply(variant(name, kind), sources_of(name), P, digits=DIGITS).expected_unserved


def supply_with_importance(name, kind):
    """It has no target: each arc has an importance of its own, so none can be paired."""
    found = polyrel.supply(variant(name, kind), sources_of(name), P, digits=DIGITS)
    found.importance()
    return found.expected_unserved


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    words, met = parser.parse_args().words or [""], True
    print("| network | job | links | both ways | valves |\n" + "|---" * 5 + "|")
    for name in _NAMES:
        for job in (pair, all_nodes, half_the_nodes, supply, supply_with_importance):
            title = job.__name__.replace("_", " ")
            if not any(word in f"{name} {title}" for word in words):
                continue
            timed = partial(measure, repeats=3)  # these take so little that one run is noisy
            if "supply" in title:
                timed = partial(measure, repeats=1, warm_up=supply)
            twin = timed(job, name, "links")
            cells = [name, title, f"{twin.seconds:.2f} s"]
            for kind, most in _MOST_RATIOS.items():
                seconds, loss, _ = timed(job, name, kind)
                assert twin.value.low <= loss.high
                assert kind == "valves" or loss.low <= twin.value.high
                met &= (within := seconds <= most * twin.seconds or job is supply_with_importance)
                cells.append(f"{seconds / twin.seconds:.1f}x{'' if within else ' MISSED'}")
            print("|", " | ".join(cells), "|", flush=True)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
