"""From a part of a plan to its schedule. Whole diagrams and sweeps both start here."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from polyrel._criteria.any_of import AnyOf
from polyrel._criteria.criterion import Network, Shortcut
from polyrel._ordering.blocks import Part
from polyrel._ordering.reach import works_if
from polyrel._problem.problem import Problem
from polyrel._sweeps.gates import Scheduled
from polyrel._sweeps.part_links import SOURCE, PartLinks, needs_no_source, stand_in, witness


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
    edge = part.edges[0] if is_bridge else None
    return edge is not None and not (problem.edge_causes[edge] or edge in problem.perfect)


def schedule_of(problem: Problem, part: Part, listed: PartLinks) -> Scheduled:
    """The schedule of "the part works, given that the essential components do"."""
    links, ends, two_way, first_ports = listed
    pooled, criterion = problem.pooled_sources, problem.acting_criterion
    sources = problem.sources[:1] if part.sources[0] in pooled else part.sources
    directed = part.has_arcs(problem)
    if needs_no_source(problem):
        alone = Network(ends, False, part.terminals, (), first_ports=first_ports)
        return Scheduled(criterion.schedule(alone), links)

    def network(own: tuple[int, ...]) -> Network:
        serving = part.terminals.intersection(pooled or own)
        terminals = part.terminals - serving
        if not problem.monotone:
            tied = [
                (own[0], stand_in(problem, v) if v in own else v) if u == SOURCE else (u, v)
                for u, v in ends
            ]
            return Network(tied, directed, terminals | {witness(problem)}, own, two_way)
        if not problem.allows(Shortcut.ESSENTIAL):
            terminals = terminals.union(stand_in(problem, node) for node in serving)
        return Network(ends, directed, terminals, own, two_way)

    if len(sources) == 1:
        return Scheduled(criterion.schedule(network(sources)), links)
    if problem.allows(Shortcut.SOURCES):
        together = Network(ends, directed, part.terminals, sources, two_way)
        return Scheduled(criterion.schedule(together), links)
    if problem.monotone:
        sources = tuple(
            s for s in sources if works_if(replace(problem, sources=(s,)), lambda _: True)
        )
    return Scheduled(AnyOf([criterion.schedule(network((s,))) for s in sources]), links)
