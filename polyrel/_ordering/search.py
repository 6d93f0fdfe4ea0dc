"""The `auto` order of one block: search for as long as the work that it can save justifies.

Effort is counted in moves weighed, never read from a clock, so the result is repeatable.
"""

from collections.abc import Iterable
from itertools import islice

from polyrel._ordering.beam import TIE_BREAKS, BeamSearch, TieBreak
from polyrel._ordering.blocks import Part
from polyrel._ordering.cost import estimated_seconds
from polyrel._ordering.distances import distant_nodes, wavefront
from polyrel._ordering.skeleton import Skeleton, edges_in_order, shorten_chains
from polyrel._problem.problem import Problem
from polyrel._runtime.progress import report

_MOVES_PER_SECOND = 1_000_000
_MOVES_PER_PRICED_EDGE = 5
_SHARE_OF_WORK = 0.12
_LONGEST_SECONDS = 5.0
# An order priced beyond this is far from feasible; give it a brief chance, then refuse soon.
_HOPELESS_SECONDS = 1e4
_BRIEF_SECONDS = 1.0
_MOST_STARTS = 16
_WIDENING = 3
_PATIENCE = 3  # widenings in a row that may gain nothing
_REAL_GAIN = 0.9


def search_order(block: Part, problem: Problem) -> list[int]:
    """The block's edges, in the cheapest order found.

    Greedy orders grow from nodes far apart. The better starts are then tried again with
    ever wider beams, while the worse ones drop out.
    """
    # Only between several sources can a ring hang from one node; a source on it breaks the loop.
    kept = block.sources if len(block.sources) > 1 else ()
    skeleton = shorten_chains(block.edges, problem.ends, kept)
    if len(skeleton) == 2:
        return edges_in_order(skeleton, skeleton)
    search = _Search(block, problem, skeleton)
    prices: dict[tuple[int, TieBreak], float] = {}
    for start in islice(distant_nodes(skeleton), _MOST_STARTS):
        search.consider(wavefront(skeleton, start))  # hard to beat on lattices
        for tie_break in TIE_BREAKS:
            prices[start, tie_break] = search.attempt(start, 1, tie_break)
        if search.effort > search.allowance / 4:
            break
    effort_per_width = search.beam.effort / len(prices)

    rivals, width, idle_rounds = list(prices), 1, 0
    while idle_rounds < _PATIENCE:
        rivals = sorted(rivals, key=prices.__getitem__)[: max(3, len(rivals) // 3)]
        width *= _WIDENING
        before = search.best_price
        for start, tie_break in rivals:
            if search.effort + width * effort_per_width > search.allowance:
                return search.best_order
            prices[start, tie_break] = search.attempt(start, width, tie_break)
        idle_rounds = 0 if search.best_price < _REAL_GAIN * before else idle_rounds + 1
    return search.best_order


class _Search:
    """The best order so far, and the effort spent on it."""

    def __init__(self, block: Part, problem: Problem, skeleton: Skeleton) -> None:
        self._problem, self._skeleton, self._anchors = problem, skeleton, block.anchors
        self._spanning = all(self._anchors.issuperset(problem.ends[edge]) for edge in block.edges)
        self._priced_edges = 0
        self.beam = BeamSearch(skeleton)
        self.best_order = block.edges
        self.best_price = self._price(block.edges)

    @property
    def effort(self) -> float:
        return self.beam.effort + _MOVES_PER_PRICED_EDGE * self._priced_edges

    @property
    def allowance(self) -> float:
        if self.best_price > _HOPELESS_SECONDS:
            return _BRIEF_SECONDS * _MOVES_PER_SECOND
        return min(_SHARE_OF_WORK * self.best_price, _LONGEST_SECONDS) * _MOVES_PER_SECOND

    def attempt(self, start: int, width: int, tie_break: TieBreak) -> float:
        """Run one beam search and return the price of what it found."""
        return self.consider(self.beam.order(start, width, tie_break))

    def consider(self, nodes: Iterable[int]) -> float:
        """Price an order of the nodes, and keep it if it is the best."""
        forwards = edges_in_order(self._skeleton, nodes)
        # Both directions have the same frontiers, but not the same partitions of them.
        price, order = min((self._price(order), order) for order in (forwards, forwards[::-1]))
        if price < self.best_price:
            self.best_price, self.best_order = price, order
        report("Ordering", min(self.effort, self.allowance), self.allowance)
        return price

    def _price(self, order: list[int]) -> float:
        self._priced_edges += len(order)
        ends = [self._problem.ends[edge] for edge in order]
        return estimated_seconds(ends, self._anchors, self._spanning, self._problem.directed)
