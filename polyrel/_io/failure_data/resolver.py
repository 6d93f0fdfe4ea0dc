"""The rule by which layers combine: each datum comes from the first layer that has one.

How often a component fails is one datum, whether as a probability, an MTBF or a rate. Its repair
time and its switching time are the other two. They become its attributes, with times in hours.
"""

import math
from collections.abc import Iterator, Sequence
from numbers import Real
from typing import Any, NamedTuple

from gmpy2 import mpq

from polyrel._errors import InputError
from polyrel._io.failure_data import times
from polyrel._io.failure_data.layers import Layer
from polyrel._io.records import Record, line_error
from polyrel._problem.repairs import share_up

ORIGINS = "failure data from"  # the attribute in which a traced component keeps its three layers


class Stacks(NamedTuple):
    """The layers of each datum, with those that win first."""

    failing: list[Layer]
    repair: list[Layer]
    switching: list[Layer]

    @classmethod
    def of(cls, layers: Sequence[Layer]) -> "Stacks":
        data = (("p", "mtbf"), ("mttr",), ("switching_time",))
        return cls(*([layer for layer in layers if layer.key in keys] for keys in data))

    def served(self) -> "Stacks":
        return Stacks(*([layer for layer in stack if layer.served] for stack in self))

    @property
    def times(self) -> list[Layer]:
        return [layer for layer in (*self.failing, *self.repair) if layer.key != "p"]

    def doubts(self) -> Iterator[str]:
        """About the units that were assumed."""
        ups = [layer for layer in self.failing if layer.key == "mtbf"]
        yield from dict.fromkeys(times.doubts_about_units(ups, self.repair))
        yield from times.doubts_about_units([], self.switching)

    def __str__(self) -> str:
        failing, repair = (" or ".join(map(str, stack)) for stack in self[:2])
        return f"{failing} and {repair}, as MTBF / (MTBF + MTTR)" if repair else failing


class Resolver:
    """It remembers which options have played a part, over all the components that it is given."""

    def __init__(self, traced: bool) -> None:
        self._traced = traced
        self._unheeded: dict[str, str | None] = {}  # why, or None for an option that is heeded

    def resolve(
        self, records: Sequence[Record], stacks: Stacks, are_new: bool = False
    ) -> list[Record]:
        """Set the attributes, and return the components that fail but have no repair time.

        A link that is new may have a repair time alone, and take the rest from one it replaces.
        """
        lacking = []
        last: tuple[Any, ...] = (None, None, None)  # mean times and their share, for the next
        for record in records:
            own = record.attributes
            failing, value = first_layer(stacks.failing, record)
            by_p = failing is not None and failing.key == "p"
            own.pop("p", None)
            is_repaired = not by_p and (failing or are_new)
            repairing, mttr = first_layer(stacks.repair, record) if is_repaired else (None, None)
            switching, time = first_layer(stacks.switching, record)
            if failing and by_p:
                own["p"] = value
                if failing.option and isinstance(own.get("mtbf"), Real):
                    del own["mtbf"]
            elif failing:
                own["mtbf"] = value
                if value is math.inf:
                    own["p"] = mpq(1)
                elif mttr is None:
                    lacking.append(record)
                else:
                    if value is not last[0] or mttr is not last[1]:
                        last = value, mttr, _share(value, mttr, record)
                    own["p"] = last[2]
            if repairing:
                own["mttr"] = mttr
            if switching:
                own["switching_time"] = time
            if self._traced:
                own[ORIGINS] = failing, repairing, switching
        if records:
            self._take_account(stacks)
        return lacking

    def _take_account(self, stacks: Stacks) -> None:
        for stack in stacks:
            for place, layer in enumerate(stack):
                above = " and ".join(each.name for each in stack[:place] if each.served)
                idle = "nothing has an MTBF or a rate" if layer.key == "mttr" else "it fits nothing"
                if layer.served:
                    layer.units()  # which the account of its table keeps
                    self._unheeded[layer.option] = None
                    continue
                layer.overrule()
                if layer.option:
                    self.unheeded(layer.option, f"it gives way to {above}" if above else idle)

    def unheeded(self, option: str, reason: str) -> None:
        """Unless it plays a part for other components."""
        self._unheeded.setdefault(option, reason)

    def heeded(self, option: str) -> None:
        self._unheeded[option] = None

    def warnings(self) -> list[str]:
        return [f"{key} plays no part, since {why}" for key, why in self._unheeded.items() if why]


def first_layer(layers: Sequence[Layer], record: Record) -> tuple[Layer | None, Any]:
    for layer in layers:
        try:
            value = layer.read(record)
        except InputError as error:
            raise line_error(record.line, f"{layer.subject or layer.name}: {error}") from None
        if value is not None:
            layer.served += 1
            return layer, value
    return None, None


def _share(mtbf: Any, mttr: Any, record: Record) -> Any:
    if type(mtbf) is type(mttr) is mpq and mtbf:
        return mtbf / (mtbf + mttr)
    return share_up(mtbf, mttr, str(line_error(record.line, ""))[:-2])
