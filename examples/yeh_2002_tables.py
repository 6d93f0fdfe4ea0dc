"""Tables I and II of Yeh, Lu and Kuo (2002), with the paper's figures in brackets.

Its times are seconds on a SPARC 20. Left out are the cells that it does not complete, the networks
that it defines only by a drawing, and k = |V|/2, whose terminals are only drawn. Sizes depend on
how ties in the breadth-first order fall, which the paper does not say; they match on the grids,
but for one node of the 5x5.
"""

import argparse
import time

import networkx as nx

import polyrel

METHODS = ("k_direct", "fixed_source", "fixed_sink", "merged_source")
TABLE_1 = {  # columns of the 3 x n grid: OBDD nodes, and each method's seconds
    6: (100, (28.9, 1.8, 0.8, 0.5)),
    8: (142, (None, 4.7, 1.7, 0.9)),
    10: (184, (None, 18.2, 7.4, 2.4)),
    12: (226, (None, 92.7, 32.9, 7.73)),
    14: (268, (None, 516, 104, 32.8)),
    16: (310, (None, 2822, 465, 141)),
    18: (352, (None, None, None, 656)),
}
TABLE_2 = {  # the graph; then reliability, seconds and OBDD nodes, for k = 2 and for k = |V|
    "com.6": (nx.complete_graph(6), ("0.99998", 0.02, 148), ("0.99994", 0.82, 173)),
    "net2.8": (nx.circular_ladder_graph(8), None, ("0.97966", 1.08, 295)),
    "fig.19": (nx.dodecahedral_graph(), ("0.99712", 0.33, 3591), ("0.97713", 2.5, 1903)),
    "st3x10": (nx.grid_2d_graph(3, 10), ("0.96447", 0.55, 257), ("0.92405", 2.4, 184)),
    "st3x12": (nx.grid_2d_graph(3, 12), ("0.96137", 2.88, 317), ("0.91731", 7.73, 226)),
    "st5x5": (nx.grid_2d_graph(5, 5), ("0.97556", 0.43, 1149), ("0.93981", 2.72, 697)),
    "st2x20": (nx.grid_2d_graph(2, 20), ("0.78448", 0.02, 115), ("0.74530", 1.55, 97)),
    "st2x100": (nx.grid_2d_graph(2, 100), ("0.30429", 2.52, 595), ("0.25107", 1677, 497)),
}


def solve(graph, terminals, method):
    """The reliability at p = 0.9, the seconds that it took, and the size of the OBDD."""
    start = time.perf_counter()
    diagram = polyrel.build_diagram(graph, terminals, method=method, order="bfs")
    return diagram.reliability("0.9"), time.perf_counter() - start, diagram.size


def farthest_pair(graph):
    first = next(iter(graph))
    distances = nx.shortest_path_length(graph, first)
    return [first, max(distances, key=distances.get)]


def print_row(*cells):
    print("".join(f"{cell:<20}" for cell in cells).rstrip())


def table_1(most_edges):
    print("Table I: all-terminal")
    print_row("network", "method", "nodes", "seconds", "over the paper's")
    for columns, (published_size, times) in TABLE_1.items():
        graph = nx.grid_2d_graph(3, columns)
        for method, published in zip(METHODS, times, strict=True):
            if published and len(graph.edges) <= most_edges:
                _, seconds, size = solve(graph, None, method)
                sizes, timing = f"{size} ({published_size})", f"{seconds:.3f} ({published})"
                print_row(f"st3x{columns}", method, sizes, timing, f"{seconds / published:.4f}")


def table_2(most_edges):
    print("\nTable II: merged_source at p = 0.9. The paper's 0.96137 is a misprint.")
    print_row("network", "terminals", "reliability", "nodes", "seconds")
    for name, (graph, *cells) in TABLE_2.items():
        for terminals, cell in zip((farthest_pair(graph), list(graph)), cells, strict=True):
            if cell and len(graph.edges) <= most_edges:
                value, seconds, size = solve(graph, terminals, "merged_source")
                values = f"{float(value):.5f} ({cell[0]})"
                sizes, timing = f"{size} ({cell[2]})", f"{seconds:.3f} ({cell[1]})"
                print_row(name, len(terminals), values, sizes, timing)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--most-edges", type=int, default=300, help="skip larger networks")
    most_edges = parser.parse_args().most_edges
    solve(nx.path_graph(2), None, "k_direct")  # imports are no part of the times
    table_1(most_edges)
    table_2(most_edges)
