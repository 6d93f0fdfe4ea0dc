"""``polyrel importance``"""

import math
from typing import TYPE_CHECKING

import click

from polyrel._api.methods import DIAGRAM_METHODS, MEASURES
from polyrel._cli import options
from polyrel._cli.request import Request
from polyrel._cli.terminal import showing_progress

if TYPE_CHECKING:
    from polyrel._problem.values import Value


@options.network_command("importance")
@options.method_option(DIAGRAM_METHODS)
@options.probability_options
@options.per_edge_option
@click.option(
    "--measure",
    "measures",
    type=click.Choice(MEASURES),
    metavar="NAME",
    multiple=True,
    default=["birnbaum"],
    help=f"One of {', '.join(MEASURES)}. Repeat it; the first ranks. [default: birnbaum]",
)
@click.option("--top", type=click.IntRange(1, 2**62), metavar="N", help="Only the first so many.")
@options.digits_option(6)
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV, with decimals and exact values.")
@options.json_option
def command(
    request: Request,
    method: str,
    measures: tuple[str, ...],
    top: int | None,
    digits: int,
    as_csv: bool,
    as_json: bool,
) -> None:
    """Rank the links, and the nodes that can fail, by importance.

    Formulas have no order, so they are ranked by their structural importance.
    """
    options.at_most_one({"--csv": as_csv, "--json": as_json})
    from polyrel._cli import output
    from polyrel._cli.loading import load_question
    from polyrel._studies.csv_output import write_csv

    with showing_progress():
        question = load_question(request)
        assignment = question.assignment()
        diagram = question.diagram(method)
        found = {name: diagram.importance(name, **assignment.arguments) for name in measures}
        scores = found[measures[0]]
        if assignment.names:
            scores = diagram.importance("structural", **assignment.arguments)
    ranked = sorted(scores, key=scores.__getitem__, reverse=True)
    ranks: dict[Value, int] = {}
    rows = []
    for place, component in enumerate(ranked[:top], start=1):
        rank = ranks.setdefault(scores[component], place)  # equals share a rank
        row = {"rank": rank, "component": output.labels(diagram, [component])[0]}
        if as_json:
            row |= output.identity(diagram, component)
        for name, values in found.items():
            exact, decimal = _written(values[component], digits)
            row |= {name: exact, f"{name}_decimal": decimal}
        rows.append(row)

    if as_json:
        output.print_json(question, measures=list(found), components=rows)
    elif as_csv:
        suffixes = [""] if assignment.names else ["_decimal", ""]
        headings = ["rank", "component", *(name + end for end in suffixes for name in found)]
        click.echo(write_csv(headings, ([row[key] for key in headings] for row in rows)), nl=False)
    else:
        cells = [
            [row["rank"], row["component"], *(row[f"{m}_decimal"] or row[m] for m in found)]
            for row in rows
        ]
        meanings = [f"{s}: {edge}" for s, edge in output.legend(question, diagram).items()]
        table = output.table(["rank", "component", *found], cells)
        output.print_text(question, [*table, *meanings])


def _written(value: "Value", digits: int) -> tuple[str, str | None]:
    """Exactly, and if it is a number, as a decimal."""
    from gmpy2 import mpq

    from polyrel._polynomial.display import write_decimal, write_value

    if value == math.inf:
        return "inf", "inf"
    return write_value(value), write_decimal(value, digits) if isinstance(value, mpq) else None
