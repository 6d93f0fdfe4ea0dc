"""The `auto` order of one block: search for as long as the work that it can save justifies.

Effort is counted in moves weighed, never read from a clock, so the result is repeatable.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import chain, islice
from typing import Any, NamedTuple

import networkx as nx

from polyrel._ordering.beam import TIE_BREAKS, BeamSearch, TieBreak
from polyrel._ordering.blocks import Part
from polyrel._ordering.cost import PRUNED_POWER, WHOLE_POWER, Estimate, estimate
from polyrel._ordering.distances import bisectors, distant_nodes, wavefront
from polyrel._ordering.frontiers import open_groups
from polyrel._ordering.skeleton import (
    Skeleton,
    as_skeleton,
    edges_in_order,
    junctions_at,
    shorten_chains,
    touched_by,
    with_group_nodes,
    with_nodes_halved,
)
from polyrel._problem.problem import Problem
from polyrel._runtime.compiler import can_compile
from polyrel._runtime.progress import report

# The allowance, in the seconds that the counted effort takes on a typical machine.
_SHARE_OF_WORK = 0.12
_LONGEST_SECONDS = 5.0
_HOPELESS_SECONDS = 1e4  # a whole diagram priced beyond this will be refused, and had best be soon
_BRIEF_SECONDS = 1.0
_PRUNED_SECONDS_PER_EDGE = 1.5e-4
_SECONDS_PER_BOUNDED_NODE = 1e-8

_SECONDS_PER_MOVE = 1e-6
_MOVES_PER_PRICED_EDGE = 5
_MOST_STARTS = 16
_WIDENING = 3
_PATIENCE = 3  # widenings in a row that may gain nothing
_REAL_GAIN = 0.9
_FEW_OPEN_GROUPS = 2

# A smaller or narrower diagram is built in less time than annealing would take.
_LEAST_ANNEALED_SECONDS = 2.0
_LEAST_ANNEALED_WIDTH = 20_000
_LEAST_ANNEALED_WITH_GROUPS = 1e6  # states in all
_SHARE_BEFORE_ANNEALING = 0.25
_SECONDS_PER_ANNEALED_EDGE = 3e-5  # in one round
_FIRST_ROUNDS = 4
_MOST_ROUNDS = 24
_LONG_JOB_SECONDS = 100.0  # worth all the rounds, even if the first ones gain nothing


class Aim(NamedTuple):
    """What an order is for. A pruned sweep gains less from a search than a whole diagram does."""

    pruned: bool = False
    bounded: bool = False  # numbers keep one length, where those of a polynomial grow
    hasty: int = 0  # if not 0: hardly search at all, and give up on a part of more edges than this
    uses: int = 1  # the work, as a multiple of building the diagram once


WHOLE = Aim()


def block_order(block: Part, problem: Problem, aim: Aim) -> list[int]:
    """The edges of a biconnected part, in the cheapest order found."""
    if len(block.edges) == 1 or 0 < aim.hasty < len(block.edges):  # most blocks are bridges
        return block.edges
    skeleton = shorten_chains(block.edges, problem.ends)
    if len(skeleton) == 2:
        return edges_in_order(skeleton, skeleton)
    return _Search(block, problem, skeleton, aim).run()


def around_groups(part: Part, problem: Problem, aim: Aim) -> list[int]:
    """The edges of any part in their present order, or in one that keeps fewer groups open."""
    if max(open_groups(problem, part.edges), default=0) <= _FEW_OPEN_GROUPS:
        return part.edges
    skeleton = with_group_nodes(part.edges, problem)
    islands: list[Any] = list(
        nx.connected_components(nx.from_dict_of_lists({n: [*near] for n, near in skeleton.items()}))
    )
    island_of = {node: number for number, nodes in enumerate(islands) for node in nodes}
    edges = defaultdict(list)
    for edge in part.edges:
        edges[island_of[problem.ends[edge][0]]].append(edge)
    order = []
    for number, own in edges.items():
        island = {node: skeleton[node] for node in sorted(islands[number])}
        order += _Search(part._replace(edges=own), problem, island, aim).run()
    return order


class _Search:
    """The best order so far, and the effort spent on it."""

    def __init__(self, block: Part, problem: Problem, skeleton: Skeleton, aim: Aim) -> None:
        self._block, self._problem, self._skeleton, self._aim = block, problem, skeleton, aim
        self._has_arcs = block.has_arcs(problem)
        self._has_groups = max(skeleton) >= len(problem.nodes)
        self._beam = BeamSearch(skeleton)
        self._priced_edges = 0
        self.best_order = block.edges
        self._best = self._estimate(block.edges)

    @property
    def worth_annealing(self) -> bool:
        affordable = self._seconds_per_round < _LONGEST_SECONDS
        dense = 2 * self._best.frontier > len(self._skeleton)  # there is no route to find
        # A beam sees little of the groups, so with them annealing pays much sooner.
        tangled = self._has_groups and self._best.kept_nodes > _LEAST_ANNEALED_WITH_GROUPS
        return affordable and not dense and (tangled or self._is_wide(self._best))

    def run(self) -> list[int]:
        if self._has_arcs and not self._has_groups:
            self.follow_arcs()
        if not (self._problem.perfect.isdisjoint(self._block.edges) or self._aim.hasty):
            self.keep_ties()
        self.grow()
        if self.worth_annealing and not self._aim.hasty and can_compile():
            self.anneal()
        return self.best_order

    def follow_arcs(self) -> None:
        """Greedy orders from a source, which count a node twice if arcs pass it both ways."""
        if halves := with_nodes_halved(self._block, self._problem.ends):
            start = next((s for s in self._block.sources if s in halves), min(halves))
            beam = BeamSearch(halves)
            self._consider(edges_in_order(halves, wavefront(halves, start)))
            for tie_break in TIE_BREAKS if self._moves < self._allowed_moves else ():
                self._consider(edges_in_order(halves, beam.order(start, 1, tie_break)))

    def keep_ties(self) -> None:
        """Orders whose frontiers are joined by perfect edges, so that they have fewer states."""
        whole = as_skeleton(self._block.edges, self._problem.ends)
        for nodes in bisectors(whole, sorted(self._block.anchors.intersection(whole))):
            self._consider(edges_in_order(whole, nodes))
            if self._moves > self._allowed_moves:
                return

    def grow(self) -> None:
        """Greedy orders grow from nodes far apart.

        The better starts are then tried again with ever wider beams, while the worse drop out.
        """
        prices: dict[tuple[int, TieBreak], float] = {}
        # An order that runs with the arcs has few entries.
        sources = set(self._block.sources if self._has_arcs else ())
        upstream = junctions_at(sources, self._skeleton, self._problem.ends) if sources else ()
        for start in islice(
            chain(islice(upstream, 1), distant_nodes(self._skeleton)), _MOST_STARTS
        ):
            self._consider_nodes(wavefront(self._skeleton, start))  # hard to beat on lattices
            for tie_break in TIE_BREAKS:
                prices[start, tie_break] = self._attempt(start, 1, tie_break)
            if self._moves > self._allowed_moves / 4:
                break
        moves_per_width = self._beam.effort / len(prices)

        rivals, width, idle_rounds = list(prices), 1, 0
        while idle_rounds < _PATIENCE:
            rivals = sorted(rivals, key=prices.__getitem__)[: max(3, len(rivals) // 3)]
            width *= _WIDENING
            before = self._price(self._best)
            for start, tie_break in rivals:
                if self._moves + width * moves_per_width > self._allowed_moves:
                    return
                prices[start, tie_break] = self._attempt(start, width, tie_break)
            gained = self._price(self._best) < _REAL_GAIN * before
            idle_rounds = 0 if gained else idle_rounds + 1

    def anneal(self) -> None:
        """A few rounds show whether annealing suits this network, and what more could save."""
        from polyrel._ordering.annealing import Annealer

        power = PRUNED_POWER if self._aim.pruned else WHOLE_POWER
        edges = self._block.edges
        annealer = Annealer(edges, [touched_by(edge, self._problem) for edge in edges], power)
        grown = self._best
        self._consider(annealer.order(_FIRST_ROUNDS))
        affordable = int(self._allowed_seconds / self._seconds_per_round)
        more = min(affordable, _MOST_ROUNDS) - _FIRST_ROUNDS
        if more > 1 and (self._best is not grown or self._best.seconds > _LONG_JOB_SECONDS):
            self._consider(annealer.order(more))

    @property
    def _seconds_per_round(self) -> float:
        return _SECONDS_PER_ANNEALED_EDGE * len(self._block.edges)

    @property
    def _allowed_seconds(self) -> float:
        if self._aim.hasty:
            return _SECONDS_PER_MOVE
        saving = _SHARE_OF_WORK * self._best.seconds
        if self._aim.bounded or self._aim.pruned:
            saving = min(saving, _SHARE_OF_WORK * _SECONDS_PER_BOUNDED_NODE * self._best.nodes)
        saving *= self._aim.uses
        if self._aim.pruned:
            usual = min(_PRUNED_SECONDS_PER_EDGE * len(self._block.edges), _LONGEST_SECONDS)
            return min(saving, usual)
        if self._best.seconds > _HOPELESS_SECONDS:
            return min(saving, _BRIEF_SECONDS)
        return min(saving, _LONGEST_SECONDS)

    @property
    def _allowed_moves(self) -> float:
        share = _SHARE_BEFORE_ANNEALING if self.worth_annealing else 1
        return share * self._allowed_seconds / _SECONDS_PER_MOVE

    @property
    def _moves(self) -> int:
        return self._beam.effort + _MOVES_PER_PRICED_EDGE * self._priced_edges

    def _attempt(self, start: int, width: int, tie_break: TieBreak) -> float:
        """Run one beam search and return the price of what it found."""
        return self._consider_nodes(self._beam.order(start, width, tie_break))

    def _consider_nodes(self, nodes: Iterable[int]) -> float:
        price = self._price(self._consider(edges_in_order(self._skeleton, nodes)))
        report("Ordering", min(self._moves, self._allowed_moves), self._allowed_moves)
        return price

    def _consider(self, order: list[int]) -> Estimate:
        """Price an order in its better direction, and keep it if it is the best."""
        found = self._estimate(order)
        # Both directions have the same frontiers, but not the same partitions of them.
        if self._has_arcs or not (self._aim.pruned and self._is_wide(found)):
            backwards = self._estimate(order[::-1])
            if (self._price(backwards), order[-1]) < (self._price(found), order[0]):
                found, order = backwards, order[::-1]
        if self._price(found) < self._price(self._best):
            self._best, self.best_order = found, order
        return found

    def _estimate(self, order: list[int]) -> Estimate:
        self._priced_edges += len(order) * (1 + self._has_arcs)  # their price has twice the terms
        return estimate(self._block._replace(edges=order), self._problem)

    def _price(self, cost: Estimate) -> float:
        return cost.kept_nodes if self._aim.pruned else cost.seconds

    def _is_wide(self, cost: Estimate) -> bool:
        width = cost.nodes / len(self._block.edges)
        return cost.seconds > _LEAST_ANNEALED_SECONDS and width > _LEAST_ANNEALED_WIDTH
