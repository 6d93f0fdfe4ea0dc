"""From a failure to one that no smaller or plainer network shares."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from polyrel._checking.case import Case
from polyrel._checking.judge import Outcome
from polyrel._checking.supports import Supports
from polyrel._runtime.progress import report

_PLAIN = (0.5, 0.75, 0.9)  # the plainest first
_MOST_TRIES = 2000


def shrink(failure: Outcome, supports: Supports, run: Callable[[Case], Outcome]) -> Outcome:
    """Take the first simpler case that fails in the same way, until there is none."""
    tried: set[Case] = set()
    while True:
        for case in filter(supports._admits, _simpler(failure.case)):
            if case not in tried and len(tried) < _MOST_TRIES:
                report("Shrinking")
                tried.add(case)
                if (outcome := run(case)).verdict == failure.verdict:
                    failure = outcome
                    break
        else:
            return failure


def _simpler(case: Case) -> Iterator[Case]:
    links, nodes = case.links, range(case.nodes)
    for node in nodes:
        yield _without(
            replace(case, links=tuple(x for x in links if node not in x[:2])), node, None
        )
    for index, (u, v, _) in enumerate(links):
        rest = replace(case, links=links[:index] + links[index + 1 :])
        yield rest
        if u != v:
            merged = _without(rest, max(u, v), min(u, v))
            yield merged
            yield replace(merged, links=tuple({x[:2]: x for x in merged.links}.values()))
    for node in case.terminals:
        yield replace(case, terminals=tuple(n for n in case.terminals if n != node))
    for node in case.sources if case.sources and len(case.sources) > 1 else ():
        yield replace(case, sources=tuple(n for n in case.sources or () if n != node))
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


def _without(case: Case, gone: int, heir: int | None) -> Case:
    """One node fewer. Its links and roles pass to a lower `heir`, if it has one."""
    numbers = {node: node - (node > gone) for node in range(case.nodes) if node != gone}
    if heir is not None:
        numbers[gone] = heir

    def renumbered(nodes: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(dict.fromkeys(numbers[node] for node in nodes if node in numbers))

    links = ((numbers[u], numbers[v], p) for u, v, p in case.links)
    return replace(
        case,
        nodes=case.nodes - 1,
        links=tuple((u, v, p) if case.directed else (min(u, v), max(u, v), p) for u, v, p in links),
        terminals=renumbered(case.terminals),
        sources=case.sources and (renumbered(case.sources) or (0,)),
        node_p=case.node_p and case.node_p[:gone] + case.node_p[gone + 1 :],
    )
