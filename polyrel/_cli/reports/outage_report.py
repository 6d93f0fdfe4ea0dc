"""The sizes of outages that ``polyrel supply`` finds: for a person, as CSV, JSON and a picture."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from gmpy2 import mpq

from polyrel._api.outage_sizes import NEGLIGIBLE, Size, SizeTable
from polyrel._api.supply import Supply
from polyrel._cli.question import Question
from polyrel._cli.reports import output
from polyrel._cli.reports.result_rows import Row, as_table, print_csv
from polyrel._errors import TooLargeError
from polyrel._polynomial.display import write_terminating


class OutagesWanted(NamedTuple):
    of: Size
    sizes: Sequence[mpq] | None  # None for round ones
    years: Sequence[mpq]


class OutageReport:
    """The figures that have been found so far, so that a refusal can still show them."""

    def __init__(self, question: Question, wanted: OutagesWanted, digits: int, brief: bool) -> None:
        self._question, self._wanted, self._digits, self._brief = question, wanted, digits, brief
        self._table = SizeTable([], [])
        self._once_in: dict[str, str] = {}

    def fill(self, ask: Callable[[], Supply]) -> None:
        try:
            figures = ask()._outage_sizes(self._wanted.of)
            self._table = figures.table(self._wanted.sizes)
            for years in self._wanted.years:
                self._once_in[write_terminating(years)] = write_terminating(figures.once_in(years))
        except TooLargeError as error:
            self._table = error.bounds if isinstance(error.bounds, SizeTable) else self._table
            error.bounds = self._table if self._table.sizes else None
            raise

    def print_text(self) -> None:
        table, of = self._table, self._wanted.of
        much = "much demand is" if of == "demand" else f"many {of} are"
        often = ", and how often a year that begins" * bool(table.frequencies)
        lines = [f"The probability that at least so {much} cut off{often}:"]
        lines += as_table(self._rows(), self._brief)
        if table.is_cut_short:
            lines += [f"Each larger round size has a probability below {float(NEGLIGIBLE):g}."]
        for years, size in self._once_in.items():
            period = "a year" if years == "1" else f"{years} years"
            lines += [f"The largest size that is reached at least once in {period}: {size}"]
        output.print_text(self._question, lines + self._question.assumptions())

    def print_json(self) -> None:
        output.print_json(
            self._question,
            of=self._wanted.of,
            outages=[row.fields for row in self._rows()],
            once_in=[{"years": years, "size": size} for years, size in self._once_in.items()],
        )

    def print_csv(self) -> None:
        print_csv(self._rows())

    def draw(self, path: str) -> None:
        from polyrel._plotting.canvas import write_picture
        from polyrel._plotting.outage_curve import draw_outages

        write_picture(path, partial(draw_outages, self._table, self._wanted.of))

    def _rows(self) -> list[Row]:
        table, rows = self._table, []
        for at, size in enumerate(table.sizes):
            figures = {"probability": table.probabilities[at]}
            figures |= {"frequency": table.frequencies[at]} if table.frequencies else {}
            rows.append(Row({"size": write_terminating(size)}, figures, self._digits))
        return rows
