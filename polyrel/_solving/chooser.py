"""The one chooser. It owns the clock, and the best bounds so far.

A route is a generator. If it does not apply to the question, it returns at once. Before each round
of work it yields a bid, which is a priority: see `bids`. The lowest bidder goes on, and gives what
it finds to the proof.

Bids come from counts, and a time limit only cuts the rounds short. So the same question gets the
same digits, and more time never gives wider bounds.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Generic, TypeAlias, TypeVar

from polyrel._enclosures.bounds import Bounds
from polyrel._errors import TooLargeError
from polyrel._runtime.budget import Budget
from polyrel._solving.clock import Clock
from polyrel._solving.questions.question import Question

_Answer = TypeVar("_Answer")

_SECONDS_PER_FIGURE = 2.5e-5  # to write it out after the time is up

# From bounds: the answer, and by how many bits it is too wide.
Judge: TypeAlias = Callable[[list[Bounds]], tuple[_Answer, float]]


class Proof(Generic[_Answer]):
    """All that the routes have shown. If it is `timed`, bounds should come early and often."""

    def __init__(self, question: Question, judge: Judge[_Answer] | None, timed: bool) -> None:
        self._judge, self.timed = judge, timed
        self.best = [] if question.digits is None else question.known()
        self.excess = math.inf
        self._answers: list[_Answer] = []  # the latest, once there is one

    @property
    def answer(self) -> _Answer:
        if not self._answers:
            self.add(self.best)
        return self._answers[0]

    def add(self, bounds: Sequence[Bounds], final: bool = False) -> None:
        """Take more bounds. They are `final` if the route has proved the question's digits."""
        assert self._judge is not None
        self.best = [old & new for old, new in zip(self.best, bounds, strict=True)]
        answer, excess = self._judge(self.best)
        self._answers, self.excess = [answer], -math.inf if final else excess

    def settle(self, exact: _Answer) -> None:
        self._answers, self.excess = [exact], -math.inf


Route: TypeAlias = Callable[[Any, Proof[Any]], Iterator[float]]


def choose(
    routes: Sequence[Route],
    question: Question,
    judge: Judge[_Answer] | None = None,
    clock: Clock | None = None,
) -> _Answer:
    """The answer, or else a `TooLargeError`, which with digits carries the best so far."""
    clock = clock or Clock()
    proof = Proof(question, judge, timed=clock.time_limit is not None)
    try:
        with clock.running(question.digits, _SECONDS_PER_FIGURE * len(proof.best)):
            for _ in bidding(routes, question, proof):
                pass
    except TooLargeError as error:
        if question.digits is not None:
            error.bounds = proof.answer
        raise
    return proof.answer


def bidding(routes: Sequence[Route], question: Question, proof: Proof[Any]) -> Iterator[float]:
    """The auction, with each winning bid before its round, so that a route can pass it on.

    Equal bids go to the earlier route. If all refuse, the latest of them has the last word.
    """
    runs = [route(question, proof) for route in routes]
    bids = dict.fromkeys(range(len(runs)), -math.inf)
    refusals: dict[int, TooLargeError] = {}
    while proof.excess > 0:
        if not bids:
            raise refusals[max(refusals)]
        lowest = min(bids, key=bids.__getitem__)
        if bids[lowest] > -math.inf:
            yield bids[lowest]
        try:
            with Budget(question.settings.memory_limit).guard(brief=True):
                bids[lowest] = next(runs[lowest])
        except StopIteration:
            del bids[lowest]
        except TooLargeError as error:
            refusals[lowest] = error.with_traceback(None)  # which would keep its memory alive
            del bids[lowest]


@contextmanager
def bounds_as(convert: Callable[[Any], object]) -> Iterator[None]:
    """Give the bounds that a refusal carries the form of the answer."""
    try:
        yield
    except TooLargeError as error:
        error.bounds = None if error.bounds is None else convert(error.bounds)
        raise
