"""``polyrel supply``"""

from contextlib import nullcontext
from functools import partial

import click

from polyrel._cli.flags import options
from polyrel._cli.flags.flag import flag
from polyrel._cli.flags.request import Request
from polyrel._cli.terminal import showing_progress

_DIGITS = 6
_ROWS_FOR_A_PERSON = 10


@options.network_command("supply", terminals=False)
@options.demand_option
@options.customers_option
@options.probability_options
@options.device_options
@flag(
    "--interruptions/--no-interruptions",
    "Also give each node's interruptions a year, hours a year and mean duration. "
    "[default: with devices and mean times]",
    default=None,
)
@flag(
    "--digits N",
    f"Give proved bounds with N digits. [default with --certified: {_DIGITS}]",
    type=click.IntRange(1, 100_000),
)
@options.certified_options
@options.worker_options
@flag(
    "--top N",
    f"List only the top N. [default: {_ROWS_FOR_A_PERSON}, but all in CSV and JSON]",
    type=options.up_from(1),
)
@options.csv_option("node")
@flag("--components", "With --csv, a row for each component instead.")
@options.full_option
@options.json_option
def command(
    request: Request,
    demand: tuple[str, ...],
    customers: tuple[str, ...],
    interruptions: bool | None,
    certified: bool,
    digits: int | None,
    time_limit: float | None,
    jobs: int | None,
    scheduler: str | None,
    top: int | None,
    as_csv: bool,
    components: bool,
    full: bool | None,
    as_json: bool,
) -> None:
    """Find who loses supply, how often, and because of what.

    A node is supplied when some source reaches it; capacities and flows play no part. A component's
    cost is the expected unserved demand that would be saved if it never failed.
    """
    options.at_most_one({"--csv": as_csv, "--json": as_json})
    if components and not as_csv:
        raise click.UsageError("--components needs --csv")
    if certified:
        digits = digits or _DIGITS
    options.require_bounds(digits is not None, time_limit)
    if digits is None and (jobs is not None or scheduler is not None):
        raise click.UsageError("--jobs and --scheduler need --certified")
    from polyrel._cli.flags.supply_flags import ask_supply, say_what_formulas_lack
    from polyrel._cli.loading import load_question
    from polyrel._cli.reports import output, result_rows
    from polyrel._cli.reports.supply_report import SupplyReport, Wanted

    with showing_progress():
        question = load_question(request.about_supply())
    is_text = not (as_csv or as_json)
    if is_text:
        top = top or _ROWS_FOR_A_PERSON
    if interruptions and not question.is_timed:
        raise click.UsageError("--interruptions needs mean times for everything that can fail")
    if interruptions is None:
        interruptions = question.is_timed and question.devices is not None
    wanted = Wanted(
        importance=components or not as_csv,
        saifi=question.is_timed and not as_csv,
        interruptions=interruptions and not components,
        formulas=as_csv or as_json,
    )

    def answer(digits: int | None) -> None:
        report = SupplyReport(question, digits or _DIGITS, top, output.is_brief(full))
        show = report.print_json if as_json else report.print_text
        if as_csv:
            show = report.print_components if components else report.print_nodes
        asked = question, digits, time_limit, demand, customers
        ask = partial(ask_supply, *asked, client=scheduler, jobs=jobs)
        best = result_rows.showing_best_bounds(lambda _: show())
        with nullcontext() if may_go_on and not digits else best, showing_progress():
            report.fill(ask, wanted)
        show()
        report.tell_what_is_missing(is_text)

    may_go_on = is_text and digits is None and question.has_numbers
    if digits is None:
        say_what_formulas_lack(question, is_text)
    with result_rows.or_else_bounds(may_go_on):
        return answer(digits)
    return answer(_DIGITS)
