"""What ``polyrel supply`` finds, for a person, as CSV and as JSON."""

from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from typing import Any, NamedTuple

from gmpy2 import mpq

from polyrel._api.derived import total_demand
from polyrel._api.supply import Supply
from polyrel._cli.question import Question
from polyrel._cli.reports import output
from polyrel._cli.reports.result_rows import Row, as_table, print_csv, ranked
from polyrel._cli.terminal import tell
from polyrel._enclosures.figures import is_formula
from polyrel._errors import TooLargeError
from polyrel._io.table_kinds.devices import is_water
from polyrel._polynomial.display import write_figure, write_terminating
from polyrel._problem.problem import Graph

_LONGEST_AMOUNT = 12
_OF_NODES = ["unreliability", "reliability"]
_OF_INTERRUPTIONS = ["interruptions", "outage_hours", "mean_duration"]
_HEADINGS = {
    "demand": ("demand", ""),
    "expected_unserved": ("expected unserved demand", ""),
    "energy_not_supplied": ("energy not supplied", " demand-hours a year"),
    "saidi": ("SAIDI", " hours a customer a year"),
    "saifi": ("SAIFI", " interruptions a customer a year"),
    "caidi": ("CAIDI", " hours an interruption"),
    "asai": ("ASAI", ""),
}


class Wanted(NamedTuple):
    """What takes work of its own, beyond each node's unreliability."""

    importance: bool
    saifi: bool
    interruptions: bool
    formulas: bool  # whether those are wanted even if they are no numbers


def tell_what_is_missing(question: Question, is_text: bool, timed_figure: str) -> None:
    for line in () if is_text else question.assumptions():
        tell(line)
    if "time_unit" in question.graph.graph and not question.is_timed:
        tell(f"There is no {timed_figure}, since some components that can fail have no mean times.")


class SupplyReport:
    """The figures that have been found so far, so that a refusal can still show them."""

    _supply: Supply

    def __init__(self, question: Question, digits: int, top: int | None, brief: bool) -> None:
        self._question, self._digits, self._top, self._brief = question, digits, top, brief
        self._importance: Mapping[Any, Any] = {}
        self._saifi: Any = None
        self._interruptions: Mapping[Any, Any] = {}

    def fill(self, ask: Callable[[], Supply], wanted: Wanted) -> None:
        self._find("_supply", ask)
        supply = self._supply
        if is_formula(supply.expected_unserved) and not wanted.formulas:
            return
        if wanted.importance:
            self._find("_importance", supply.importance)
        if wanted.saifi:
            self._find("_saifi", lambda: supply.saifi)
        if wanted.interruptions:
            self._find("_interruptions", lambda: supply.interruptions)

    def print_text(self) -> None:
        formulas = is_formula(self._supply.expected_unserved)
        figures = dict(islice(self._totals().items(), 1 if formulas else None))
        if is_water(self._question.graph):
            figures.pop("energy_not_supplied", None)
        totals = Row({"demand": self._amount(total_demand(self._supply))}, figures, self._digits)
        lines = totals.under_headings(_HEADINGS, self._brief)
        if formulas:
            lines = output.with_shortening_note(lines)
            lines += ["For each node's and each component's formula, add --csv or --json."]
        else:
            nodes = as_table(self._nodes(["unreliability"], for_a_person=True), self._brief)
            units = " (counts and hours a year; durations in hours)" * bool(self._interruptions)
            lines += [f"The nodes most often cut off{units}:", *nodes]
            if components := as_table(self._components(self._question.graph), self._brief):
                lines += ["The components that cost most:", *components]
        output.print_text(self._question, lines + self._question.assumptions())

    def print_json(self) -> None:
        output.print_json(
            self._question,
            demand=write_terminating(total_demand(self._supply)),
            **Row({}, self._totals(), self._digits).fields,
            supply=[row.fields for row in self._nodes(_OF_NODES)],
            components=[row.fields for row in self._components()],
        )

    def print_nodes(self) -> None:
        print_csv(self._nodes(_OF_NODES))

    def print_components(self) -> None:
        print_csv(self._components())

    def _find(self, attribute: str, work: Callable[[], object]) -> None:
        try:
            setattr(self, attribute, work())
        except TooLargeError as error:
            if error.bounds is not None:
                setattr(self, attribute, error.bounds)
            error.bounds = getattr(self, "_supply", None)
            raise

    def _amount(self, demand: mpq) -> str:
        """For a person, a decimal: the whole one if it is short."""
        whole = write_terminating(demand)
        is_short = "/" not in whole and len(whole) <= _LONGEST_AMOUNT
        return whole if is_short else write_figure(demand, max(self._digits, 6), True)

    def _totals(self) -> dict[str, Any]:
        names = ("expected_unserved", "energy_not_supplied", "saidi")
        totals = {name: getattr(self._supply, name) for name in names}
        if self._saifi is None:
            return totals
        caidi = self._supply._caidi(self._saifi)
        return totals | {"saifi": self._saifi, "caidi": caidi, "asai": self._supply.asai}

    def _nodes(self, names: list[str], for_a_person: bool = False) -> Iterator[Row]:
        supply = self._supply
        columns = {name: getattr(supply, name) for name in names}
        if counts := self._interruptions:
            yearly = counts, supply.outage_hours, supply._durations(counts)
            columns |= zip(_OF_INTERRUPTIONS, yearly, strict=True)
        listed = supply.unreliability
        if for_a_person:  # nodes that take nothing would crowd out those that do
            listed = {
                n: q for n, q in listed.items() if supply.demand[n] or supply.customers[n]
            } or listed
        write = self._amount if for_a_person else write_terminating
        for rank, node in islice(ranked(listed), self._top):
            known = {
                "rank": rank,
                "node": str(node),
                "demand": write(supply.demand[node]),
            }
            yield Row(known, {name: own[node] for name, own in columns.items()}, self._digits)

    def _components(self, graph: Graph | None = None) -> Iterator[Row]:
        problem = self._supply._problem
        costs = self._supply._costs(self._importance) if self._importance else {}
        for rank, component in islice(ranked(costs), self._top):
            known = {"rank": rank, "component": output.label(problem, component, graph)}
            figures = {"cost": costs[component], "importance": self._importance[component]}
            yield Row(known, figures, self._digits, output.identity(problem, component))
