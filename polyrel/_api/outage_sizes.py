"""The sizes of outages: how likely and how frequent each is, and which is seen once in so long."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, TypeAlias

from gmpy2 import mpq

from polyrel._enclosures.figures import Figure, is_formula, rational_ends
from polyrel._errors import InputError, quoted
from polyrel._problem.problem import is_unordered
from polyrel._problem.repairs import lacking_mean_times
from polyrel._problem.values import Value, exact_value
from polyrel._solving.chooser import bounds_as
from polyrel._solving.questions.outage_sizes import OutageSizes
from polyrel._solving.supply_figures import SupplyFigures

Size: TypeAlias = Literal["demand", "customers", "nodes"]

NEGLIGIBLE = mpq(1, 10**6)  # a table of enclosures ends at sizes that are less likely

_LADDER = (10, 20, 50)  # the two leading digits of the sizes on a logarithmic axis
_SEARCH_DIGITS = 2


def node_sizes(of: object, demand: Sequence[mpq], customers: Sequence[mpq]) -> Sequence[mpq]:
    """What each node adds to an outage."""
    sizes = {"demand": demand, "customers": customers, "nodes": [mpq(1)] * len(demand)}
    if not isinstance(of, str) or of not in sizes:
        raise InputError(f"an outage is of 'demand', 'customers' or 'nodes', not {quoted(of)}")
    return sizes[of]


def read_amounts(amounts: Any) -> list[mpq]:
    is_list = isinstance(amounts, Iterable) and not isinstance(amounts, str | bytes | Mapping)
    if not is_list or is_unordered(amounts):
        raise InputError(f"the amounts must be a list, such as [10, 100], not {quoted(amounts)}")
    found = []
    for amount in amounts:
        is_share = isinstance(amount, str) and "%" in amount  # of what, it does not say
        if is_share or not isinstance(value := exact_value(amount), mpq) or value < 0:
            raise InputError(f"the size of an outage is a number from 0 up, not {quoted(amount)}")
        found.append(value)
    return found


class SizeTable(NamedTuple):
    sizes: Sequence[mpq]
    probabilities: Sequence[Figure]
    frequencies: Sequence[Figure] = ()  # if there are mean times
    is_cut_short: bool = False  # whether larger sizes were left out, as `NEGLIGIBLE`


@dataclass(frozen=True)
class SizeFigures:
    """An outage's size is the sum of the `weights` of the nodes that are cut off."""

    figures: SupplyFigures
    weights: Sequence[mpq]
    yearly: Sequence[Value] | None  # each component's failures a year, if it has mean times

    def at_least(self, amounts: Sequence[mpq], negligible: mpq | int = 0) -> list[Figure]:
        """An enclosure that lies below `negligible` may lack its digits."""
        return self._ask(amounts, negligible=negligible)

    def frequency(self, amounts: Sequence[mpq], against: mpq | int = 0) -> list[Figure]:
        """An enclosure that lies on one side of a positive `against` may lack its digits."""
        if self.yearly is None:
            raise lacking_mean_times("an outage's frequency")
        return self._ask(amounts, negligible=against, ample=against, frequencies=self.yearly)

    def table(self, sizes: Sequence[mpq] | None) -> SizeTable:
        """Both figures, for these sizes or for round ones. A refusal carries the best table."""
        negligible = NEGLIGIBLE if sizes is None and self.figures.digits else 0
        every = self.round_sizes() if sizes is None else sizes

        def likely(probabilities: list[Any]) -> SizeTable:
            highs = (rational_ends(x)[1] for x in probabilities if negligible)
            count = next((n for n, high in enumerate(highs) if high < negligible), len(every))
            return SizeTable(every[:count], probabilities[:count], (), count < len(every))

        with bounds_as(likely):
            table = likely(self.at_least(every, negligible))
        if self.yearly is None:
            return table
        with bounds_as(lambda frequencies: table._replace(frequencies=frequencies)):
            return table._replace(frequencies=self.frequency(table.sizes))

    def round_sizes(self, leading: Iterable[int] = _LADDER) -> list[mpq]:
        """The numbers with these two leading digits that an outage can reach, and the total.

        They start at the smallest node's size, and are whole if all sizes are.
        """
        if not (sizes := [each for each in self.weights if each]):
            return []
        least, total, whole = min(sizes), sum(sizes), all(x.denominator == 1 for x in sizes)
        lowest, highest = (len(str(x.numerator)) - len(str(x.denominator)) for x in (least, total))
        every = (mpq(10) ** k * two for two in leading for k in range(lowest - 2, highest + 1))
        kept = {x for x in every if least <= x <= total and (x.denominator == 1 or not whole)}
        return sorted({least, *kept, total})

    def once_in(self, years: mpq) -> mpq:
        """The largest size, to two digits, that is proved to be reached at least once in so long.

        It is 0 if there is none. The sizes are tried as far as the first round size, such as 20
        or 50, from which no round size is reached so often.
        """
        ladder = self.round_sizes()
        start = self._largest_seen(ladder, 1 / years)
        stop = next((size for size in ladder if size > start > 0), None)
        finer = self.round_sizes(range(10, 100))
        between = [size for size in finer if start < size and (stop is None or size < stop)]
        return self._largest_seen(between, 1 / years) or start

    def _largest_seen(self, amounts: Sequence[mpq], often: mpq) -> mpq:
        figures, seen = self.figures, mpq(0)
        if figures.digits:
            figures = figures.with_digits(_SEARCH_DIGITS)
        found = replace(self, figures=figures).frequency(amounts, often)
        for amount, figure in zip(amounts, found, strict=True):
            if is_formula(figure):
                raise InputError("the size that is reached once in so many years needs numbers")
            seen = amount if rational_ends(figure)[0] >= often else seen
        return seen

    def _ask(self, amounts: Sequence[mpq], **own: Any) -> list[Figure]:
        if not amounts:
            return []
        return list(self.figures.ask(OutageSizes, weights=self.weights, amounts=amounts, **own))
