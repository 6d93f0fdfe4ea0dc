"""From a network with devices to one with groups, and from that one's answers back.

A component is up, tripped and isolated for the shares u, t and r of the time. Its segment lies
within its zone, so that is the same as two independent events: the zone is spared with 1 - t, and
the segment with u / (1 - t). All the events that take down the same things multiply into one
*outage group*, and the groups are the only things that fail in the new network.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from math import prod
from typing import Any, NamedTuple

from gmpy2 import mpq

from polyrel._criteria.criterion import Shortcut
from polyrel._problem.devices import Protection
from polyrel._problem.footprints import Footprint, isolated_footprints, tripped_footprints
from polyrel._problem.probabilities import Probabilities
from polyrel._problem.problem import Group, Problem
from polyrel._problem.values import Value, as_sympy, exact_value


class _Event(NamedTuple):
    """One of a component's two events, and how much of its group's importance is the component's.

    Both weights are still to be multiplied by the probability that the rest of the group is spared.
    """

    spared: Value
    when_down: Value  # for the loss with the component down, less that with it up
    at_failure: Value  # for the loss that begins just as it fails


@dataclass(frozen=True)
class Faults:
    """A problem without devices that has the same outages. Nodes and edges keep their numbers."""

    protection: Protection  # of the network as it was given
    problem: Problem
    probabilities: Probabilities
    frequencies: list[Value] | None  # times each importance, they sum to the frequency of losses
    merged: list[int]  # for each node, the one that stands for it
    _scales: dict[int, Value]  # long numbers, which are common to all of a group's terms
    _terms: list[list[tuple[int, Value]]]  # of each component's importance: a group and a factor

    @classmethod
    def of(
        cls,
        protection: Protection,
        probabilities: Probabilities,
        frequencies: Sequence[Value] | None,
        tripping: Sequence[Value],
    ) -> "Faults":
        """`tripping` has the share of each component's repair for which it is tripped."""
        merged = _merged(protection)
        symbolic = probabilities.symbolic or not all(isinstance(x, mpq) for x in tripping)
        number = as_sympy if symbolic else mpq
        segments = isolated_footprints(protection, merged)
        zones = tripped_footprints(protection, merged) if any(tripping) else segments
        events: dict[Footprint, list[tuple[int, _Event]]] = defaultdict(list)
        split = cache(split_events)
        for component, (zone, segment) in enumerate(zip(zones, segments, strict=True)):
            share = tripping[component] if zone != segment else mpq(0)
            pair = split(number(probabilities.values[component]), number(share), symbolic)
            for footprint, event in zip((zone, segment), pair, strict=True):
                if event:
                    events[footprint].append((component, event))

        spared = {key: prod(event.spared for _, event in own) for key, own in events.items()}
        problem, numbers = _grouped(protection.problem, merged, spared)
        values: list[Value] = [mpq(1)] * problem.component_count
        rates: list[Value] = [mpq(0)] * problem.component_count
        scales: dict[int, Value] = {}
        terms: list[list[tuple[int, Value]]] = [[] for _ in segments]
        for footprint, own in events.items():
            group = numbers[footprint]
            values[group] = exact_value(spared[footprint])
            scale, rests = _without_each([event.spared for _, event in own])
            if symbolic:  # here the quotients cancel, which they would not after a sum
                scale, rests = number(mpq(1)), [scale * rest for rest in rests]
            scales[group], rate = scale, 0 * scale
            for (component, event), rest in zip(own, rests, strict=True):
                terms[component].append((group, event.when_down * rest))
                if frequencies is not None:
                    rate += number(frequencies[component]) * event.at_failure * rest
            rates[group] = exact_value(scale * rate)
        found = Probabilities(values, problem.failing, symbolic, len(problem.groups))
        timed = None if frequencies is None else rates
        return cls(protection, problem, found, timed, merged, scales, terms)

    @property
    def idle_edges(self) -> frozenset[int]:
        """Those that are down only with a node or a group, and so need no variable."""
        return frozenset(range(len(self.problem.edges))).difference(self._scales)

    def pooled(self, amounts: Sequence[mpq]) -> list[mpq]:
        """Each node's amount, given to the node that stands for it."""
        found = [mpq(0)] * len(amounts)
        for node, amount in zip(self.merged, amounts, strict=True):
            found[node] += amount
        return found

    def by_component(self, differences: Sequence[Any]) -> list[Any]:
        """From a loss with each group down less that with it up, the same for what really fails.

        The differences may be numbers, formulas or bounds.
        """
        scaled = {group: differences[group] * scale for group, scale in self._scales.items()}
        products = ([scaled[group] * factor for group, factor in own] for own in self._terms)
        return [sum(rest, first) for first, *rest in products]


def _merged(protection: Protection) -> list[int]:
    """A segment is up or down as a whole, so for plain connectivity it can be one node."""
    problem = protection.problem
    if problem.directed or not (
        problem.allows(Shortcut.MINORS) and problem.allows(Shortcut.ESSENTIAL)
    ):
        return list(range(len(problem.nodes)))
    firsts: dict[int, int] = {}
    return [firsts.setdefault(part, node) for node, part in enumerate(protection.segments.of_node)]


def split_events(up: Value, tripping: Value, symbolic: bool) -> tuple[_Event | None, _Event]:
    """The events of the zone, if it is ever tripped, and of the segment."""
    one, zero = up**0, up * 0
    if not tripping:
        return None, _Event(up, one, one)
    untripped = 1 - tripping * (1 - up)
    if not untripped:  # it is tripped all the time
        return _Event(zero, one, one), _Event(one, zero, zero)
    spared = up / untripped
    zone = [untripped, tripping, one]
    segment = [spared, (1 - tripping * spared) / untripped, (1 - spared) / untripped]
    if symbolic:
        zone, segment = ([each.factor() for each in own] for own in (zone, segment))
    return _Event(*zone), _Event(*segment)


def _without_each(factors: list[Value]) -> tuple[Value, list[Value]]:
    """A number, and what it takes to make it the product of all the factors but each in turn."""
    zeros = sum(not factor for factor in factors)
    one = factors[0] ** 0
    rests = [one / x if not zeros else one * int(zeros == 1 and not x) for x in factors]
    return prod(filter(None, factors), start=one), rests


def _grouped(
    problem: Problem, merged: list[int], spared: dict[Footprint, Value]
) -> tuple[Problem, dict[Footprint, int]]:
    """The new problem, and each footprint's number as a component: an edge, a node or a group."""
    numbers: dict[Footprint, int] = {}
    alone: dict[int, Footprint] = {}
    groups: dict[Footprint, Group] = {}
    for footprint, p in spared.items():
        nodes, edges = (tuple(sorted(members)) for members in footprint)
        if len(nodes) + len(edges) != 1:
            groups[footprint] = Group(footprint, edges, nodes, exact_value(p))
        elif edges:
            numbers[footprint] = edges[0]
        else:
            alone[nodes[0]] = footprint
    failing = tuple(sorted(alone))
    causes = [*(alone[node] for node in failing), *groups]
    numbers |= {footprint: n for n, footprint in enumerate(causes, start=len(problem.edges))}
    new = replace(
        problem,
        ends=tuple((merged[u], merged[v]) for u, v in problem.ends),
        terminals=tuple(dict.fromkeys(merged[node] for node in problem.terminals)),
        sources=tuple(dict.fromkeys(merged[node] for node in problem.sources)),
        failing=failing,
        groups=tuple(groups.values()),
    )
    return new, numbers
