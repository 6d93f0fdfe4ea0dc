"""``polyrel design``"""

from typing import Any

import click

from polyrel._cli.flags import options
from polyrel._cli.flags.flag import flag, section
from polyrel._cli.flags.request import Request
from polyrel._cli.terminal import showing_progress


@options.network_command("design")
@flag("--budget COST", "The most that the chosen links may cost.")
@flag(
    "--target VALUE",
    "Find the cheapest choice with this reliability; for supply, with at most this loss.",
)
@flag(
    "--goal",
    "Whether the loss is the unreliability, or the expected unserved demand.",
    type=click.Choice(["reliability", "supply"]),
    default="reliability",
    show_default=True,
)
@options.candidate_options
@section(
    "Candidates",
    flag("--twins", "Propose a second link beside each link."),
    flag(
        "--nearest N",
        "Propose links from each node to the N nearest that it has no link with.",
        type=options.up_from(1),
    ),
    flag("--within KM", "Propose links between nodes at most so far apart."),
    flag("--all-pairs", "Propose a link between every two nodes."),
    flag(
        "--cost-per-km COST",
        "What a proposed link costs for its length. [default: 1, if nodes have coordinates]",
    ),
    flag("--link-cost COST", "What a proposed link costs whatever its length."),
)
@options.demand_option
@options.probability_options
@options.device_options
@flag(
    "--time-limit SECONDS",
    "End the search after this time, with the best found and a proved bound.",
    type=click.FloatRange(0, min_open=True),
)
@flag("--certified", "Give the losses as proved bounds, of --digits.")
@options.digits_option(6)
@flag("--curve", "Also list the best choice at every smaller budget.")
@flag("--steps N", "For the curve, try only N evenly spaced budgets.", type=options.up_from(1))
@flag("--plot FILE", "Draw that curve, as PNG, SVG or PDF.")
@flag("--map map_file FILE", "Draw the network with the chosen links.")
@options.csv_option("chosen link; with --curve, for each budget")
@options.json_option
def command(
    request: Request,
    budget: str | None,
    target: str | None,
    goal: str,
    demand: tuple[str, ...],
    time_limit: float | None,
    certified: bool,
    digits: int,
    curve: bool,
    steps: int | None,
    plot: str | None,
    map_file: str | None,
    as_csv: bool,
    as_json: bool,
    **of_candidates: Any,
) -> None:
    """Choose the best links to build, and prove the choice.

    \b
    polyrel design backbone.gml -p 0.99 --nearest 3 --budget 400
    polyrel design grid.m -p 0.999 --goal supply --candidates lines.csv --budget 10

    Of equal choices it takes the cheaper. With a time limit, or on a wide network, it gives the
    best that it found, and a proved bound on what any choice could reach.
    """
    options.at_most_one({"--csv": as_csv, "--json": as_json})
    if budget is None and target is None:
        raise click.UsageError("give --budget, or --target")
    if steps and not (curve or plot):
        raise click.UsageError("--steps needs --curve or --plot")
    if goal == "supply":
        if request.terminals or request.terminals_file:
            raise click.UsageError("--goal supply is about every node, so it takes no terminals")
        request = request.about_supply()
    elif demand:
        raise click.UsageError("--demand needs --goal supply")
    from polyrel._cli.flags.design_flags import CandidateOptions, ask_design, load_with_candidates
    from polyrel._cli.reports.design_report import DesignReport
    from polyrel._plotting.canvas import picture_format

    for picture in filter(None, (plot, map_file)):
        picture_format(picture)
    with showing_progress():
        question, candidates = load_with_candidates(request, CandidateOptions(**of_candidates))
        aim = {"budget": budget, "target": target, "goal": goal}
        effort = {"digits": digits if certified else None, "time_limit": time_limit}
        design = ask_design(question, candidates, demand, **aim, **effort)
        report = DesignReport(question, design, aim, digits)
        if curve or plot:
            report.curve = design.curve(steps)
    (report.print_json if as_json else report.print_csv if as_csv else report.print_text)(curve)
    with showing_progress():
        report.draw(map_file, plot)
