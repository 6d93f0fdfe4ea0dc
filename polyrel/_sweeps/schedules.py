"""From a part of a plan to its schedule. Whole diagrams and sweeps both start here."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import replace
from typing import NamedTuple

from polyrel._criteria.any_of import AnyOf
from polyrel._criteria.criterion import Ends, Network, Shortcut
from polyrel._ordering.blocks import Part
from polyrel._ordering.reach import works_if
from polyrel._problem.problem import Problem
from polyrel._sweeps.gates import Link, Scheduled, deciding_components


class PartLinks(NamedTuple):
    """The links of a part's schedule, in order."""

    links: Sequence[Link]
    ends: Sequence[Ends]

    @classmethod
    def of(cls, problem: Problem, part: Part, essential: Set[int]) -> "PartLinks":
        both = list(_links(problem, part, essential))
        return cls([link for link, _ in both], [ends for _, ends in both])

    @property
    def components(self) -> list[int]:
        """The components that the part's levels decide, in order."""
        return deciding_components(self.links)


def essential_components(problem: Problem, parts: Iterable[Part]) -> set[int]:
    """Nodes and groups whose loss alone is failure, so that no state need remember them.

    A plan leaves no other kind to be shared by two of its parts.
    """
    if not problem.allows(Shortcut.ESSENTIAL):
        return set()
    needed = set(problem.terminals)
    parts_touched: Counter[int] = Counter()
    for part in parts:
        needed |= part.needed
        parts_touched.update({c for edge in part.edges for c in problem.edge_causes[edge]})
    shared = {cause for cause, count in parts_touched.items() if count > 1}
    return shared.union(*(problem.node_causes[node] for node in needed))


def is_plain_bridge(problem: Problem, part: Part) -> bool:
    """Whether the part works just when its one edge does. Most parts of a real network do."""
    is_bridge = len(part.edges) == 1 and problem.allows(Shortcut.BRIDGES)
    return is_bridge and not problem.edge_causes[part.edges[0]]


def schedule_of(problem: Problem, part: Part, listed: PartLinks) -> Scheduled:
    """The schedule of "the part works, given that the essential components do"."""
    links, ends = listed
    pooled, criterion = problem.pooled_sources, problem.criterion
    sources = problem.sources[:1] if part.sources[0] in pooled else part.sources
    directed = part.has_arcs(problem)
    two_way = frozenset(at for at, link in enumerate(links) if link.component in part.two_way)

    def network(own: tuple[int, ...]) -> Network:
        serving = part.terminals.intersection(pooled or own)
        terminals = part.terminals - serving
        if not problem.allows(Shortcut.ESSENTIAL):
            terminals = terminals.union(_stand_in(problem, node) for node in serving)
        return Network(ends, directed, terminals, own, two_way)

    if len(sources) == 1:
        return Scheduled(criterion.schedule(network(sources)), links)
    if problem.allows(Shortcut.SOURCES):
        together = Network(ends, directed, part.terminals, sources, two_way)
        return Scheduled(criterion.schedule(together), links)
    viable = (s for s in sources if works_if(replace(problem, sources=(s,)), lambda _: True))
    return Scheduled(AnyOf([criterion.schedule(network((s,))) for s in viable]), links)


def _links(problem: Problem, part: Part, essential: Set[int]) -> Iterator[tuple[Link, Ends]]:
    """The part's edges, with the causes that a state must remember.

    A terminal that is a source counts while it is up. Unless it is essential, a node stands in
    for it, at the end of a perfect link which its causes disable.
    """
    waiting = set() if problem.allows(Shortcut.ESSENTIAL) else {*part.sources} & part.terminals

    def stand_in(node: int) -> tuple[Link, Ends]:
        waiting.remove(node)
        source = problem.sources[0] if problem.pooled_sources else node
        return Link(None, problem.node_causes[node]), (source, _stand_in(problem, node))

    for edge in part.edges:
        if waiting:
            yield from (stand_in(node) for node in problem.ends[edge] if node in waiting)
        if causes := problem.edge_causes[edge]:
            causes = tuple(cause for cause in causes if cause not in essential)
        yield Link(edge, causes), problem.grounded_ends[edge]
    yield from map(stand_in, sorted(waiting))


def _stand_in(problem: Problem, node: int) -> int:
    return len(problem.nodes) + node
