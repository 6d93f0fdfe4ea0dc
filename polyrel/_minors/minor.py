"""A minor as a problem of its own.

Whatever works in a deletion works in the network, and whatever works there works in a contraction.
That holds in every state of the components, and for any choice of what is deleted or merged.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from gmpy2 import mpq

from polyrel._criteria.adjacency import Exits
from polyrel._problem.problem import Group, Problem

REST = -1  # the class of all the nodes that are given no other


class Minor(NamedTuple):
    problem: Problem  # its first nodes are the terminals, in their order
    probabilities: list[mpq]
    components: list[int]  # the number that each of its own has in the network
    rest: int  # the node that stands for `REST`, or -1


class Minors:
    """Makes minors of one network, each in a time that follows its own size."""

    def __init__(self, problem: Problem, probabilities: Sequence[mpq], around: Exits) -> None:
        self._problem, self._probabilities, self._around = problem, probabilities, around
        self._sources = frozenset(problem.sources)

    def deletion(self, nodes: Iterable[int], terminals: Sequence[int]) -> Minor:
        """Only these nodes, which include the terminals, and the edges among them."""
        classes = {node: node for node in nodes}
        edges = {edge for node in classes for edge, other in self._around[node] if other in classes}
        # A problem needs a source, even if it is one without edges.
        sources = [node for node in classes if node in self._sources] or [REST]
        return self._quotient(classes, edges, terminals, sources)

    def contraction(self, classes: Mapping[int, int], terminals: Sequence[int]) -> Minor:
        """The nodes of each class as one. Each terminal must have a class to itself.

        That is as if perfect links joined them, both ways. So a merged node never fails: what
        would bring one of its members down disables just that member's edges to other classes.
        """
        edges = {
            edge
            for node, own in classes.items()
            for edge, other in self._around[node]
            if classes.get(other, REST) != own
        }
        sources = [own for node, own in classes.items() if node in self._sources]
        if len(sources) < len(self._sources):
            sources.append(REST)
        return self._quotient(classes, edges, terminals, sources)

    def _quotient(
        self,
        classes: Mapping[int, int],
        between: Iterable[int],
        terminals: Sequence[int],
        sources: Iterable[int],
    ) -> Minor:
        """Every cause becomes a group, since a failing node may have lost its place as a node."""
        problem, edges = self._problem, sorted(between)
        numbers: dict[int, int] = defaultdict(lambda: len(numbers))
        own_terminals = tuple(numbers[classes[node]] for node in terminals)
        own_sources = tuple(dict.fromkeys(numbers[own] for own in sources))
        ends = tuple(
            (numbers[classes.get(u, REST)], numbers[classes.get(v, REST)])
            for u, v in map(problem.ends.__getitem__, edges)
        )
        members: dict[int, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        if problem.failing or problem.groups:
            for number, edge in enumerate(edges):
                for cause in problem.edge_causes[edge]:
                    members[cause][0].append(number)
            for node in unmerged(classes):
                for cause in problem.node_causes[node] if classes[node] in numbers else ():
                    members[cause][1].append(numbers[classes[node]])
        groups = tuple(
            Group(cause, tuple(own_edges), tuple(sorted(own_nodes)), self._probabilities[cause])
            for cause, (own_edges, own_nodes) in members.items()
        )
        smaller = replace(
            problem,
            nodes=tuple(range(len(numbers))),
            edges=tuple((*pair, number) for number, pair in enumerate(ends)),
            ends=ends,
            terminals=own_terminals,
            sources=own_sources,
            stated_probabilities=(),
            stated_node_probabilities=(),
            failing=(),
            groups=groups,
            perfect=frozenset(n for n, edge in enumerate(edges) if edge in problem.perfect),
        )
        components = [*edges, *members]
        probabilities = [self._probabilities[number] for number in components]
        return Minor(smaller, probabilities, components, numbers.get(REST, -1))


def unmerged(classes: Mapping[int, int]) -> list[int]:
    """The nodes that have a class to themselves."""
    sizes = Counter(classes.values())
    return [node for node, own in classes.items() if sizes[own] == 1]
