"""From words that say what fails, as on a command line, to the argument `failing`."""

from collections.abc import Sequence

from polyrel._errors import InputError
from polyrel._io.link_names import LinkNames
from polyrel._io.node_finder import NodeFinder
from polyrel._problem.failing import KINDS, Failing
from polyrel._problem.problem import Component, Graph


def failing_in(graph: Graph, words: Sequence[str]) -> Failing:
    """One word for a whole kind of component, or else a name for each node and link.

    A word that names a node is never taken for a link's id.
    """
    for kind in KINDS:
        if {*words} <= {kind}:
            return kind
    find_node, names = NodeFinder(graph.nodes), LinkNames(graph)
    found: list[Component] = []
    for word in words:
        try:
            found.append(find_node(word))
        except InputError as no_node:
            try:
                found += names.links(word)
            except InputError as no_link:
                reason = no_link if "--" in word else no_node
                raise InputError(f"--failing takes {', '.join(KINDS)} or names: {reason}") from None
    return found
