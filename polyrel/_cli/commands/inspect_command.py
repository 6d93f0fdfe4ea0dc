"""``polyrel inspect``"""

import click

from polyrel._cli.flags import options
from polyrel._cli.flags.flag import flag
from polyrel._cli.flags.request import Request
from polyrel._cli.terminal import showing_progress, warn

_ROWS_FOR_A_PERSON = 20


@options.network_command("inspect", terminals=False)
@options.probability_options
@options.device_options
@options.candidate_options
@options.demand_option
@options.customers_option
@flag(
    "--top N",
    f"List only the first N components. [default: {_ROWS_FOR_A_PERSON}, but all in CSV and JSON]",
    type=options.up_from(1),
)
@options.csv_option("component")
@flag("--tables", "With --csv, a row for each column of each table instead.")
@options.json_option
def command(
    request: Request,
    demand: tuple[str, ...],
    customers: tuple[str, ...],
    top: int | None,
    as_csv: bool,
    tables: bool,
    as_json: bool,
) -> None:
    """Show how the files and options are read, and solve nothing.

    That is each table's columns with their roles and units, the totals, and each component's
    failure data with where it came from.
    """
    options.at_most_one({"--csv": as_csv, "--json": as_json})
    if tables and not as_csv:
        raise click.UsageError("--tables needs --csv")
    from polyrel._cli.loading import load_network
    from polyrel._cli.reports.inspection_report import Inspection

    with showing_progress():
        question = load_network(request, traced=True)
    if question.is_saved:
        raise click.UsageError(f"{question.name} is a saved result, which has no tables")
    failures = question.reading.failures
    for doubt in (
        *question.reading.last_warnings(),
        *failures.faults,
        failures.gap(question.graph),
    ):
        if doubt:
            warn(doubt)
    report = Inspection(question, demand, customers)
    if as_json:
        report.print_json(top)
    elif as_csv:
        report.print_csv(tables, top)
    else:
        report.print_text(top or _ROWS_FOR_A_PERSON)
