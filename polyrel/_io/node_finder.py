"""Finding the node that a user means by a word."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from polyrel._errors import InputError, quoted
from polyrel._io.records import one_spelling
from polyrel._io.tables.headings import plain
from polyrel._io.tables.keys import UNHEADED
from polyrel._io.tables.table import Table
from polyrel._problem.problem import Node, unknown_node

Find = Callable[[str], Node]


class NodeFinder:
    """A node's name wins over another's label or id; ``id:7`` means the id alone."""

    def __init__(self, nodes: Mapping[Node, Mapping[str, Any]]) -> None:
        self._nodes = nodes

    def __call__(self, word: str) -> Node:
        if word in self._nodes:
            return word
        with suppress(UnicodeError):  # under an ASCII locale, arguments come undecoded
            word = one_spelling(word.encode(errors="surrogateescape").decode())
        nodes = self._nodes
        if not (matches := self._matches(word)):
            raise unknown_node(word, (s for node in nodes for s in _spellings(node, nodes[node])))
        if len(matches) > 1:
            candidates = ", ".join(f"id:{nodes[node]['id']}" for node in matches)
            raise InputError(
                f"{quoted(word)} could be any of {len(matches)} nodes; use {candidates}"
            )
        return matches[0]

    def get(self, word: str) -> Node | None:
        return word if word in self._nodes else next(iter(self._matches(word)), None)

    def in_columns(
        self, table: Table, roles: Sequence[str], fit: Callable[[Find], int] | None = None
    ) -> Find:
        """For some columns that name nodes: all by id, or all by label.

        That matters where one node's label is another's id. The headings decide, or else the
        number of rows that `fit`; if those do not, the table gets a warning.
        """
        if all(own.get("label", own.get("id")) == own.get("id") for own in self._nodes.values()):
            return self
        headings = [heading for role in roles if (heading := table.columns.get(role))]
        words = {cell for heading in headings for cell in table.cells(heading)}
        ids, labels = self._by("id"), self._by("label")
        torn = [word for word in words & labels.keys() & ids.keys() if labels[word] != ids[word]]
        if not torn:
            return self
        by_id, by_label = (self._first_in(each) for each in (ids, labels))
        said = [*roles, *map(plain, headings)]
        for word in said:
            if word.endswith(("id", "index", "idx", "name", "label", plain(UNHEADED))):
                return by_label if word.endswith(("name", "label")) else by_id
        counts = [len(words & each.keys()) for each in (ids, labels)]
        scores = [(n, fit(f) if fit else 0) for n, f in zip(counts, (by_id, by_label), strict=True)]
        if scores[0] != scores[1]:
            return by_id if scores[0] > scores[1] else by_label
        word, heading = min(torn), headings[0]
        taken = "id" if self(word) == ids[word] else "label"
        remedy = f"head it {quoted(heading + ' id')} or {quoted(heading + ' name')}"
        if "label" in table.kind.roles:
            remedy = f"give {table.flag('id', heading)} or {table.flag('label', heading)}"
        table.warnings.append(
            f"{quoted(word)} in {quoted(heading)} could be one node's id or another's label, and "
            f"is taken for the {taken}; to say which, {remedy}"
        )
        return self

    def _first_in(self, naming: Mapping[str, Node]) -> Find:
        return lambda word: naming[word] if word in naming else self(word)

    def _by(self, key: str) -> dict[str, Node]:
        """The nodes that are alone in their value of an attribute."""
        index = self._index(lambda _, own: [str(own[key])] if key in own else [])
        return {word: nodes[0] for word, nodes in index.items() if len(nodes) == 1}

    def _matches(self, word: str) -> list[Node]:
        """pandas writes 7 as 7.0 in a column that has gaps."""
        for spelling in (word, word.removesuffix(".0")):
            if found := self._by_name.get(spelling) or self._by_spelling.get(spelling):
                return found
        return []

    @cached_property
    def _by_name(self) -> dict[str, list[Node]]:
        return self._index(lambda node, _: [str(node)])

    @cached_property
    def _by_spelling(self) -> dict[str, list[Node]]:
        return self._index(_spellings)

    def _index(
        self, words_for: Callable[[Node, Mapping[str, Any]], Iterable[str]]
    ) -> dict[str, list[Node]]:
        found: dict[str, list[Node]] = {}
        for node, attributes in self._nodes.items():
            for word in words_for(node, attributes):
                found.setdefault(word, []).append(node)
        return found


def _spellings(node: Node, attributes: Mapping[str, Any]) -> list[str]:
    words = [str(node), *(str(attributes[key]) for key in ("label", "id") if key in attributes)]
    words = list(dict.fromkeys(map(one_spelling, words)))
    return [*words, f"id:{attributes['id']}"] if "id" in attributes else words
