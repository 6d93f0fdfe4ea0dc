"""``polyrel importance``"""

from collections.abc import Mapping
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from polyrel._cli.flags import options
from polyrel._cli.flags.flag import flag
from polyrel._cli.flags.request import Request
from polyrel._cli.terminal import showing_progress, tell
from polyrel._solving.methods import DIAGRAM_METHODS, MEASURES

if TYPE_CHECKING:
    from polyrel._cli.question import Question
    from polyrel._problem.problem import Problem

_Measures = Mapping[str, Mapping[Any, Any]]


class _Layout(NamedTuple):
    top: int | None
    digits: int
    style: str
    brief: bool


@options.network_command("importance")
@options.method_option(DIAGRAM_METHODS)
@options.probability_options
@options.per_edge_option
@flag(
    "--measure measures NAME...",
    f"One of {', '.join(MEASURES)}. Repeat it for more columns; the first "
    "decides the ranking. [default: birnbaum]",
    type=click.Choice(MEASURES),
    default=["birnbaum"],
)
@flag("--top N", "List only the N highest.", type=options.up_from(1))
@options.digits_option(6)
@options.certified_options
@options.csv_option("component")
@options.full_option
@options.json_option
def command(
    request: Request,
    method: str,
    measures: tuple[str, ...],
    top: int | None,
    digits: int,
    certified: bool,
    time_limit: float | None,
    as_csv: bool,
    full: bool | None,
    as_json: bool,
) -> None:
    """Rank the links, and the nodes that can fail, by importance.

    If the values are formulas, the ranking is by structural importance instead. Components whose
    bounds overlap get the same rank.
    """
    options.at_most_one({"--csv": as_csv, "--json": as_json})
    options.at_most_one({"--certified": certified, "--method": method != "auto"})
    options.require_bounds(certified, time_limit)
    from polyrel._api.arguments import Arguments
    from polyrel._api.enclosures import certified_measures
    from polyrel._cli.loading import load_question
    from polyrel._cli.reports import output, result_rows

    style = "json" if as_json else "csv" if as_csv else "text"
    layout = _Layout(top, digits, style, output.is_brief(full))
    with showing_progress():
        question = load_question(request)
        assignment = question.assignment()
    if not certified:
        by_diagram = method != "auto" or {"fussell_vesely", "structural"} & {*measures}
        is_plain = style == "text" and not (by_diagram or assignment.names or question.is_saved)
        with result_rows.or_else_bounds(is_plain):
            with showing_progress():
                diagram = question.diagram(method)
                exact = {
                    name: diagram.importance(name, **assignment.arguments) for name in measures
                }
                scores = exact[measures[0]]
                if by_structure := assignment.names and measures[0] != "structural":
                    scores = diagram.importance("structural", **assignment.arguments)
            _print(
                question, diagram._problem, exact, scores, layout, output.legend(question, diagram)
            )
            if by_structure:
                lack = assignment.lack(question.name)
                tell(f"The values are formulas, so the ranking is by structure alone: {lack}")
            return
    given = assignment.arguments if set(measures) == {"structural"} else question.numbers()
    arguments = question.ask(Arguments.given, **given)
    problem = arguments.problem.with_failing(arguments.probabilities.failing)

    def show(found: _Measures) -> None:
        _print(question, problem, found, found[measures[0]], layout, {})

    with result_rows.showing_best_bounds(show), showing_progress():
        bounds = certified_measures(arguments, measures, digits, time_limit)
    show(bounds)


def _print(
    question: "Question",
    problem: "Problem",
    found: _Measures,
    scores: Mapping[Any, Any],
    layout: _Layout,
    legend: dict[str, str],
) -> None:
    from polyrel._cli.reports import output, result_rows

    graph = question.graph if layout.style == "text" else None
    rows = [
        result_rows.Row(
            {"rank": rank, "component": output.label(problem, component, graph)},
            {name: values[component] for name, values in found.items()},
            layout.digits,
            output.identity(problem, component),
        )
        for rank, component in islice(result_rows.ranked(scores), layout.top)
    ]
    if layout.style == "json":
        output.print_json(question, measures=list(found), components=[row.fields for row in rows])
    elif layout.style == "csv":
        result_rows.print_csv(rows)
    else:
        meanings = [f"{symbol}: {edge}" for symbol, edge in legend.items()]
        lines = output.with_shortening_note(result_rows.as_table(rows, layout.brief))
        output.print_text(question, [*lines, *meanings])
