"""The true loss of each choice: exact where that is quick, and else as sharp as it needs to be."""

import math
from collections.abc import Callable, Set
from contextlib import suppress
from typing import Any, TypeAlias

from gmpy2 import mpq

from polyrel._design import engine
from polyrel._design.choices import Choice, LossProblem
from polyrel._enclosures.enclosure import Enclosure
from polyrel._enclosures.figures import enclosing, rational_ends
from polyrel._errors import TooLargeError
from polyrel._problem.probabilities import denominator_bits
from polyrel._solving.settings import Settings

Number: TypeAlias = mpq | Enclosure

USUAL_DIGITS = 6
_MOST_EARLY_DIGITS = 12
_TIE_DIGITS = (USUAL_DIGITS, _MOST_EARLY_DIGITS, 24)
_KEPT_DIGITS = 40  # beyond those asked for, in a loss that is narrowed by other bounds
_QUICK_WORK, _MOST_WORK = 1e5, 5e6  # nodes of a diagram, more for long numbers: 0.1 s and 5 s
_LEAST_WORK, _ENCLOSURE_WORK, _WORK_PER_LINK = 3e3, 3e5, 400
_ROUGH_DIGITS = 2
_SPARE_BYTES = 100_000_000  # for what the search can do without
_BITS_PER_NODE = 3000  # numbers this long double a node's cost


class Losses:
    """Each choice's loss, worked out once. An enclosure that takes over `seconds` stays wide.

    A loss is sharpened up a *ladder* of ever more digits, whose last rung may be the exact value.
    """

    _wide: Set[Choice] = frozenset()  # those that proved too wide for an exact value

    def __init__(
        self,
        network_of: Callable[[Choice], LossProblem],
        settings: Settings,
        digits: int | None,
        seconds: float | None,
    ) -> None:
        self._network_of, self._settings, self._seconds = network_of, settings, seconds
        self._digits = digits
        self._known: dict[Choice, tuple[Number, int]] = {}  # with the rung that gave it
        self._work: float | None = None  # of an exact value for the first choice
        self.spent = 0.0  # about the work so far, in nodes of a diagram

    def __getitem__(self, choice: Choice) -> Number:
        if choice not in self._known:
            self._work_out(choice, 0)
        return self._known[choice][0]

    def __contains__(self, choice: Choice) -> bool:
        return choice in self._known

    def low(self, choice: Choice) -> mpq:
        return rational_ends(self[choice])[0]

    def high(self, choice: Choice) -> mpq:
        return rational_ends(self[choice])[1]

    @property
    def quick(self) -> bool:
        """Whether exact losses come in a moment. It is known once one loss is."""
        return self._work is not None and self._work <= _QUICK_WORK and not self._wide

    def sharpen(self, choice: Choice, thorough: bool) -> bool:
        """Narrow the loss if that can be done, and say whether it could."""
        if not isinstance(self[choice], Enclosure):
            return False
        ladder, rung = self._ladder(choice), self._known[choice][1] + 1
        if rung >= len(ladder):
            return False
        if not thorough and (ladder[rung] or math.inf) > _MOST_EARLY_DIGITS:
            return False
        self._work_out(choice, rung)
        return True

    def figure(self, choice: Choice) -> Number:
        """The loss as users get it: exact, unless they asked for digits or it is too wide."""
        is_enclosed = isinstance(self[choice], Enclosure)
        if is_enclosed and self._digits is None and (ladder := self._ladder(choice))[-1] is None:
            self._work_out(choice, len(ladder) - 1)
        return self.shown(*rational_ends(self[choice]))

    def shown(self, low: mpq, high: mpq) -> Number:
        """A number between these two, as users get it."""
        return low if self._digits is None and low == high else self.enclosure(low, high)

    def enclosure(self, low: mpq, high: mpq) -> Enclosure:
        return enclosing(low, high, self._digits or USUAL_DIGITS)

    def narrow(self, choice: Choice, low: mpq, high: mpq) -> None:
        """Add bounds that are known in another way."""
        low, high = max(low, self.low(choice)), min(high, self.high(choice))
        self._known[choice] = _between(low, high, self._digits), self._known[choice][1]

    def make_do(self, choice: Choice, low: mpq, high: mpq) -> None:
        """Take these bounds for good, since there is no time for better ones."""
        self._wide = {*self._wide, choice}
        self._known[choice] = _between(low, high, self._digits), len(_TIE_DIGITS)

    def roughly(self, network: LossProblem) -> mpq:
        """A lower bound that little effort proves, for any network."""
        return rational_ends(self._enclosed(network, _ROUGH_DIGITS, needed=False))[0]

    def _enclosed(self, network: LossProblem, digits: int, needed: bool) -> Enclosure:
        settings = self._settings if needed else engine.limited(self._settings, _SPARE_BYTES)
        found: Enclosure = engine.loss(network, settings, digits, self._seconds)
        return found

    def _ladder(self, choice: Choice) -> list[int | None]:
        """The digits of each rung. None is exact."""
        first, work = self._digits or USUAL_DIGITS, self._work_of(choice)
        rungs = [first, *(digits for digits in _TIE_DIGITS if digits > first)]
        return [None] if work <= _QUICK_WORK else [*rungs, *[None] * (work <= _MOST_WORK)]

    def _work_of(self, choice: Choice) -> float:
        return math.inf if self._work is None or choice in self._wide else self._work

    def _work_out(self, choice: Choice, rung: int) -> None:
        network = self._network_of(choice)
        if self._work is None:
            self._work = self._exact_work(network)
        digits = self._ladder(choice)[rung]
        loss = self._enclosed(network, digits, needed=not rung) if digits else self._exact(network)
        if loss is None:
            self._wide = {*self._wide, choice}
            if choice not in self:
                self._work_out(choice, 0)
            return
        earlier = rational_ends(self._known.get(choice, (loss, 0))[0])
        self._known[choice] = loss, rung
        self.narrow(choice, *earlier)
        enclosure_work = _ENCLOSURE_WORK + _WORK_PER_LINK * len(network.problem.edges)
        enclosure_work *= max(1, (digits or 0) / USUAL_DIGITS) ** 2
        self.spent += _LEAST_WORK + min(self._work_of(choice), enclosure_work)

    def _exact(self, network: LossProblem) -> mpq | None:
        """The exact loss, or None if it is too wide: one link may bring a whole mesh into play."""
        with suppress(TooLargeError):
            modest = engine.limited(self._settings._replace(method="frontier"), _SPARE_BYTES)
            return engine.loss(network, modest, None)
        if self._exact_work(network) <= _MOST_WORK:
            with suppress(TooLargeError):
                return engine.loss(network, self._settings, None)
        return None

    def _exact_work(self, network: LossProblem) -> float:
        per_node = 1 + denominator_bits(network.probabilities) / _BITS_PER_NODE
        with suppress(TooLargeError):
            diagram = engine.loss_diagram(network, self._settings, _MOST_WORK / per_node)
            return diagram.obdd.rows * per_node
        return math.inf

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        vars(self).pop("_ladder", None)  # up to version 0.3, all the choices shared one


def _between(low: mpq, high: mpq, digits: int | None) -> Number:
    return low if low == high else enclosing(low, high, (digits or 0) + _KEPT_DIGITS)


class Loss:
    """A loss as the pickles of version 0.3 hold it. It opens as a number or an enclosure."""

    def __new__(cls, low: mpq, high: mpq) -> Any:
        return _between(low, high, None)
