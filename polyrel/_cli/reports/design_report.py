"""What ``polyrel design`` finds, for a person, as CSV, as JSON and in pictures."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from itertools import pairwise
from typing import Any

from polyrel._cli.question import Question
from polyrel._cli.reports import output, result_rows
from polyrel._cli.reports.result_rows import Row, as_table
from polyrel._cli.terminal import tell
from polyrel._design.design import Design
from polyrel._errors import counted
from polyrel._polynomial.display import write_number, write_terminating

_NO_LINKS = "candidate,link,from,to,replaces,cost,share"


class DesignReport:
    """All that is printed is worked out when the report is made."""

    def __init__(
        self, question: Question, design: Design, aim: Mapping[str, str | None], digits: int
    ) -> None:
        self._question, self._design, self._aim, self._digits = question, design, aim, digits
        self._losses = {"loss_before": design.loss_before, "loss": design.loss}
        self._gains, self._shares = design.gains(), design.shares()
        self.curve: Sequence[Design] = ()

    def print_text(self, with_curve: bool) -> None:
        design, name = self._design, self._design._loss_name
        among = f"of {counted(len(design._candidates), 'candidate')}"
        lines = [
            f"Build {len(design.chosen)} {among}, at a cost of {write_terminating(design.cost)}:"
        ]
        lines = (
            [*lines, *as_table(self._links(), True)] if design.chosen else [f"Build none {among}."]
        )
        headings = {"loss_before": (f"{name} before", ""), "loss": (f"{name} after", "")}
        lines += Row({}, self._losses, self._digits).under_headings(headings, True)
        lines += self._verdict()
        if with_curve:
            lines += ["The best choice at each budget:", *as_table(self._steps(), True)]
        output.print_text(self._question, lines)

    def print_csv(self, with_curve: bool) -> None:
        if with_curve:
            result_rows.print_csv(self._budgets())
        elif self._design.chosen:
            result_rows.print_csv(self._chosen())
        else:
            output.echo_lines([_NO_LINKS])
        for line in self._verdict():
            tell(line)

    def print_json(self, with_curve: bool) -> None:
        design = self._design
        output.print_json(
            self._question,
            **self._aim,
            candidates=len(design._candidates),
            **Row(self._about(design), self._losses, self._digits).fields,
            links=[row.fields for row in self._chosen()],
            **{"curve": [row.fields for row in self._budgets(as_list=True)]} if with_curve else {},
        )

    def draw(self, map_file: str | None, curve_file: str | None) -> None:
        if map_file or curve_file:
            from polyrel._cli.reports.network_pictures import short_heading
            from polyrel._plotting.canvas import write_picture
            from polyrel._plotting.design_pictures import plot_budgets, plot_design

            title, graph = short_heading(self._question), self._question.graph
            if map_file:
                write_picture(map_file, lambda: plot_design(graph, self._design, title=title))
            if curve_file:
                write_picture(curve_file, lambda: plot_budgets(self.curve, title=title))

    def _verdict(self) -> list[str]:
        design, by_target = self._design, self._aim["target"] is not None
        if design.optimal and by_target:
            return ["Proved: no cheaper choice meets the target."]
        if design.optimal:
            return ["Proved: no choice within the budget does better."]
        percent = Context(2, ROUND_CEILING).create_decimal_from_float(100 * design.gap)
        doubt = (
            "meets the target, but is not proved the cheapest"
            if by_target
            else "is the best found, but is not proved best"
        )
        rivals = "choice that costs no more" if by_target else "choice within the budget"
        return [
            f"This {doubt}.",
            f"Proved: no {rivals} gets below {self._rounded_down(design):g}, "
            f"or does more than {percent:f}% better.",
        ]

    def _rounded_down(self, design: Design) -> Decimal:
        if isinstance(design.least_loss, Decimal):
            return design.least_loss
        top, bottom = (Decimal(str(part)) for part in design.least_loss.as_integer_ratio())
        return Context(self._digits, ROUND_FLOOR).divide(top, bottom)

    def _about(self, design: Design) -> dict[str, Any]:
        least = design.least_loss
        return {
            "chosen": list(design.chosen),
            "cost": write_terminating(design.cost),
            "optimal": design.optimal,
            "least_loss": write_number(least)
            if least is design.loss
            else f"{self._rounded_down(design):g}",
        }

    def _label(self, position: int) -> str:
        return self._design._candidates[position].label(self._question.graph.is_directed())

    def _with_id(self, position: int) -> str:
        """With that of the link which it replaces or doubles, if that has one."""
        candidate = self._design._candidates[position]
        old = candidate.replaces or candidate.twin_of
        known = self._question.graph.edges[old].get("id") if old else None
        return self._label(position) if known is None else f"{known}: {self._label(position)}"

    def _links(self) -> Iterator[Row]:
        """For a person, with the shares last."""
        for position, gain in self._gains.items():
            cost = write_terminating(self._design._candidates[position].cost)
            cells = Row(
                {"link": self._with_id(position), "cost": cost}, {"gain": gain}, self._digits
            )
            yield Row({**cells.text(None), "share": f"{self._shares[position]:.1%}"}, {}, 0)

    def _chosen(self) -> Iterator[Row]:
        for position, gain in self._gains.items():
            candidate = self._design._candidates[position]
            about = {
                "candidate": position,
                "link": self._label(position),
                "from": str(candidate.u),
                "to": str(candidate.v),
                "replaces": candidate.replaces and " -- ".join(map(str, candidate.replaces[:2])),
                "cost": write_terminating(candidate.cost),
                "share": round(self._shares[position], 6),
            }
            yield Row(about, {"gain": gain}, self._digits)

    def _budgets(self, as_list: bool = False) -> Iterator[Row]:
        for each in self.curve:
            about = self._about(each)
            if not as_list:
                about |= {"chosen": "; ".join(map(self._label, each.chosen))}
                about |= {"least_loss": f"{self._rounded_down(each):g}"}
            yield Row(about, {"loss": each.loss}, self._digits)

    def _steps(self) -> Iterator[Row]:
        """For a person, each choice is given by how it differs from the one before."""
        unproved = not all(each.optimal for each in self.curve)
        for before, each in pairwise([self.curve[0], *self.curve]):
            figures = {self._design._loss_name: each.loss}
            cells = Row({"cost": write_terminating(each.cost)}, figures, self._digits).text(None)
            if unproved:
                cells["at least"] = f"{self._rounded_down(each):g}"
            changes = (("add", each, before), ("drop", before, each))
            lists = ((word, sorted({*a.chosen} - {*b.chosen})) for word, a, b in changes)
            words = (f"{word} {', '.join(map(self._label, own))}" for word, own in lists if own)
            yield Row({**cells, "change": "; ".join(words)}, {}, 0)
