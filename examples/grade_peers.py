"""Grade two published engines, Graphillion and RePyability. Needs the ``bench`` extra."""

import gmpy2
import networkx as nx
from graphillion import GraphSet, Universe
from repyability import Network

import polyrel


def graphillion(G, terminals, p):
    if not all(G.degree(terminal) for terminal in terminals):
        return 0.0  # its graphs are sets of edges, so it cannot be asked about such a node
    Universe.set_universe(list(p), traversal="bfs")
    return GraphSet.reliability(p, terminals)


def repyability(G, terminals, p):
    if not all(G.degree(terminal) for terminal in terminals):
        return 0.0
    links = {f"link {index}": (*edge[:2], 1 - p[edge]) for index, edge in enumerate(p)}
    return float(Network(links, *terminals).sf())


print("Graphillion:", polyrel.check_engine(graphillion, polyrel.Supports(most_edges=60)), sep="\n")
two_terminals = polyrel.Supports(terminals="two", parallel_edges=True, most_edges=60)
print("\nRePyability:", polyrel.check_engine(repyability, two_terminals), sep="\n")

G = nx.complete_graph(13)
exact = polyrel.reliability_polynomial(G).unreliability(gmpy2.mpq(0.9))
found = 1 - gmpy2.mpq(graphillion(G, list(G), dict.fromkeys(G.edges, 0.9)))
digits = -gmpy2.log10(abs(found / exact - 1))
print(f"\nK13 at p = 0.9 fails with probability {float(exact):.10e}.")
print(f"Graphillion's value makes it {float(found):.10e}: {float(digits):.1f} correct digits.")
