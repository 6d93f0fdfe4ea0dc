"""Candidates that are interchangeable, so that a search need try only one of them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import pairwise
from typing import Any, TypeAlias, TypeVar

import networkx as nx
import numpy as np
from networkx.utils import UnionFind

from polyrel._criteria.criterion import Ends, Shortcut
from polyrel._design.choices import Choice, Choices

_Key = TypeVar("_Key", bound=Hashable)
_Move: TypeAlias = Callable[[Sequence[int]], Sequence[int]]  # from a link's ends to its new ones

_PARTNERS = (
    12  # among many that are alike, each is swapped with so many; the rest follows by chains
)


class Symmetry:
    """Permutations of the candidates that change no choice's cost or loss.

    They come from swapping two like candidates, two nodes that nothing tells apart, or two like
    *bundles* that lie in series. A bundle is all the links between two nodes.
    """

    def __init__(self, choices: Choices) -> None:
        links = len(choices.whole.problem.edges)
        is_plain = choices.faithful and all(max(each) < links for each in choices.changes)
        swaps = list(_Swaps(choices).all()) if is_plain else []
        self._swaps = [(np.array(list(each)), np.array(list(each.values()))) for each in swaps]
        self._moving: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for number, swap in enumerate(swaps):
            for candidate, image in swap.items():
                self._moving[candidate].append((number, image))
        self._count = len(choices)

    def orbits(self, built: Choice, free: Choice) -> Callable[[set[int]], set[int]]:
        """From some free candidates to all that can stand for them in this branch.

        If a choice holds one of the second, an equal choice holds one of the first.
        """
        state = np.zeros(self._count, np.int8)
        state[list(built)], state[list(free)] = 1, 2

        @cache
        def keeps_branch(number: int) -> bool:
            moved, images = self._swaps[number]
            return bool(state[moved].tobytes() == state[images].tobytes())

        def orbit(candidates: set[int]) -> set[int]:
            found, queue = set(candidates), list(candidates)
            for each in queue:
                for number, image in self._moving.get(each, ()):
                    if image not in found and keeps_branch(number):
                        found.add(image)
                        queue.append(image)
            return found

        return orbit


class _Swaps:
    def __init__(self, choices: Choices) -> None:
        self._choices, self._problem = choices, choices.whole.problem
        numbered = list(enumerate(self._problem.ends))
        self._links_at = _classes((node, link) for link, ends in numbered for node in set(ends))
        self._bundles = _classes((_bundle(ends), link) for link, ends in numbered)
        groups = _classes(
            (e, n) for n, group in enumerate(self._problem.groups) for e in group.edges
        )
        self._groups = {link: tuple(own) for link, own in groups.items()}
        self._changers = _classes((e, c) for c, each in enumerate(choices.changes) for e in each)

    def all(self) -> Iterator[dict[int, int]]:
        """Each maps the candidates that it moves to their images."""
        alike = _classes((self._candidate(c, tuple), c) for c in range(len(self._choices)))
        swaps = [{a: b, b: a} for like in alike.values() for a, b in pairwise(like)]
        for a, b in _partners(_classes(self._node_keys()).values()):
            links = {*self._links_at[a], *self._links_at[b]}
            swaps.append(self._by_moving(links, partial(_with_nodes_swapped, a, b)))
        for series in self._in_series():
            changing = [each for each in series if self._changers.keys() & self._bundles[each]]
            for first, second in _partners([changing]):
                links = {*self._bundles[first], *self._bundles[second]}
                swaps.append(self._by_moving(links, partial(_the_other, first, second)))
        return filter(self._keeps_rivals, filter(None, swaps))

    def _node_keys(self) -> Iterator[tuple[Hashable, int]]:
        """Nodes that can be swapped have the same neighbours, with or without themselves."""
        problem, p, demand = self._choices.whole
        sources, terminals = set(problem.sources), set(problem.terminals)
        for node, links in self._links_at.items():
            if self._changers.keys() & links:
                own = problem.node_components.get(node)
                groups = tuple(cause for cause in problem.node_causes[node] if cause != own)
                role = node in sources, node in terminals, demand and demand[node]
                near = frozenset(end for link in links for end in problem.ends[link])
                for neighbours in (near, near - {node}):
                    yield (role, None if own is None else p[own], groups, neighbours), node

    def _in_series(self) -> Iterator[list[Ends]]:
        """Bundles of which it matters only how many work.

        They meet at a node that has no others, and that is not wanted. Where all nodes must be
        connected, it may be any node. Bridges that must all work are in series too.
        """
        whole, problem = self._choices.whole, self._problem
        if problem.directed:
            return
        graph: nx.Graph[int] = nx.Graph(each for each in self._bundles if each[0] != each[1])
        plain = (
            whole.demand is None and problem.allows(Shortcut.BLOCKS) and len(problem.sources) == 1
        )
        anchors = {*whole.wanted, *problem.sources}
        series: UnionFind[Ends] = UnionFind()
        spanning = plain and len(set(whole.wanted)) == len(problem.nodes)
        for node, neighbours in graph.adjacency():
            if len(neighbours) == 2 and (spanning or node not in anchors):
                series.union(*(_bundle((node, other)) for other in neighbours))
        if plain and (source := problem.sources[0]) in graph:
            came = dict(nx.bfs_predecessors(graph, source))
            for node in reversed(came):
                anchors.update([came[node]] * (node in anchors))
            needed = {_bundle(step) for step in came.items() if step[0] in anchors}
            bridges: Iterable[Any] = nx.bridges(graph)
            series.union(*needed.intersection(map(_bundle, bridges)))
        yield from map(sorted, series.to_sets())

    def _by_moving(self, links: set[int], move: _Move) -> dict[int, int]:
        """The swap, if it changes nothing to give these links other ends; and else none."""
        if Counter(self._link(e, tuple) for e in links) != Counter(
            self._link(e, move) for e in links
        ):
            return {}
        moved = sorted({candidate for link in links for candidate in self._changers.get(link, ())})

        def image(link_ends: Sequence[int]) -> Sequence[int]:
            return move(link_ends) if _bundle(link_ends) in touched else link_ends

        touched = {_bundle(self._problem.ends[link]) for link in links}
        images = _classes((self._candidate(each, tuple), each) for each in reversed(moved))
        try:
            return {each: images[self._candidate(each, image)].pop() for each in moved}
        except LookupError:
            return {}

    def _link(self, link: int, move: _Move) -> Hashable:
        """All that matters of a link, once it is moved."""
        problem, ends = self._problem, move(self._problem.ends[link])
        shape = tuple(ends) if problem.directed else _bundle(ends)
        return shape, self._choices.whole.probabilities[link], self._groups.get(link)

    def _candidate(self, candidate: int, move: _Move) -> Hashable:
        changes = self._choices.changes[candidate].items()
        effect = Counter((self._link(link, move), p) for link, p in changes)
        return self._choices.costs[candidate], frozenset(effect.items())

    def _keeps_rivals(self, swap: dict[int, int]) -> bool:
        rivals = self._choices.rivals
        return all({swap.get(c, c) for c in rivals[a]} == rivals[b] for a, b in swap.items())


def _bundle(ends: Sequence[int]) -> Ends:
    return min(ends), max(ends)


def _with_nodes_swapped(a: int, b: int, ends: Sequence[int]) -> list[int]:
    return [{a: b, b: a}.get(node, node) for node in ends]


def _the_other(first: Ends, second: Ends, ends: Sequence[int]) -> Ends:
    return second if _bundle(ends) == first else first


def _classes(keyed: Iterable[tuple[_Key, int]]) -> dict[_Key, list[int]]:
    classes = defaultdict(list)
    for key, item in keyed:
        classes[key].append(item)
    return dict(classes)


def _partners(classes: Iterable[list[_Key]]) -> Iterator[tuple[_Key, _Key]]:
    for like in classes:
        for place, first in enumerate(like, start=1):
            yield from ((first, second) for second in like[place : place + _PARTNERS])
