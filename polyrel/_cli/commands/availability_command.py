"""``polyrel availability``"""

from functools import partial
from typing import TYPE_CHECKING

from polyrel._cli.flags import options
from polyrel._cli.flags.request import Request
from polyrel._cli.terminal import showing_progress, tell
from polyrel._solving.methods import DIAGRAM_METHODS

if TYPE_CHECKING:
    from polyrel._api.availability import Availability
    from polyrel._cli.question import Question

_HEADINGS = {
    "availability": ("availability", ""),
    "unavailability": ("unavailability", ""),
    "down_minutes_a_year": ("down time", " minutes a year"),
    "failures_a_year": ("frequency", " failures a year"),
    "mean_up_hours": ("mean up time", " hours"),
    "mean_down_hours": ("mean down time", " hours"),
}


@options.network_command("availability")
@options.method_option(DIAGRAM_METHODS)
@options.default_p_option
@options.mean_time_options
@options.device_options
@options.digits_option(6)
@options.certified_options
@options.full_option
@options.json_option
def command(
    request: Request,
    method: str,
    digits: int,
    certified: bool,
    time_limit: float | None,
    full: bool | None,
    as_json: bool,
) -> None:
    """Find how often a repaired network fails, and for how long."""
    options.at_most_one({"--certified": certified, "--method": method != "auto"})
    options.require_bounds(certified, time_limit)
    from polyrel._api.availability import availability
    from polyrel._cli.loading import load_question
    from polyrel._cli.reports.result_rows import or_else_bounds, showing_best_bounds

    with showing_progress():
        question = load_question(request)
    arguments = question.mean_times() | question.protection()
    show = partial(_print, question, digits, as_json, full)
    if not certified:
        with or_else_bounds(not as_json and method == "auto" and question.has_numbers):
            with showing_progress():
                found = question.put_to(availability, method=method, **arguments)
            return show(found)
    with showing_best_bounds(show), showing_progress():
        found = question.put_to(availability, digits=digits, time_limit=time_limit, **arguments)
    return show(found)


def _print(
    question: "Question", digits: int, as_json: bool, full: bool | None, found: "Availability"
) -> None:
    from polyrel._api.derived import by_the_year
    from polyrel._cli.reports import output, result_rows

    row = result_rows.Row({}, by_the_year(found, digits), digits)
    if as_json:
        output.print_json(question, **row.fields)
        for line in question.assumptions():
            tell(line)
    else:
        lines = row.under_headings(_HEADINGS, output.is_brief(full))
        output.print_text(question, [*output.with_shortening_note(lines), *question.assumptions()])
