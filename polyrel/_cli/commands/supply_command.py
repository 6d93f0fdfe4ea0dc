"""``polyrel supply``"""

from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from typing import Any

import click

from polyrel._cli.flags import options
from polyrel._cli.flags.flag import flag, section
from polyrel._cli.flags.request import Request
from polyrel._cli.terminal import showing_progress

_DIGITS, _DIGITS_OF_SIZES = 6, 2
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
@section(
    "Sizes of outages",
    flag(
        "--outages OF",
        "Find how large outages are instead, in demand, customers or nodes. "
        "[default with the next three: demand]",
        type=click.Choice(["demand", "customers", "nodes"]),
    ),
    flag("--size sizes AMOUNT...", "A size to list. [default: round sizes, such as 10, 20 and 50]"),
    flag("--once-in years YEARS...", "Find the size that is reached once in so many years."),
    flag("--plot FILE", "Draw the sizes on logarithmic axes, as PNG, SVG or PDF."),
)
@flag(
    "--digits N",
    "Give proved bounds with N digits. "
    f"[default with --certified: {_DIGITS}, and {_DIGITS_OF_SIZES} for the sizes of outages]",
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
    outages: Any,
    sizes: tuple[str, ...],
    years: tuple[str, ...],
    plot: str | None,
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
    if of_sizes := bool(outages or sizes or years or plot):
        of_nodes = {"--top": top, "--components": components, "--interruptions": interruptions}
        for name, given in of_nodes.items():
            options.at_most_one({"the sizes of outages": True, name: given})
        options.at_most_one({"--csv": as_csv, "--once-in": years})
    usual_digits = _DIGITS_OF_SIZES if of_sizes else _DIGITS
    if certified:
        digits = digits or usual_digits
    options.require_bounds(digits is not None, time_limit)
    if digits is None and (jobs is not None or scheduler is not None):
        raise click.UsageError("--jobs and --scheduler need --certified")
    from polyrel._cli.flags.supply_flags import ask_supply, outages_wanted, say_what_formulas_lack
    from polyrel._cli.loading import load_question
    from polyrel._cli.reports import output, result_rows
    from polyrel._cli.reports.outage_report import OutageReport
    from polyrel._cli.reports.supply_report import SupplyReport, Wanted, tell_what_is_missing

    outage_sizes = outages_wanted(outages, sizes, years, plot) if of_sizes else None
    with showing_progress():
        question = load_question(request.about_supply())
    is_text = not (as_csv or as_json)
    if is_text:
        top = top or _ROWS_FOR_A_PERSON
    if (interruptions or years) and not question.is_timed:
        name = "--once-in" if years else "--interruptions"
        raise click.UsageError(f"{name} needs mean times for everything that can fail")
    if interruptions is None:
        interruptions = question.is_timed and question.devices is not None
    wanted = Wanted(
        importance=components or not as_csv,
        saifi=question.is_timed and not as_csv,
        interruptions=interruptions and not components,
        formulas=as_csv or as_json,
    )

    def find(digits: int | None, fill: Callable[[Any], None], show: Callable[[], None]) -> None:
        asked = question, digits, time_limit, demand, customers
        best = result_rows.showing_best_bounds(lambda _: show())
        with nullcontext() if may_go_on and not digits else best, showing_progress():
            fill(partial(ask_supply, *asked, client=scheduler, jobs=jobs))
        show()
        tell_what_is_missing(question, is_text, "frequency" if of_sizes else "SAIFI")

    def answer(digits: int | None) -> None:
        shown, brief = digits or _DIGITS, output.is_brief(full)
        if outage_sizes:
            tail = OutageReport(question, outage_sizes, shown, brief)
            show = tail.print_json if as_json else tail.print_csv if as_csv else tail.print_text
            find(digits, tail.fill, show)
            return tail.draw(plot) if plot else None
        report = SupplyReport(question, shown, top, brief)
        show = report.print_json if as_json else report.print_text
        if as_csv:
            show = report.print_components if components else report.print_nodes
        return find(digits, partial(report.fill, wanted=wanted), show)

    may_go_on = is_text and digits is None and question.has_numbers
    if digits is None:
        say_what_formulas_lack(question, is_text)
    with result_rows.or_else_bounds(may_go_on):
        return answer(digits)
    return answer(usual_digits)
