"""One search from beginning to end: greedy choices, branch and bound, and what was proved."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from gmpy2 import mpq

from polyrel._design.choices import Choice, without
from polyrel._design.cut_model import CutModel
from polyrel._design.floors import Model, least_loss
from polyrel._design.greedy import Gains, Greedy, modelled_gains, true_gains
from polyrel._design.planner import Planner
from polyrel._design.search import Search
from polyrel._design.standing import Standing
from polyrel._errors import InputError, TooLargeError
from polyrel._runtime import progress
from polyrel._solving.clock import Clock

# Work is counted, not timed, so that the same question gets the same answer. A million is a second.
_BRANCH_WORK, _BRANCH_WORK_PER_CANDIDATE = 3e3, 20
_GREEDY_WORK, _WORK_FOR_DOUBTS = 1e7, 1e7  # if there is no time limit
_WORK_BY_CUTS = 1e7  # before a large diagram is tried
_MORE_WORK = 2e7  # if there is neither a diagram of the true losses nor a time limit
_TRUSTED_SHARE = 0.8  # of the loss, which a model must explain if it is to steer
_GRACE_SECONDS, _TRIMMING_SECONDS = 4.0, 0.5  # once the time is up: for a first loss, and to trim


class Outcome(NamedTuple):
    choice: Choice
    optimal: bool
    least_loss: mpq


class _SpentError(Exception):
    """The work that was allowed is done."""


class Run:
    """One search within a `budget`. The `target`, if there is one, is the most that may be lost."""

    def __init__(self, planner: Planner, budget: int, target: mpq | None = None) -> None:
        self._planner, self._choices, self._losses = planner, planner.choices, planner.losses
        self._budget = budget
        self._standing = Standing(self._choices, self._losses, budget, target)
        self._search = Search(self._choices, self._standing)
        self._least = mpq(0)  # of every affordable choice
        self._latest: Choice = ()  # that the greedy steps came to
        self._work_left = math.inf
        self._branch_work = _BRANCH_WORK + _BRANCH_WORK_PER_CANDIDATE * len(self._choices)

    def outcome(self, clock: Clock) -> Outcome:
        standing = self._standing
        with progress.logging_waits(), clock.stopping(), progress.as_one_stage(self._stage):
            self._find()
            with self._allowing(self._unless_timed(_WORK_FOR_DOUBTS)):
                standing.settle_doubts(self._tick)
        if standing.best is None:
            with Clock(_GRACE_SECONDS).stopping():
                standing.offer(self._latest)
        if standing.best is None and standing.target is None:
            self._losses.make_do(self._latest, mpq(0), self._choices.whole.worst_loss)
            standing.offer(self._latest)
        optimal = self._search.least_open is None and not standing.doubts()
        if standing.best is None:
            raise _unreached(optimal)
        self._losses.narrow(standing.best, self._least, self._choices.whole.worst_loss)
        trimmed = self._trimmed(standing.best, Clock(_TRIMMING_SECONDS) if clock.is_up else clock)
        return Outcome(trimmed, optimal, self._least_loss())

    def _find(self) -> None:
        planner, model = self._planner, self._planner.model
        self._by_model(model)
        work = self._unless_timed(_MORE_WORK)
        by_cuts = isinstance(model, CutModel)
        misleads = (by_cuts or not self._choices.faithful) and self._misleads(model)
        if by_cuts:
            if not misleads:
                self._branch(model, _WORK_BY_CUTS)
            if self._search.least_open is None:
                return
            model = planner.diagram_model(self._search.open_candidates()) or model
        if not isinstance(model, CutModel) and self._choices.faithful:
            if misleads:
                self._by_model(model)
            work = math.inf
        elif misleads:
            self._by_true_losses(work)
        self._branch(model, work)

    def _by_true_losses(self, work: float) -> None:
        self._least = max(self._least, self._losses.roughly(self._choices.ideal()))
        with self._allowing(work):
            gains = true_gains(self._choices, self._losses, self._tick)
            self._greedily(gains, self._losses.low, each_step=True)

    def _branch(self, model: Model, work: float) -> None:
        with self._allowing(work):
            for _ in self._search.steps(model, self._planner.symmetry):
                self._work_left -= self._branch_work
                self._tick()

    @contextmanager
    def _allowing(self, work: float) -> Iterator[None]:
        """The block is left at its first `_tick` after so much work."""
        self._work_left = self._losses.spent + work
        with suppress(_SpentError):
            yield
        self._work_left = math.inf

    def _unless_timed(self, work: float) -> float:
        return work if self._planner.time_limit is None else math.inf

    def _tick(self) -> None:
        progress.report("")
        if self._losses.spent > self._work_left:
            raise _SpentError

    def _by_model(self, model: Model) -> None:
        every, by_target = tuple(range(len(self._choices))), self._standing.target is not None
        floor = model.floor((), every, self._budget, None)
        least = least_loss(floor, model.scale, every, self._choices.costs, self._budget)
        self._least = max(self._least, least)
        with self._allowing(self._unless_timed(_GREEDY_WORK)):
            gains = modelled_gains(model)
            self._greedily(gains, lambda each: model.floor(each, (), 0, None).own, by_target)

    def _greedily(self, gains: Gains, below: Callable[[Choice], mpq], each_step: bool) -> None:
        standing = self._standing
        for choice, last in Greedy(self._choices, standing, gains).finds():
            self._latest = choice
            self._work_left -= _BRANCH_WORK
            self._tick()
            if (last or each_step) and standing.wants(choice, below(choice)):
                standing.offer(choice)

    def _misleads(self, model: Model) -> bool:
        best = self._standing.best or self._latest
        return bool(model.floor(best, (), 0, None).own < self._losses.low(best) * _TRUSTED_SHARE)

    def _least_loss(self) -> mpq:
        """A lower bound on the loss of the best choice, and of all that might yet beat it."""
        standing, unseen = self._standing, self._search.least_open
        lows = [self._losses.low(each) for each in (standing.best or (), *standing.doubts())]
        return max(self._least, min(lows if unseen is None else [*lows, unseen]))

    def _stage(self) -> str:
        best, least = self._standing.best, max(self._least, self._search.least_open or 0)
        if best is None or not least:
            return "Choosing links"
        loss = self._losses.high(best)
        return f"Proving the choice, with a gap of {float(max(1 - least / (loss or least), 0)):.2%}"

    def _trimmed(self, choice: Choice, clock: Clock) -> Choice:
        """The choice less the links that cost and gain nothing, as far as time allows."""
        with clock.stopping():
            for each in reversed(choice):
                if self._losses.quick and not self._choices.costs[each]:
                    progress.report("Trimming the choice")
                    fewer = without(choice, each)
                    loss = self._losses[fewer]
                    is_idle = isinstance(loss, mpq) and loss == self._losses[choice]
                    choice = fewer if is_idle else choice
        return choice


def _unreached(proved: bool) -> Exception:
    hint = "With a budget and no target, you get the best that can be reached"
    if proved:
        return InputError(f"no choice of the candidates meets the target. {hint}.")
    return TooLargeError(
        f"no choice that meets the target was found before the search ended. {hint}; "
        "or try a longer time limit."
    )
