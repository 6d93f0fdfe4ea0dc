"""``polyrel study``"""

from typing import Any

import click
from click.core import ParameterSource

from polyrel._cli.flags import options
from polyrel._cli.flags.flag import flag, section
from polyrel._cli.flags.request import Request
from polyrel._cli.terminal import showing_progress

_DIGITS_OF_THE_MEAN = 3
_USUAL_LEVELS = ("0.05", "0.5", "0.95")

_scenario_options = section(
    "Scenarios",
    flag(
        "--scenarios table FILE",
        "A table with the columns scenario, link, q or p, and perhaps weight; or with a row for "
        "each link and a column for each scenario.",
    ),
    flag(
        "--scenario-cells cells",
        "What a column for each scenario holds: probabilities of working, or of failing.",
        type=click.Choice(["p", "q"]),
    ),
    flag(
        "--goal",
        "The loss: the unreliability, or the expected unserved demand. [default: reliability]",
        type=click.Choice(["reliability", "supply"]),
    ),
    options.demand_option,
    flag(
        "--rows",
        "What to list: the losses, the nodes' means or the importances. [default: scenarios]",
        type=click.Choice(["scenarios", "nodes", "components"]),
    ),
    flag(
        "--quantile levels LEVEL...",
        f"A quantile of the loss. [default: {', '.join(_USUAL_LEVELS)}]",
    ),
    flag("--plot FILE", "For supply, draw the map of the means."),
    options.time_limit_option,
    options.worker_options,
    options.json_option,
)


@options.network_command("study")
@options.vary_option
@options.probability_options
@_scenario_options
@options.digits_option(15)
def command(request: Request, ranges: tuple[str, ...], digits: int, **given: Any) -> None:
    """Print CSV of values over parameters, or over scenarios.

    For scenarios, --digits are the least that the mean loss must have, and are 3 unless given.
    """
    options.at_most_one({"--vary": ranges, "--scenarios": given["table"]})
    context = click.get_current_context()
    if given["table"]:
        is_usual = context.get_parameter_source("digits") is ParameterSource.DEFAULT
        _study_scenarios(request, _DIGITS_OF_THE_MEAN if is_usual else digits, **given)
        return
    for option in context.command.params:
        if given.get(option.name or ""):
            raise click.UsageError(f"{option.opts[0]} needs --scenarios")
    if not ranges:
        raise click.UsageError(
            "give a parameter its values, as in --vary p=0.9:0.99:0.01; or give --scenarios"
        )
    from polyrel._cli.loading import load_question

    with showing_progress():
        table = load_question(request).study(ranges)
    click.echo(table.to_csv(digits=digits), nl=False)


def _study_scenarios(
    request: Request,
    digits: int,
    table: str,
    cells: str | None,
    goal: str | None,
    demand: tuple[str, ...],
    rows: str | None,
    levels: tuple[str, ...],
    plot: str | None,
    scheduler: str | None,
    as_json: bool,
    **effort: Any,
) -> None:
    if goal != "supply" and (demand or plot):
        raise click.UsageError("--demand and --plot need --goal supply")
    if request.settings:
        raise click.UsageError("scenarios take numbers, so they cannot go with --set")
    from polyrel._cli.flags.scenario_flags import ask_scenarios, scenario_table
    from polyrel._cli.loading import load_question
    from polyrel._cli.reports.result_rows import showing_best_bounds
    from polyrel._cli.reports.scenario_report import print_scenarios
    from polyrel._plotting.canvas import picture_format, write_picture
    from polyrel._plotting.supply_map import plot_supply
    from polyrel._problem.values import target_probability

    levels = levels or _USUAL_LEVELS
    for level in levels:  # before the long work
        target_probability(level, "a quantile's level")
    if plot:
        picture_format(plot)
    with showing_progress():
        question = load_question(request.about_supply() if goal == "supply" else request)
        stated = scenario_table(question, table, cells)

    def show(found: Any, rows: str = "scenarios") -> None:
        print_scenarios(question, found, stated.names, rows, levels, as_json)

    with showing_best_bounds(show), showing_progress():
        asked = {"goal": goal or "reliability", "digits": digits, "client": scheduler, **effort}
        found = ask_scenarios(question, stated, demand, **asked)
    show(found, rows or "scenarios")
    if plot:
        groups = {name: (own.members, 1) for name, own in question.groups.items()}
        write_picture(plot, lambda: plot_supply(question.graph, found, groups=groups))
