"""Questions with arcs, failing nodes and overlapping groups together, and their slow truth."""

from itertools import compress, product

from hypothesis import strategies as st

from tests.strategies import probabilities, with_failing_nodes
from tests.support import edges_of, works


@st.composite
def risky_questions(draw, most_edges=6):
    """The arguments of `polyrel.reliability`."""
    graph, terminals, sources, p, node_p = draw(with_failing_nodes(most_edges))
    members = st.lists(st.sampled_from([*edges_of(graph) * 2, *graph]), max_size=3)
    groups = st.dictionaries(st.sampled_from("abc"), st.tuples(members, probabilities))
    return {
        "G": graph,
        "terminals": terminals,
        "sources": sources,
        "fed_by": draw(st.sampled_from(["any", "one"])),
        "p": p,
        "node_p": dict(list(node_p.items())[:2]),
        "groups": draw(groups),
    }


def weights(asked):
    """Each component's probability."""
    return asked["p"] | asked["node_p"] | {name: p for name, (_, p) in asked["groups"].items()}


def outcomes(asked):
    """Whether the network works, for each set of components that is up."""
    components = list(weights(asked))
    states = product((False, True), repeat=len(components))
    ups = (frozenset(compress(components, state)) for state in states)
    return {up: _works_without(asked, set(components) - up) for up in ups}


def _works_without(asked, down):
    graph = asked["G"]
    down = down.union(*(members for name, (members, _) in asked["groups"].items() if name in down))
    terminals = asked["terminals"] or list(graph)
    sources = [source for source in asked["sources"] or terminals[:1] if source not in down]
    if not sources or down.intersection(terminals):
        return False
    edges = [edge for edge in edges_of(graph) if not down & {edge, *edge[:2]}]
    demands = [[terminal] for terminal in terminals] if asked["fed_by"] == "any" else [terminals]
    return all(works(graph, together, sources, edges) for together in demands)
