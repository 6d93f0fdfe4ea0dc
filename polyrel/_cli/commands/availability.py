"""``polyrel availability``"""

from functools import partial
from typing import TYPE_CHECKING

import click

from polyrel._api.methods import DIAGRAM_METHODS
from polyrel._cli import options
from polyrel._cli.request import Request
from polyrel._cli.terminal import showing_progress

if TYPE_CHECKING:
    from polyrel._api.with_repair import Availability
    from polyrel._cli.question import Question


@options.network_command("availability")
@options.method_option(DIAGRAM_METHODS)
@options.mean_time_options
@options.column_options
@options.digits_option(6)
@click.option(
    "--certified",
    is_flag=True,
    help="Give proved bounds of so many --digits, for a network of any width.",
)
@options.time_limit_option
@options.json_option
def command(
    request: Request,
    method: str,
    digits: int,
    certified: bool,
    time_limit: float | None,
    as_json: bool,
) -> None:
    """With repair: how often it fails, and for how long."""
    options.at_most_one({"--certified": certified, "--method": method != "auto"})
    if time_limit is not None and not certified:
        raise click.UsageError("--time-limit needs --certified")
    from polyrel._api.with_repair import availability
    from polyrel._cli.figures import showing_best_bounds
    from polyrel._cli.loading import load_question
    from polyrel._cli.mean_time_flags import given_times

    with showing_progress():
        question = load_question(request)
    asked = {"method": method, "digits": digits if certified else None, "time_limit": time_limit}
    show = partial(_print, question, digits, as_json)
    with showing_best_bounds(show), showing_progress():
        found = question.put_to(availability, **asked | given_times(question)._asdict())
    show(found)


def _print(question: "Question", digits: int, as_json: bool, found: "Availability") -> None:
    from polyrel._cli import figures, output
    from polyrel._cli.figures import scaled
    from polyrel._io.tables.units import YEAR
    from polyrel._polynomial.enclosure import Enclosure

    rows = (
        ("availability", "availability", found.availability, 1, ""),
        ("unavailability", "unavailability", found.unavailability, 1, ""),
        (
            "down_minutes_a_year",
            "down time",
            found.unavailability,
            60 * YEAR.size,
            " minutes a year",
        ),
        ("failures_a_year", "frequency", found.frequency, YEAR.size, " failures a year"),
        ("mean_up_hours", "mean up time", found.mean_up_time, 1, " hours"),
        ("mean_down_hours", "mean down time", found.mean_down_time, 1, " hours"),
    )
    fields: dict[str, object] = {}
    findings = []
    for key, heading, value, factor, unit in rows:
        if isinstance(value, Enclosure):
            value = scaled(value, factor, digits)
        elif factor != 1:
            value *= factor
        cells = figures.cells(key, value, digits)
        fields |= cells.fields
        findings.append(output.Finding(key, value, heading, [cells.text + unit]))
    if as_json:
        output.print_json(question, **fields)
    else:
        output.print_text(question, output.under_headings(findings))
