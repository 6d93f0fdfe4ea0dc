"""Finding the link, or the two nodes, that a user means by a word."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property

from polyrel._errors import InputError, quoted
from polyrel._io.link_ids import LinkIds
from polyrel._io.node_finder import NodeFinder
from polyrel._io.records import EdgeRecord
from polyrel._problem.problem import Edge, Graph, Node, Problem

_BETWEEN_ENDS = ("--|->", ",", "-")  # the first kind that the word has is the one that counts
_WITH_KEY = re.compile(r"(.*?)\s*\[([^\[\]]+)\]")


class LinkNames:
    """A link is named by its id, or as results print it: ``A -- B``, and ``A -- B [1]``."""

    def __init__(self, graph: Graph) -> None:
        self._graph, self._find_node = graph, NodeFinder(graph.nodes)

    def links(self, word: str) -> list[Edge]:
        """One link; or several if they share an id, as the circuits of one row do."""
        word = word.strip()
        found = [self.problem.edges[number] for number in self.ids.named(word)]
        if len({self._identity(edge) for edge in found}) == 1:
            return found
        keyed = _WITH_KEY.fullmatch(word)
        ends, key = keyed.groups() if keyed and not any(self._readings(word)) else (word, None)
        if not re.search("|".join(_BETWEEN_ENDS), ends):
            raise InputError(f"no link has the id {quoted(word)}; or write its ends, as in A--B")
        return [self.between(*self.ends(ends), key)]

    def with_id(self, word: str, heading: str, ends: Collection[Node]) -> list[Edge]:
        """Those that a cell names, among the links that have these ends, if any are given."""
        edges = (self.problem.edges[number] for number in self.ids.named(word, heading))
        if not (found := [edge for edge in edges if {*ends} <= {*edge[:2]}]):
            between = " between these ends" if ends else ""
            raise InputError(
                f"no link{between} has the id or name {quoted(word)}; {self.ids.hint()}"
            )
        if len({self._identity(edge) for edge in found}) > 1:
            raise InputError(f"{quoted(word)} could be any of {len(found)} links; give its id")
        return found

    def label(self, edge: Edge) -> str:
        return self.problem.label(self.problem.edge_number(edge))

    def _identity(self, edge: Edge) -> object:
        return frozenset(edge[:2]), str(self._graph.edges[edge].get("id"))

    def between(self, u: Node, v: Node, key: str | None = None) -> Edge:
        problem = self.problem
        pairs = {(u, v)} if problem.directed else {(u, v), (v, u)}
        numbers = [number for pair in pairs for number in self._by_ends.get(pair, ())]
        fitting = [n for n in numbers if key in (None, str((*problem.edges[n], 0)[2]))]
        if len(fitting) == 1:
            return problem.edges[fitting[0]]
        if not numbers:
            way = "leads from {} to {}" if problem.directed else "joins {} and {}"
            raise InputError(f"no link {way.format(quoted(u), quoted(v))}")
        names = " or ".join(quoted(problem.label(number)) for number in sorted(numbers)[:3])
        raise InputError(f"say which link is meant, as in {names}")

    def ends(self, word: str) -> tuple[Node, Node]:
        """Two nodes, whether or not a link joins them."""
        found = list(dict.fromkeys(filter(None, self._readings(word))))
        if len(found) > 1:
            raise InputError(f"{quoted(word)} could be {quoted(found[0])} or {quoted(found[1])}")
        for u, v in () if found else _halves(word):
            return self._find_node(u), self._find_node(v)  # which says what is wrong
        if not found:
            raise InputError(f"write the two ends of a link as in A--B, not {quoted(word)}")
        return found[0]

    def _readings(self, word: str) -> Iterator[tuple[Node, Node] | None]:
        for u, v in _halves(word):
            try:
                yield self._find_node(u), self._find_node(v)
            except InputError:
                yield None

    @cached_property
    def problem(self) -> Problem:
        return Problem.from_graph(self._graph, None, sources=self._graph)

    @cached_property
    def _by_ends(self) -> dict[Edge, list[int]]:
        found = defaultdict(list)
        for number, edge in enumerate(self.problem.edges):
            found[edge[:2]].append(number)
        return found

    @cached_property
    def ids(self) -> LinkIds:
        """It gives links by their numbers in `problem`."""
        links = self._graph.edges
        return LinkIds(
            [EdgeRecord(edge[0], edge[1], links[edge], 0) for edge in self.problem.edges]
        )


def _halves(word: str) -> list[tuple[str, str]]:
    for pattern in _BETWEEN_ENDS:
        if marks := list(re.finditer(pattern, word)):
            return [(word[: mark.start()].strip(), word[mark.end() :].strip()) for mark in marks]
    return []
