"""Choices in a network with devices, where a new link can do harm.

A link with no breaker joins the zones at its ends, and its own faults trip them. So each choice has
its own outage groups, and its loss comes from those. The floors come from one *gentler* network, in
which no choice ever has more down than it truly would: every link that comes or goes, and is no
tie, has breakers at both ends. If that changes nothing, the gentler network is the true one.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from gmpy2 import mpq

from polyrel._design.choices import Choice, Choices, LossProblem
from polyrel._design.listing import Listing
from polyrel._ordering.supply_order import supplied_nodes
from polyrel._problem.devices import Device, Protection
from polyrel._problem.faults import Faults, split_events
from polyrel._problem.footprints import isolated_footprints, tripped_footprints
from polyrel._problem.probabilities import Probabilities
from polyrel._problem.problem import Group


class Protected(NamedTuple):
    """A network with devices. `tripping` is the share of each component's repair."""

    network: LossProblem
    devices: Sequence[Device]
    tripping: Sequence[mpq]

    @property
    def protection(self) -> Protection:
        return Protection(self.network.problem, tuple(self.devices))

    def with_links(self, kept: Sequence[int]) -> "Protected":
        numbers = {link: number for number, link in enumerate(kept)}
        devices = [d._replace(edge=numbers[d.edge]) for d in self.devices if d.edge in numbers]
        causes = self.tripping[len(self.network.problem.edges) :]
        tripping = [*(self.tripping[link] for link in kept), *causes]
        return Protected(self.network.with_links(kept), devices, tripping)

    def with_breakers(self, links: set[int]) -> "Protected":
        """At both ends of these links, which are then no ties."""
        ends = self.network.problem.ends
        added = [Device(link, node, "breaker") for link in sorted(links) for node in ends[link]]
        return self._replace(devices=[*(d for d in self.devices if d.edge not in links), *added])

    def as_groups(self) -> tuple[LossProblem, Faults]:
        problem, values, demand = self.network
        p = Probabilities(list(values), problem.failing, False, len(problem.groups))
        faults = Faults.of(self.protection, p, None, self.tripping)
        pooled = None if demand is None else faults.pooled(demand)
        return LossProblem(faults.problem, faults.probabilities.values, pooled), faults


@dataclass(frozen=True, kw_only=True)
class ProtectedChoices(Choices):
    """`whole` and `changes` are those of the gentler network."""

    listing: Listing
    protected: Protected

    def network(self, choice: Choice) -> LossProblem:
        absent = (
            each.replaced if position in choice else each.link
            for position, each in enumerate(self.listing.candidates)
        )
        links = set(range(len(self.listing.network.problem.edges))).difference(absent)
        return self.protected.with_links(sorted(links)).as_groups()[0]


def protected_choices(
    listing: Listing, devices: Sequence[Device], tripping: Sequence[mpq]
) -> ProtectedChoices:
    true = Protected(listing.network, devices, tripping)
    candidates, kept = listing.candidates, listing.without_upgrades()
    numbers = {link: number for number, link in enumerate(kept)}
    gentle, faithful = _gentler(true, listing)
    # A link that can be upgraded keeps its two events apart, so that an upgrade can change them.
    upgraded = sorted({c.replaced for c in candidates if c.in_place and c.replaced is not None})
    perfect = gentle.network.changed((link, mpq(1)) for link in upgraded)
    gentle = gentle._replace(network=perfect).with_links(kept)
    whole, faults = gentle.as_groups()
    segments = isolated_footprints(gentle.protection, faults.merged)
    zones = tripped_footprints(gentle.protection, faults.merged) if any(tripping) else segments
    groups, values = list(whole.problem.groups), list(whole.probabilities)
    events: dict[int | None, list[int]] = {}
    for old in upgraded:
        events[old] = [len(values), len(values) + 1]
        for footprints, p in zip((zones, segments), _spared(true, old), strict=True):
            nodes, edges = map(tuple, map(sorted, footprints[numbers[old]]))
            groups.append(Group(len(values), edges, nodes, p))
            values.append(p)

    changes: list[dict[int, mpq]] = []
    for link, _, replaced, in_place in candidates:
        if in_place:
            changes.append(dict(zip(events[replaced], _spared(true, link), strict=True)))
        else:
            gone = {} if replaced is None else {numbers[replaced]: mpq(0)}
            changes.append(gone | {numbers[link]: values[numbers[link]]})
            values[numbers[link]] = mpq(0)
    whole = LossProblem(replace(whole.problem, groups=tuple(groups)), values, whole.demand)
    return ProtectedChoices(
        whole, changes, **listing.terms(), faithful=faithful, listing=listing, protected=true
    )


def _gentler(true: Protected, listing: Listing) -> tuple[Protected, bool]:
    """And whether it has the true loss of every choice.

    With more links, fewer ties wait for a tripped zone, so those that wait with every link there
    truly do. That fails if some choice leaves the end of a tie unfed; then no tie waits.
    """
    problem, ties, trips = true.network.problem, true.protection.ties, any(true.tripping)
    others = [each for each in listing.candidates if not each.in_place]
    passing = {link for each in others for link in (each.link, each.replaced) if link is not None}
    passing -= ties
    enough = {"breaker"} if trips else {"breaker", "switch"}
    guarded = {(edge, node) for edge, node, kind in true.devices if kind in enough}
    faithful = all((link, node) in guarded for link in passing for node in problem.ends[link])
    if not (trips and ties and passing):
        return true.with_breakers(passing), faithful
    coming = passing.union(each.link for each in listing.candidates)
    ever = supplied_nodes(problem, lambda each: each not in ties)
    always = supplied_nodes(problem, lambda each: each not in ties and each not in coming)
    unsure = any((ever - always).intersection(problem.ends[tie]) for tie in ties)
    return true.with_breakers(passing | ties if unsure else passing), False


def _spared(true: Protected, link: int) -> list[mpq]:
    """The chances that its zone is spared, and its segment."""
    zone, segment = split_events(true.network.probabilities[link], true.tripping[link], False)
    return [zone.spared if zone else mpq(1), segment.spared]
