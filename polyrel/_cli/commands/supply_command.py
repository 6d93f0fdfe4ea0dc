"""``polyrel supply``"""

import click

from polyrel._cli.flags import options
from polyrel._cli.flags.request import Request
from polyrel._cli.terminal import showing_progress

_DIGITS = 6
_ROWS_FOR_A_PERSON = 10


@options.network_command("supply", terminals=False)
@options.demand_option
@click.option(
    "--customers",
    metavar="[NODE=]COUNT",
    multiple=True,
    help="The customers of every node that is no source, or of one. "
    "[default: the file's, or 1 at each node with a demand]",
)
@options.probability_options
@options.device_options
@click.option(
    "--interruptions/--no-interruptions",
    default=None,
    help="Also give each node's interruptions a year, hours a year and mean duration. "
    "[default: with devices and mean times]",
)
@click.option(
    "--digits",
    type=click.IntRange(1, 100_000),
    metavar="N",
    help=f"Give proved bounds with N digits. [default with --certified: {_DIGITS}]",
)
@options.certified_options
@options.worker_options
@click.option(
    "--top",
    type=options.up_from(1),
    metavar="N",
    help=f"List only the top N. [default: {_ROWS_FOR_A_PERSON}, but all in CSV and JSON]",
)
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV, with a row for each node.")
@click.option("--components", is_flag=True, help="With --csv, a row for each component instead.")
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
    from polyrel._cli.flags.supply_flags import ask_supply
    from polyrel._cli.loading import load_question
    from polyrel._cli.reports import output, result_rows
    from polyrel._cli.reports.supply_report import SupplyReport, Wanted

    with showing_progress():
        question = load_question(request.about_supply())
    if not (as_csv or as_json):
        top = top or _ROWS_FOR_A_PERSON
    report = SupplyReport(question, digits or _DIGITS, top, output.is_brief(full))
    show = report.print_json if as_json else report.print_text
    if as_csv:
        show = report.print_components if components else report.print_nodes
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
    with result_rows.showing_best_bounds(lambda _: show()), showing_progress():
        report.fill(
            lambda: ask_supply(
                question, digits, time_limit, demand, customers, client=scheduler, jobs=jobs
            ),
            wanted,
        )
    show()
    report.tell_what_is_missing(is_text=not (as_csv or as_json))
