"""Finding the node that a user means by a word."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

from polyrel._errors import InputError, quoted
from polyrel._io.records import one_spelling
from polyrel._problem.problem import Graph, Node, unknown_node


class NodeFinder:
    """A node's name wins over another's label or id; ``id:7`` means the id alone."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph

    def __call__(self, word: str) -> Node:
        if word in self._graph:
            return word
        with suppress(UnicodeError):  # under an ASCII locale, arguments come undecoded
            word = one_spelling(word.encode(errors="surrogateescape").decode())
        matches = self._by_name.get(word) or self._by_spelling.get(word)
        nodes = self._graph.nodes
        if not matches:
            raise unknown_node(word, (s for node in nodes for s in _spellings(node, nodes[node])))
        if len(matches) > 1:
            candidates = ", ".join(f"id:{nodes[node]['id']}" for node in matches)
            raise InputError(
                f"{quoted(word)} could be any of {len(matches)} nodes; use {candidates}"
            )
        return matches[0]

    @cached_property
    def _by_name(self) -> dict[str, list[Node]]:
        return self._index(lambda node, _: [str(node)])

    @cached_property
    def _by_spelling(self) -> dict[str, list[Node]]:
        return self._index(_spellings)

    def _index(
        self, words_for: Callable[[Node, dict[str, object]], list[str]]
    ) -> dict[str, list[Node]]:
        found: dict[str, list[Node]] = {}
        for node, attributes in self._graph.nodes(data=True):
            for word in set(words_for(node, attributes)):
                found.setdefault(word, []).append(node)
        return found


def _spellings(node: Node, attributes: dict[str, object]) -> list[str]:
    words = [str(node), *(str(attributes[key]) for key in ("label", "id") if key in attributes)]
    words = list(map(one_spelling, words))
    return [*words, f"id:{attributes['id']}"] if "id" in attributes else words
