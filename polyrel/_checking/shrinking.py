"""From a failure to one that no smaller or plainer network shares."""

import time
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import replace

import networkx as nx

from polyrel._checking.case import Case, Group
from polyrel._checking.judge import Outcome
from polyrel._checking.supports import Supports
from polyrel._runtime.progress import report

_PLAIN = (0.5, 0.75, 0.9)  # the plainest first
_MOST_TRIES = 2000
_TRIES_OF_ONE_SIZE = 3  # in each of two ways

# From a case, and the seconds that bounds on its truth may take; or None, if it has an exact value.
Run = Callable[[Case, float | None], Outcome]


def shrink(failure: Outcome, supports: Supports, run: Run, time_limit: float) -> Outcome:
    """Take the first simpler case that fails in the same way, until there is none.

    A large one first loses whole regions, for as long as the `time_limit` allows.
    """
    deadline, size = time.monotonic() + time_limit, len(failure.case.links) // 2
    while size and not failure.case._printable:
        for case in filter(supports._admits, _without_regions(failure.case, size)):
            if (seconds := deadline - time.monotonic()) <= 0:
                return failure
            report("Shrinking")
            if (outcome := run(case, seconds)).verdict == failure.verdict:
                failure, size = outcome, min(size, len(case.links) // 2)
                break
        else:
            size //= 2
    return _finely(failure, supports, run) if failure.case._printable else failure


def _finely(failure: Outcome, supports: Supports, run: Run) -> Outcome:
    tried: set[Case] = set()
    while True:
        for case in filter(supports._admits, _simpler(failure.case)):
            if case not in tried and len(tried) < _MOST_TRIES:
                report("Shrinking")
                tried.add(case)
                if (outcome := run(case, None)).verdict == failure.verdict:
                    failure = outcome
                    break
        else:
            return failure


def _without_regions(case: Case, size: int) -> Iterator[Case]:
    """Cases with about so many links fewer, and nothing cut off that was not.

    Along a search tree, some nodes are merged into their parents, or some other links are deleted.
    """
    graph = nx.Graph(link[:2] for link in case.links)
    graph.add_nodes_from(range(case.nodes))
    parents: dict[int, int | None] = {}
    for root in (*(case.sources or case.terminals)[:1], *graph):
        if root not in parents:
            parents[root] = None
            parents.update((child, parent) for parent, child in nx.bfs_edges(graph, root))
    ranks = {node: rank for rank, node in enumerate(parents)}
    spare = [at for at, (u, v, _) in enumerate(case.links) if parents[u] != v and parents[v] != u]
    spare.sort(key=lambda at: ranks[case.links[at][0]])
    for region in _spread(list(parents)[1:], max(1, size * case.nodes // len(case.links))):
        heirs: dict[int, int | None] = {}
        for node in region:  # a parent comes before its children
            heirs[node] = None if (parent := parents[node]) is None else heirs.get(parent, parent)
        yield _smaller(case, heirs=heirs, simple=True)
    yield from (_smaller(case, {*links}) for links in _spread(spare, size))


def _spread(items: Sequence[int], size: int) -> Iterator[Sequence[int]]:
    """A few runs of so many items, from the last to the first."""
    last, steps = len(items) - size, _TRIES_OF_ONE_SIZE - 1
    starts = dict.fromkeys(last * step // steps for step in range(steps, -1, -1))
    return (items[start : start + size] for start in starts if last >= 0)


def _simpler(case: Case) -> Iterator[Case]:
    links, groups = case.links, case.groups or ()
    yield from (_smaller(case, heirs={node: None}) for node in range(case.nodes))
    for index, (u, v, _) in enumerate(links):
        yield _smaller(case, {index})
        for simple in (False, True) if u != v else ():
            yield _smaller(case, {index}, {max(u, v): min(u, v)}, simple)
    for node in case.terminals if case.question != "supply" else ():
        yield _fitted(replace(case, terminals=tuple(n for n in case.terminals if n != node)))
    for node in case.sources if case.sources and len(case.sources) > 1 else ():
        yield replace(case, sources=tuple(n for n in case.sources or () if n != node))
    for index, group in enumerate(groups):
        others = [group._replace(p=plainer) for plainer in _plainer(group.p, _PLAIN)]
        others += [
            group._replace(edges=tuple(e for e in group.edges if e != x)) for x in group.edges
        ]
        for own in ((), *zip(others)):
            yield replace(case, groups=(*groups[:index], *own, *groups[index + 1 :]))
    if (case.max_hops or 0) > 1:
        yield replace(case, max_hops=(case.max_hops or 0) - 1)
    for node, value in enumerate(case.node_p or ()):
        for plainer in _plainer(value, (1.0, *_PLAIN)):
            values = case.node_p or ()
            yield replace(case, node_p=(*values[:node], plainer, *values[node + 1 :]))
    for plainer in min((_plainer(p, _PLAIN) for _, _, p in links), key=len):
        yield replace(case, links=tuple((u, v, plainer) for u, v, _ in links))
    for index, (u, v, p) in enumerate(links):
        for plainer in _plainer(p, _PLAIN):
            yield replace(case, links=(*links[:index], (u, v, plainer), *links[index + 1 :]))


def _plainer(value: float, ranking: tuple[float, ...]) -> tuple[float, ...]:
    return ranking[: ranking.index(value)] if value in ranking else ranking


def _smaller(
    case: Case,
    deleted: Container[int] = (),
    heirs: Mapping[int, int | None] | None = None,
    simple: bool = False,
) -> Case:
    """Without some links, and some nodes. A node's links and roles pass to its heir, if it has one.

    If it is to be `simple`, the loops and parallel links that this makes are left out.
    """
    heirs = heirs or {}
    kept = [node for node in range(case.nodes) if node not in heirs]
    numbers = {node: number for number, node in enumerate(kept)}
    numbers |= {node: numbers[heir] for node, heir in heirs.items() if heir is not None}
    links: dict[object, tuple[int, tuple[int, int, float]]] = {}
    for index, (tail, head, p) in enumerate(case.links):
        if index not in deleted and tail in numbers and head in numbers:
            u, v = numbers[tail], numbers[head]
            u, v = (u, v) if case.directed else (min(u, v), max(u, v))
            if not (simple and u == v and tail != head):
                links[(u, v) if simple else index] = index, (u, v, p)
    places = {index: place for place, (index, _) in enumerate(links.values())}

    def renumbered(members: tuple[int, ...], new: Mapping[int, int] = numbers) -> tuple[int, ...]:
        return tuple(dict.fromkeys(new[each] for each in members if each in new))

    groups = (
        Group(renumbered(edges, places), renumbered(nodes), p)
        for edges, nodes, p in case.groups or ()
    )
    smaller = replace(
        case,
        nodes=len(kept),
        links=tuple(link for _, link in links.values()),
        terminals=renumbered(case.terminals),
        sources=case.sources and (renumbered(case.sources) or (0,)),
        node_p=case.node_p and tuple(case.node_p[node] for node in kept),
        groups=case.groups and tuple(groups),
    )
    return _fitted(smaller)


def _fitted(case: Case) -> Case:
    return replace(case, at_least=case.at_least and min(case.at_least, len(case.terminals)))
