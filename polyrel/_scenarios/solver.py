"""Choosing between the two routes for scenarios."""

from contextlib import suppress
from functools import cached_property
from typing import Any

from polyrel._enclosures.bounds import Bounds
from polyrel._errors import TooLargeError
from polyrel._runtime.compiler import can_compile
from polyrel._scenarios.by_sweeps import BySweeps
from polyrel._scenarios.chances import Chances
from polyrel._scenarios.figures import Demand, Detail, Losses
from polyrel._solving.clock import Clock
from polyrel._solving.settings import Settings
from polyrel._sweeps.tightening import excess_among

_DIGITS_OF_DOUBLES = 13


class Solver:
    """Takes the route through a diagram where that pays and gives the digits, and else sweeps."""

    def __init__(self, chances: Chances, demand: Demand, digits: int, settings: Settings) -> None:
        self.chances, self.demand, self.digits, self.settings = chances, demand, digits, settings
        self.shown = digits  # those to which the enclosures are written

    @cached_property
    def _lanes(self) -> Any:
        if not can_compile():
            return None
        from polyrel._scenarios.by_lanes import ByLanes

        with suppress(TooLargeError):
            return ByLanes(self.chances, self.demand, self.settings)
        return None

    def find(self, detail: Detail | None, clock: Clock) -> Any:
        """The `Losses`, or the bounds of a `detail`. A refusal carries the best so far."""
        sweeps = None
        try:
            with clock.running(self.digits):
                with suppress(TooLargeError):  # there is no room for the walk
                    if self._lanes and self._suffices(found := self._walked(detail)):
                        self.shown = max(self.digits, _DIGITS_OF_DOUBLES)
                        return found
                sweeps = BySweeps(self.chances, self.demand, detail, self.digits, self.settings)
                sweeps.run()
        except TooLargeError as error:
            sweeps = sweeps or BySweeps(
                self.chances, self.demand, detail, self.digits, self.settings
            )
            error.bounds = sweeps.means() if detail else sweeps.losses()
            raise
        return sweeps.means() if detail else sweeps.losses()

    def _walked(self, detail: Detail | None) -> Any:
        return self._lanes.means(detail) if detail else self._lanes.losses()

    def _suffices(self, found: Losses | list[Bounds]) -> bool:
        """A mean too small for a double is left so, since sweeps would take far longer."""
        bounds = [found.mean] if isinstance(found, Losses) else found
        is_tiny = not any(each.least_size for each in bounds)
        return is_tiny or excess_among(bounds, self.digits) <= 0

    def __getstate__(self) -> dict[str, Any]:
        """The diagram can be built again. A client cannot travel."""
        kept = {name: value for name, value in vars(self).items() if name != "_lanes"}
        return kept | {"settings": self.settings._replace(client=None)}
