"""The route that encloses a few terminals' reliability between a deletion and a contraction."""

import math
from collections import deque
from collections.abc import Iterator
from typing import Any

from polyrel._enclosures.bounds import Bounds
from polyrel._errors import TooLargeError
from polyrel._minors.growth import Growth
from polyrel._minors.minor import Minor
from polyrel._runtime.compiler import Haste
from polyrel._runtime.progress import Stopped
from polyrel._solving import bids
from polyrel._solving.between import (
    BITS_PER_DIGIT,
    FIRST_STATES,
    Solved,
    further_depth,
    gap_between,
    is_hopeless,
    loss_between,
    measures_between,
    probabilities_of,
)
from polyrel._solving.by_diagram import by_diagram
from polyrel._solving.by_parts import by_parts
from polyrel._solving.by_pruning import by_pruning
from polyrel._solving.chooser import Proof, bidding
from polyrel._solving.questions.question import Offer, Question
from polyrel._sweeps.tightening import excess_among

_ROUTES = (by_parts, by_diagram, by_pruning)  # for a minor

_MOST_SHARE = 0.9  # of the nodes. A larger deletion is no easier than the network
_MOST_ENDS_SHARE = 0.25
_FIRST_FAILURES, _MORE_FAILURES = 3, 1.5  # that the first round covers, and each later one adds
_SPARE_BITS = 2  # for solving a minor, beyond the gap that is expected
# If time is limited, so many digits come before any wait for the compiler, unless they take longer.
_HASTY_DIGITS, _HASTY_SECONDS = 3, 1.5
_SECONDS_BEFORE_GIVING_UP = 0.5


def by_minors(question: Question, proof: Proof[Any]) -> Iterator[float]:
    if not (Offer.MINORS in question.offers and question.takes_minors):
        return
    problem, p = question.problem, question.probabilities.values
    ends = len(problem.terminals) + (0 if problem.pooled_sources else len(problem.sources) - 1)
    if ends > _MOST_ENDS_SHARE * len(problem.nodes):
        return
    start = 0 if proof.timed else bids.head_start(question.link_count, question.failures_at_once)
    yield start + bids.for_minors(0, 0)
    haste = Haste(_HASTY_SECONDS)
    growth = Growth(problem, question.steering)
    goal, digits, solving = growth.rarity * (1 if proof.timed else _FIRST_FAILURES), 1.0, 0.0

    def bid(coming: float = 0) -> float:
        return start + bids.for_minors(growth.seconds + solving + coming, growth.share)

    while growth.can_reach(goal):
        while growth.depth < goal:
            growth.deepen(goal)
            if growth.share > _MOST_SHARE:
                return
            yield bid()
        coming, both = 0.0, _Round(question, growth.minors(p), digits, proof)
        if proof.timed and digits <= _HASTY_DIGITS:
            haste.run(both.run)
        else:
            for coming in both.bids():
                yield bid(coming)
        solving += coming
        # Another route may be nearly there, which brings these minors no nearer.
        lacking = max(proof.excess, ((question.digits or 0) - both.digits_reached) * BITS_PER_DIGIT)
        needed = further_depth(lacking, growth.rarity)
        is_patient = proof.timed or growth.seconds + solving < _SECONDS_BEFORE_GIVING_UP
        if is_hopeless(growth.depth, needed, growth.rarity) and not is_patient:
            return
        step = min(needed, growth.rarity * (1 if proof.timed else _MORE_FAILURES))
        goal += step
        reached = min(max(0, both.digits_reached), digits + 1)
        digits = max(digits, reached + (min(step, lacking) + _SPARE_BITS) / BITS_PER_DIGIT)
        yield bid()


class _Round:
    """Both minors, each to about so many digits. What it shows counts even if it is cut short."""

    def __init__(
        self, question: Question, minors: tuple[Minor, Minor], digits: float, proof: Proof[Any]
    ) -> None:
        self._question, self._minors, self._digits, self._proof = question, minors, digits, proof
        self.digits_reached = 0.0

    def run(self) -> None:
        deque(self.bids(), maxlen=0)

    def bids(self) -> Iterator[float]:
        """Solve both, with a bid before each step. The contraction is quick, so it comes first."""
        kind, settings = type(self._question), self._question.settings
        if not self._proof.timed:  # else a sweep may have to do without kernels
            settings = settings._replace(first_states=FIRST_STATES)
        questions = [
            kind(each.problem, probabilities_of(each), settings, math.ceil(self._digits))
            for each in self._minors
        ]
        proofs = [Proof(each, self._judge, self._proof.timed) for each in questions]
        before = bid = 0.0
        for question, proof in zip(questions[::-1], proofs[::-1], strict=True):
            before, known = before + bid, proof.best
            try:
                for bid in bidding(_ROUTES, question, proof):
                    if self._proof.timed and proof.best is not known:  # another route may be next
                        known = proof.best
                        self._conclude(*(each.best for each in proofs))
                    yield before + bid
            except (TooLargeError, Stopped):
                self._conclude(*(each.best for each in proofs))
                raise
            self._conclude(*(each.best for each in proofs))

    def _judge(self, bounds: list[Bounds]) -> tuple[None, float]:
        works, fails, *measures = bounds
        return None, max(excess_among(each, self._digits) for each in ([works], [fails], measures))

    def _conclude(self, fewer: list[Bounds], more: list[Bounds]) -> None:
        """Give the proof what follows from the bounds of the deletion and of the contraction."""
        found = [loss_between(more[0], fewer[0]), loss_between(fewer[1], more[1])]
        self.digits_reached = -max(excess_among([each], 0) for each in found) / BITS_PER_DIGIT
        if len(self._proof.best) > len(found):
            deletion, contraction = self._minors
            both = Solved(deletion, fewer[1], fewer[2:]), Solved(contraction, more[1], more[2:])
            gap, measures = gap_between(*both), measures_between(*both)
            found += (measures.get(each, gap) for each in range(len(self._proof.best) - 2))
        self._proof.add(found)
