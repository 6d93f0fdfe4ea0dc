import networkx as nx
from hypothesis import strategies as st

from tests.support import edges_of

labels = st.one_of(
    st.integers(-3, 9),
    st.text(max_size=2),
    st.tuples(st.integers(0, 2), st.integers(0, 2)),
    st.frozensets(st.integers(0, 2)),
    st.binary(max_size=1),
    st.builds(object),
)
probabilities = st.fractions(0, 1, max_denominator=30)


@st.composite
def problems(draw, most_nodes=7, most_edges=10):
    """A graph and terminals, with loops, parallel edges, isolated nodes and labels of any type."""
    nodes = draw(st.lists(labels, min_size=1, max_size=most_nodes, unique=True))
    graph = draw(st.sampled_from([nx.MultiGraph, nx.Graph]))()
    graph.add_nodes_from(nodes)
    if draw(st.booleans()):  # or most answers would be zero
        for index in range(1, len(nodes)):
            graph.add_edge(nodes[index], draw(st.sampled_from(nodes[:index])))
    node = st.sampled_from(nodes)
    for _ in range(draw(st.integers(0, most_edges - graph.number_of_edges()))):
        graph.add_edge(draw(node), draw(node))
    return graph, draw(st.none() | st.lists(node, min_size=1, max_size=most_nodes))


@st.composite
def questions(draw, most_nodes=6, most_edges=10):
    """A graph, terminals and sources; often directed, and often with several sources."""
    nodes = range(draw(st.integers(2, most_nodes)))
    graph = draw(st.sampled_from([nx.MultiDiGraph, nx.DiGraph, nx.MultiGraph]))()
    graph.add_nodes_from(nodes)
    node = st.sampled_from(nodes)
    sources = draw(st.lists(node, min_size=1, max_size=3, unique=True))
    for source in sources[: draw(st.integers(0, 2))]:  # or most answers would be zero
        reached = [source]
        for other in draw(st.permutations([n for n in nodes if n != source])):
            if graph.number_of_edges() < most_edges:
                graph.add_edge(draw(st.sampled_from(reached)), other)
                reached.append(other)
    for _ in range(draw(st.integers(0, most_edges - graph.number_of_edges()))):
        graph.add_edge(draw(node), draw(node))
    terminals = draw(st.none() | st.lists(node, min_size=1, max_size=3))
    if terminals and draw(st.integers(0, 3)) == 0:
        return graph, [sources[0], *terminals], None
    return graph, terminals, sources


def orders(graph):
    return st.sampled_from(["auto", "bfs", "dfs", "given"]) | st.permutations(edges_of(graph))


@st.composite
def with_failing_nodes(draw, most_edges=6):
    """A graph, terminals, sources, and the probabilities of its edges and of some nodes."""
    graph, terminals, sources = draw(questions(most_nodes=5, most_edges=most_edges))
    p = {edge: draw(probabilities) for edge in edges_of(graph)}
    nodes = draw(st.dictionaries(st.sampled_from(list(graph)), probabilities, max_size=3))
    return graph, terminals, sources, p, nodes
