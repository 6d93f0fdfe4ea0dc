"""The best choice so far, and what another must do to beat it."""

from collections.abc import Callable
from typing import NamedTuple

from gmpy2 import mpq

from polyrel._design.choices import Choice, Choices
from polyrel._design.losses import Losses


class Opening(NamedTuple):
    """A choice is of interest if it costs no more than `cost`, and loses less than `loss`."""

    cost: int
    loss: mpq
    or_equal: bool

    def admits(self, loss: mpq) -> bool:
        return bool(loss <= self.loss if self.or_equal else loss < self.loss)


class Standing:
    """Within the `budget`, the least loss wins, and then the least cost.

    With a `target`, the least cost wins among the choices that lose no more, and then the least
    loss. Choices that could not be told from the best, or from the target, are kept as `doubts`.
    """

    def __init__(self, choices: Choices, losses: Losses, budget: int, target: mpq | None) -> None:
        self._choices, self._losses = choices, losses
        self._budget, self.target = budget, target
        self.best: Choice | None = None
        self._doubts: set[Choice] = set()
        self._thorough = False

    def openings(self) -> list[Opening]:
        """The first allows the highest cost."""
        if self.best is None:
            worst = self._choices.whole.worst_loss
            return [Opening(self._budget, worst if self.target is None else self.target, True)]
        cost, loss = self._choices.cost(self.best), self._losses.high(self.best)
        if self.target is None:
            return [Opening(self._budget, loss, False), Opening(cost - 1, loss, True)]
        return [Opening(cost, loss, False), Opening(cost - 1, self.target, True)]

    def wants(self, choice: Choice, least_loss: mpq) -> bool:
        cost = self._choices.cost(choice)
        return any(cost <= each.cost and each.admits(least_loss) for each in self.openings())

    def doubts(self) -> list[Choice]:
        """The choices whose losses are too rough to rule out that they beat the best."""
        others = sorted(self._doubts - {self.best})
        return [choice for choice in others if self.wants(choice, self._losses.low(choice))]

    def settle_doubts(self, tick: Callable[[], None]) -> None:
        """Try harder, now that few choices are left. `tick` comes before each, and may end it."""
        self._thorough = True
        for choice in self.doubts():
            tick()
            self.offer(choice)

    def offer(self, choice: Choice) -> None:
        """Work out its loss, and keep it if it is the best."""
        if choice == self.best or not self.wants(choice, self._losses.low(choice)):
            return
        self._doubts.add(choice)
        if self.target is not None and not self._meets(choice, self.target):
            return
        if self.best is None or self._key(choice, self.best) < self._key(self.best, choice):
            self.best = choice

    def _meets(self, choice: Choice, target: mpq) -> bool:
        while self._losses.low(choice) <= target < self._losses.high(choice):
            if not self._losses.sharpen(choice, self._thorough):
                break
        return bool(self._losses.high(choice) <= target)

    def _key(self, choice: Choice, other: Choice) -> tuple[int, int]:
        """How it ranks against the other. Losses that cannot be told apart count as equal."""
        cost, losses = self._choices.cost(choice), self._losses
        if self.target is not None and cost != self._choices.cost(other):
            return 0, cost
        while losses.low(choice) <= losses.high(other) and losses.low(other) <= losses.high(choice):
            if not losses.sharpen(choice, self._thorough) | losses.sharpen(other, self._thorough):
                return 0, cost
        return int(losses.low(choice) > losses.high(other)), cost
