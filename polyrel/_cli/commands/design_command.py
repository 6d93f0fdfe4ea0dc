"""``polyrel design``"""

from typing import Any

import click

from polyrel._cli.flags import options
from polyrel._cli.flags.request import Request
from polyrel._cli.terminal import showing_progress


@options.network_command("design")
@click.option("--budget", metavar="COST", help="The most that the chosen links may cost.")
@click.option(
    "--target",
    metavar="VALUE",
    help="Find the cheapest choice with this reliability; for supply, with at most this loss.",
)
@click.option(
    "--goal",
    type=click.Choice(["reliability", "supply"]),
    default="reliability",
    show_default=True,
    help="Whether the loss is the unreliability, or the expected unserved demand.",
)
@click.option(
    "--candidates",
    "candidate_table",
    metavar="FILE",
    help="A table with the columns from and to, and any of cost, p, mtbf, mttr and replaces.",
)
@click.option("--cost-column", metavar="NAME", help="That table's column of costs.")
@click.option("--twins", is_flag=True, help="Propose a second link beside each link.")
@click.option(
    "--nearest",
    type=options.up_from(1),
    metavar="N",
    help="Propose links from each node to the N nearest that it has no link with.",
)
@click.option("--within", metavar="KM", help="Propose links between nodes at most so far apart.")
@click.option("--all-pairs", is_flag=True, help="Propose a link between every two nodes.")
@click.option(
    "--cost-per-km",
    metavar="COST",
    help="What a proposed link costs for its length. [default: 1, if nodes have coordinates]",
)
@click.option("--link-cost", metavar="COST", help="What a proposed link costs whatever its length.")
@options.demand_option
@options.probability_options
@options.device_options
@click.option(
    "--time-limit",
    type=click.FloatRange(0, min_open=True),
    metavar="SECONDS",
    help="End the search after this time, with the best found and a proved bound.",
)
@click.option("--certified", is_flag=True, help="Give the losses as proved bounds, of --digits.")
@options.digits_option(6)
@click.option("--curve", is_flag=True, help="Also list the best choice at every smaller budget.")
@click.option(
    "--steps",
    type=options.up_from(1),
    metavar="N",
    help="For the curve, try only N evenly spaced budgets.",
)
@click.option("--plot", metavar="FILE", help="Draw that curve, as PNG, SVG or PDF.")
@click.option("--map", "map_file", metavar="FILE", help="Draw the network with the chosen links.")
@click.option(
    "--csv",
    "as_csv",
    is_flag=True,
    help="Print CSV, with a row for each chosen link; with --curve, for each budget.",
)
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
