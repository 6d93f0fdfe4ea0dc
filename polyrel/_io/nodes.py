"""Finding the node that a user means by a word."""

from contextlib import suppress

from polyrel._errors import InputError, quoted
from polyrel._io.records import one_spelling
from polyrel._problem.problem import Graph, Node, unknown_node


def find_node(graph: Graph, word: str) -> Node:
    """A node's name wins over another's label or id; ``id:7`` means the id alone."""
    if word in graph:
        return word
    with suppress(UnicodeError):  # under an ASCII locale, arguments come undecoded
        word = one_spelling(word.encode(errors="surrogateescape").decode())
    spellings = {node: _spellings(node, data) for node, data in graph.nodes(data=True)}
    matches: list[Node] = [node for node in graph if str(node) == word] or [
        node for node in graph if word in spellings[node]
    ]
    if not matches:
        raise unknown_node(word, (name for names in spellings.values() for name in names))
    if len(matches) > 1:
        candidates = ", ".join(f"id:{graph.nodes[node]['id']}" for node in matches)
        raise InputError(f"{quoted(word)} could be any of {len(matches)} nodes; use {candidates}")
    return matches[0]


def _spellings(node: Node, attributes: dict[str, object]) -> list[str]:
    words = [str(node), *(str(attributes[key]) for key in ("label", "id") if key in attributes)]
    words = list(map(one_spelling, words))
    return [*words, f"id:{attributes['id']}"] if "id" in attributes else words
