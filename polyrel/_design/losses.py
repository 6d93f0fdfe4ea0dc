"""The true loss of each choice: exact where that is quick, and else as sharp as it needs to be."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from gmpy2 import mpq

from polyrel._design import engine
from polyrel._design.choices import Choice, LossProblem
from polyrel._enclosures.bounds import Bounds
from polyrel._enclosures.enclosure import GUARD_DIGITS, Enclosure
from polyrel._errors import TooLargeError
from polyrel._problem.probabilities import denominator_bits
from polyrel._solving.settings import Settings

USUAL_DIGITS = 6
_MOST_EARLY_DIGITS = 12
_TIE_DIGITS = (USUAL_DIGITS, _MOST_EARLY_DIGITS, 24)
_QUICK_WORK, _MOST_WORK = 1e5, 5e6  # nodes of a diagram, more for long numbers: 0.1 s and 5 s
_LEAST_WORK, _ENCLOSURE_WORK, _WORK_PER_LINK = 3e3, 3e5, 200
_ROUGH_DIGITS = 2
_SPARE_BYTES = 100_000_000  # for what the search can do without
_BITS_PER_NODE = 3000  # numbers this long double a node's cost


class Loss(NamedTuple):
    low: mpq
    high: mpq

    @property
    def exact(self) -> bool:
        return bool(self.low == self.high)

    def __and__(self, other: "Loss") -> "Loss":
        return Loss(max(self.low, other.low), min(self.high, other.high))

    @classmethod
    def within(cls, enclosure: Enclosure) -> "Loss":
        return cls(*enclosure._as_rationals())


class Losses:
    """Each is worked out once. An enclosure that takes over `seconds` is left as wide as it is."""

    def __init__(
        self,
        network_of: Callable[[Choice], LossProblem],
        settings: Settings,
        digits: int | None,
        seconds: float | None,
    ) -> None:
        self._network_of, self._settings, self._seconds = network_of, settings, seconds
        self._digits = digits
        self._known: dict[Choice, tuple[Loss, int]] = {}
        self._work: float | None = None
        self.spent = 0.0  # about the work so far, in nodes of a diagram

    def __getitem__(self, choice: Choice) -> Loss:
        if choice not in self._known:
            self._work_out(choice, 0)
        return self._known[choice][0]

    @property
    def quick(self) -> bool:
        """Whether exact losses come in a moment. It is known once one loss is."""
        return self._work is not None and self._work <= _QUICK_WORK

    def sharpen(self, choice: Choice, thorough: bool) -> bool:
        """Narrow the loss if that can be done, and say whether it could."""
        if self[choice].exact or (rung := self._known[choice][1] + 1) == len(self._ladder):
            return False
        if not thorough and (self._ladder[rung] or math.inf) > _MOST_EARLY_DIGITS:
            return False
        self._work_out(choice, rung)
        return True

    def figure(self, choice: Choice) -> mpq | Enclosure:
        """As users get it: exact, unless digits were asked for or the network is too wide."""
        if not self[choice].exact and self._digits is None and self._ladder[-1] is None:
            self._work_out(choice, len(self._ladder) - 1)
        return self.shown(self[choice])

    def shown(self, loss: Loss) -> mpq | Enclosure:
        return loss.low if self._digits is None and loss.exact else self.enclosure(loss)

    def enclosure(self, loss: Loss) -> Enclosure:
        digits = self._digits or USUAL_DIGITS
        low, high = (Bounds.exactly(end, digits + GUARD_DIGITS) for end in loss)
        return Bounds(low.low, high.high).enclosure(digits)

    def narrow(self, choice: Choice, bounds: Loss) -> None:
        """Add what is known in another way."""
        self._known[choice] = self[choice] & bounds, self._known[choice][1]

    def make_do(self, choice: Choice, loss: Loss) -> None:
        """Make do with these bounds, since there is no time for better ones."""
        self._work = math.inf
        self._ladder = [self._digits or USUAL_DIGITS]
        self._known[choice] = loss, 0

    def roughly(self, network: LossProblem) -> Loss:
        """What little effort proves of any network."""
        return self._enclosed(network, _ROUGH_DIGITS, needed=False)

    def _enclosed(self, network: LossProblem, digits: int, needed: bool) -> Loss:
        settings = self._settings if needed else engine.limited(self._settings, _SPARE_BYTES)
        return Loss.within(engine.loss(network, settings, digits, self._seconds))

    @cached_property
    def _ladder(self) -> list[int | None]:
        """The digits of each try. None is exact."""
        assert self._work is not None
        first = self._digits or USUAL_DIGITS
        rungs = [first, *(digits for digits in _TIE_DIGITS if digits > first)]
        return [None] if self.quick else [*rungs, *[None] * (self._work <= _MOST_WORK)]

    def _work_out(self, choice: Choice, rung: int) -> None:
        network = self._network_of(choice)
        if self._work is None:
            self._work = self._exact_work(network)
        if (digits := self._ladder[rung]) is None:
            loss = Loss(*[engine.loss(network, self._settings, None)] * 2)
        else:
            loss = self._enclosed(network, digits, needed=not rung)
        self._known[choice] = (loss & self[choice] if choice in self._known else loss), rung
        self.spent += _LEAST_WORK + min(
            self._work, _ENCLOSURE_WORK + _WORK_PER_LINK * len(network.problem.edges)
        )

    def _exact_work(self, network: LossProblem) -> float:
        """Choices differ in few links, so the first one stands for them all."""
        per_node = 1 + denominator_bits(network.probabilities) / _BITS_PER_NODE
        with suppress(TooLargeError):
            diagram = engine.loss_diagram(network, self._settings, _MOST_WORK / per_node)
            return diagram.obdd.rows * per_node
        return math.inf
