"""The graphs of the suite."""

from collections.abc import Iterator

import networkx as nx

from polyrel._problem.problem import Ends, Graph

# Which sites are linked, as the Internet Topology Zoo records it (Knight, Nguyen, Falkner, Bowden
# and Roughan; CC BY 4.0).
_BACKBONES = {
    "ARPANET, June 1970": ("0-1 0-2 1-2 2-3 3-4 3-5 4-6 5-7 5-8 6-8"),
    "Abilene": ("0-1 0-2 1-2 1-3 2-4 3-5 4-5 4-6 5-7 6-7 6-8 7-9 8-10 9-10"),
    "NSFNET": ("0-1 0-2 1-3 2-4 3-5 3-6 4-6 4-7 4-8 5-8 6-9 6-10 8-11 10-11 10-12"),
    "ARPANET, September 1971": (
        "0-1 0-2 1-3 2-3 2-4 2-5 3-4 3-6 5-7 5-8 6-7 6-9 8-10 8-11 9-12 10-13 11-12 12-14 "
        "13-15 14-16 15-17 16-17"
    ),
    "ARPANET, August 1972": (
        "0-1 0-2 1-3 2-4 3-5 3-6 4-7 4-8 5-9 6-10 7-11 8-12 9-13 10-14 11-15 12-16 12-17 "
        "13-18 13-19 14-20 15-17 16-21 17-22 18-23 19-24 20-25 21-24 22-25 23-26 25-27 26-28 "
        "27-28"
    ),
    "GEANT, 2001": (
        "0-1 1-2 1-3 1-4 2-5 3-4 4-6 4-7 4-8 5-8 5-9 7-10 7-11 8-10 8-11 8-12 8-13 8-14 8-15 "
        "9-15 10-16 11-16 11-17 11-18 11-19 12-19 13-18 13-19 14-19 14-20 14-21 15-19 15-22 "
        "15-23 15-24 16-25 17-18 19-26"
    ),
}
_AWKWARD = {
    "the bridge network": "0-1 0-2 1-2 1-3 2-3",
    "two triangles and a bridge": "0-1 0-2 1-2 2-3 3-4 3-5 4-5",
    "two triangles at a cut node": "0-1 0-2 1-2 2-3 2-4 3-4",
    "an irrelevant ring": "0-1 1-2 1-3 2-3 1-5 3-4",
    "two pieces": "0-1 0-2 1-2 3-4",
    "a piece apart": "0-4 0-3 3-4 1-2",
    "an isolated node": "0-2 2-3 0-3",
    "a parallel pair": "0-1 0-1",
    "a parallel triple in a ring": "0-1 1-2 1-2 1-2 2-3 0-3",
    "a doubled bridge network": "0-1 0-1 0-2 1-2 1-2 1-3 2-3 2-3",
    "a loop": "0-0 0-1",
    "loops on a ring": "0-1 1-1 1-2 2-2 0-2",
}
_SMALL_IN_THE_ATLAS = 53  # every graph of up to five nodes


def shapes() -> Iterator[tuple[str, list[Ends]]]:
    """Each with its name. Node 0 and the last node are far apart, where that makes sense."""
    for name, text in (_AWKWARD | _BACKBONES).items():
        yield name, [(int(u), int(v)) for u, v in (edge.split("-") for edge in text.split())]
    for name, graph in _classics():
        yield name, list(nx.convert_node_labels_to_integers(graph).edges)


def _classics() -> Iterator[tuple[str, Graph]]:
    for number in range(1, _SMALL_IN_THE_ATLAS):
        if nx.is_connected(graph := nx.graph_atlas(number)) and graph.edges:
            yield f"graph {number} of the atlas", graph
    for nodes in (6, 7, 8):
        yield f"K{nodes}", nx.complete_graph(nodes)
    for rows, columns in ((2, 5), (3, 3), (3, 4), (4, 4), (3, 6), (5, 5), (3, 10), (2, 20), (6, 6)):
        yield f"the {rows}x{columns} grid", nx.grid_2d_graph(rows, columns)
    yield "the Petersen graph", nx.petersen_graph()
    yield "the 6-prism", nx.circular_ladder_graph(6)
    yield "the 8-prism", nx.circular_ladder_graph(8)
    yield "the wheel of 11 nodes", nx.wheel_graph(11)
    yield "the dodecahedron", nx.dodecahedral_graph()
