"""The links that a part's rule decides, in order, each with the causes that can disable it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from itertools import pairwise
from typing import NamedTuple

from polyrel._criteria.criterion import Ends, Shortcut
from polyrel._ordering.blocks import Part
from polyrel._problem.problem import Problem
from polyrel._sweeps.gates import Link, deciding_components

SOURCE = -1  # at the end of a link: whichever source the schedule is for

_LEAST_WAIT, _MOST_PORTS = 12, 4  # in edges; beyond these, ports cost more than they save

_Listed = tuple[Link, Ends, bool]  # the last says whether an arc stands for a link


class PartLinks(NamedTuple):
    """The links of a part's schedule, in order."""

    links: Sequence[Link]
    ends: Sequence[Ends]
    two_way: frozenset[int]  # by position
    first_ports: Mapping[int, int]  # for each of a node's later ports

    @classmethod
    def of(
        cls, problem: Problem, part: Part, essential: Set[int], pruned: bool = False
    ) -> "PartLinks":
        ports = _ports(problem, part) if pruned and needs_no_source(problem) else {}
        first = {port: min(own.values()) for own in ports.values() for port in own.values()}
        later = {port: other for port, other in first.items() if port != other}
        listed = list(_links(problem, part, essential, ports))
        two_way = frozenset(at for at, each in enumerate(listed) if each[2])
        return cls([each[0] for each in listed], [each[1] for each in listed], two_way, later)

    @property
    def components(self) -> list[int]:
        """The components that the part's levels decide, in order."""
        return deciding_components(self.links)


def _links(
    problem: Problem, part: Part, essential: Set[int], ports: Mapping[int, dict[int, int]]
) -> Iterator[_Listed]:
    """The part's edges, with the causes that a state must remember.

    Some nodes need perfect links of their own, which come before their first edge.
    """
    added = _for_sources(problem, part) if problem.monotone else _for_survivors(problem, part)
    for node, own in ports.items():
        joining = Link(None, problem.node_causes[node])
        added.setdefault(node, []).extend(
            (joining, (p, node), False) for p in reversed(own.values())
        )
    last_edges, seen = _last_edges(problem, part), set[int]()
    for edge in part.edges:
        ends, causes = problem.grounded_ends[edge], problem.edge_causes[edge]
        touched: Sequence[int] = problem.ends[edge]
        for node, other in (ends, ends[::-1]) if ports else ():
            if edge in ports.get(node, ()):
                ends, touched = (other, ports[node][edge]), [other]
        # Ports leave their slots first, since a terminal is marked in the slot that it will get.
        for node in sorted(touched, key=lambda node: node not in ports) if added else ():
            seen.update(problem.node_causes[node] if node in added else ())
            yield from added.pop(node, ())
        if causes:
            needed = set(problem.own_groups.get(edge, ()))
            for node in touched:
                own_causes = set(problem.node_causes[node])
                needed |= own_causes - seen if last_edges.get(node) == edge else own_causes
            causes = tuple(each for each in causes if each in needed and each not in essential)
            seen.update(causes)
        yield Link(None if edge in problem.perfect else edge, causes), ends, edge in part.two_way
    for node in sorted(added):
        yield from added[node]
        if needs_no_source(problem):  # a terminal is marked on its way into the frontier
            yield Link(None), (node, stand_in(problem, node)), False


def _ports(problem: Problem, part: Part) -> dict[int, dict[int, int]]:
    """For some nodes that can be down: a node of its own, a *port*, for each of their first edges.

    Such a node is decided only after its longest wait in the frontier, and its ports are joined to
    it if it is up. Till then a state holds the pieces that they touch. That takes more states in
    all, but few heavy ones: one failure among those edges or their far ends leaves no trace.
    """
    places = defaultdict(list)
    for at, edge in enumerate(part.edges):
        for node in problem.ends[edge]:
            places[node].append(at)
    ports, taken = {}, set[int]()
    for node, own in places.items():
        waits = [later - at for at, later in pairwise(own)] or [0]
        early = own[: 1 + waits.index(max(waits))]
        pays = problem.node_causes[node] and max(waits) >= _LEAST_WAIT and taken.isdisjoint(early)
        if pays and 1 < len(early) <= _MOST_PORTS:
            ports[node] = {part.edges[at]: witness(problem) + 1 + at for at in early}
            taken.update(early)
    return ports


def _last_edges(problem: Problem, part: Part) -> dict[int, int]:
    """For each node that is of no account once it is down, the last of its edges.

    If all its others are disabled, that one leads to a dead end. It need not be disabled too, so
    states forget one edge sooner that the node is down, and those that differ in no more merge.
    """
    if not ((problem.failing or problem.groups) and problem.allows(Shortcut.DEAD_ENDS)):
        return {}
    anchors = frozenset() if needs_no_source(problem) else part.anchors | problem.pooled_sources
    return {node: edge for edge in part.edges for node in problem.ends[edge] if node not in anchors}


def _for_sources(problem: Problem, part: Part) -> dict[int, list[_Listed]]:
    """A terminal that is a source counts while it is up. Unless it is essential, a node stands in
    for it, at the end of a perfect link which its causes disable.
    """
    if problem.allows(Shortcut.ESSENTIAL):
        return {}
    ground = problem.sources[0] if problem.pooled_sources else None
    return {
        node: [(Link(None, problem.node_causes[node]), ends, False)]
        for node in part.terminals.intersection(part.sources)
        for ends in [(node if ground is None else ground, stand_in(problem, node))]
    }


def _for_survivors(problem: Problem, part: Part) -> dict[int, list[_Listed]]:
    """The links by which a rule learns which terminals are up.

    Without sources, each has a loop. With them, each is tied to the source while it is down, so
    that it counts as reached; and while it is up, so is a *witness*, which must be reached too.
    """
    causes = {node: problem.node_causes[node] for node in sorted(part.terminals)}
    if needs_no_source(problem):
        return {node: [(Link(None, own), (node, node), False)] for node, own in causes.items()}
    vouching = [node for node, own in causes.items() if not own][:1] or causes
    added: dict[int, list[_Listed]] = {node: [] for node in causes}
    for node in vouching:
        added[node].append((Link(None, causes[node]), (SOURCE, witness(problem)), True))
    for node in causes.keys() - problem.serving_sources:
        added[node].append((Link(None, causes[node], inverted=True), (SOURCE, node), True))
    return added


def needs_no_source(problem: Problem) -> bool:
    """Whether the survivors need only be joined to each other."""
    return not problem.monotone and problem.is_symmetric


def stand_in(problem: Problem, node: int) -> int:
    return len(problem.nodes) + node


def witness(problem: Problem) -> int:
    return 2 * len(problem.nodes)
