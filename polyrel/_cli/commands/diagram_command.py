"""``polyrel diagram``"""

import json
from itertools import islice
from typing import TYPE_CHECKING

import click

from polyrel._cli.flags import options
from polyrel._cli.flags.flag import flag
from polyrel._cli.flags.request import Request
from polyrel._cli.terminal import showing_progress
from polyrel._errors import printable
from polyrel._solving.methods import DIAGRAM_METHODS

if TYPE_CHECKING:
    from polyrel._api.diagram import Diagram
    from polyrel._cli.question import Question
    from polyrel._problem.problem import Component

_LARGEST_COUNTED_UNASKED = 50_000


@options.network_command("diagram")
@options.failing_option
@options.method_option(DIAGRAM_METHODS)
@options.failing_node_options
@flag(
    "--count/--no-count",
    "Count the minimal paths and cuts. "
    f"[default: up to {_LARGEST_COUNTED_UNASKED:,} nodes in the diagram]",
    default=None,
)
@flag(
    "--list listed",
    "Print only the minimal paths or cuts, one a line, smallest first.",
    type=click.Choice(["paths", "cuts"]),
)
@flag("--limit N", "With --list, print at most N sets.", type=options.up_from(0))
@flag("--dot", "Print only the diagram, for Graphviz.")
@flag("--picture FILE", "Draw the diagram as PNG, SVG or PDF.")
@options.save_option
@options.json_option
def command(
    request: Request,
    method: str,
    count: bool | None,
    listed: str | None,
    limit: int | None,
    dot: bool,
    picture: str | None,
    save: str | None,
    as_json: bool,
) -> None:
    """Describe the decision diagram, minimal paths and cuts."""
    options.at_most_one({"--dot": dot, "--json": as_json})
    options.at_most_one({"--dot": dot, "--list": listed, "--count": count})
    if limit is not None and not listed:
        raise click.UsageError("--limit needs --list")
    from polyrel._cli.loading import load_question
    from polyrel._plotting.canvas import picture_format, write_picture
    from polyrel._plotting.diagram_picture import plot_diagram
    from polyrel._saved import saved

    if picture:
        picture_format(picture)
    with showing_progress():
        question = load_question(request)
        diagram = question.diagram(method)
    if save:
        saved.save(diagram, save)
    if picture:
        write_picture(picture, lambda: plot_diagram(diagram))
    if dot:
        click.echo(diagram.to_dot(), nl=False)
    elif listed:
        _print_sets(diagram, listed, limit, as_json)
    else:
        _print_summary(question, diagram, count, as_json)


def _print_sets(diagram: "Diagram", kind: str, limit: int | None, as_json: bool) -> None:
    with showing_progress():
        sets = diagram.minimal_cuts() if kind == "cuts" else diagram.minimal_paths()
    for edges in islice(sets, limit):
        line = json.dumps(_as_json(diagram, edges)) if as_json else _as_text(diagram, edges)
        click.echo(printable(line))


def _print_summary(
    question: "Question", diagram: "Diagram", count: bool | None, as_json: bool
) -> None:
    from polyrel._cli.reports import output

    paths = cuts = None
    has_sets = diagram._problem.monotone
    with showing_progress():
        if has_sets and diagram.size <= _LARGEST_COUNTED_UNASKED if count is None else count:
            paths, cuts = output.integers(
                [diagram.count_minimal_paths(), diagram.count_minimal_cuts()]
            )
        cut = diagram.smallest_cut() if has_sets else None
    names = ("method", "size", "width", "largest_frontier", "subproblems", "table_hits")
    facts = {name: getattr(diagram, name) for name in names}
    facts |= {"minimal_paths": paths, "minimal_cuts": cuts}
    if as_json:
        smallest = None if cut is None else _as_json(diagram, cut)
        output.print_json(question, **facts, smallest_cut=smallest)
        return
    if paths is None and count is None:
        facts |= dict.fromkeys(["minimal_paths", "minimal_cuts"], "not counted; add --count")
    facts["smallest_cut"] = "none" if cut is None else f"{len(cut)}: {_as_text(diagram, cut)}"
    if not has_sets:
        facts |= dict.fromkeys(["minimal_paths", "minimal_cuts", "smallest_cut"], output.UNDEFINED)
    lines = [f"{k.replace('_', ' '):<16}  {v}" for k, v in facts.items() if v is not None]
    output.print_text(question, lines)


def _as_text(diagram: "Diagram", components: "set[Component]") -> str:
    from polyrel._cli.reports.output import labels

    return "; ".join(labels(diagram._problem, components)) or "(no links)"


def _as_json(diagram: "Diagram", components: "set[Component]") -> list[object]:
    from polyrel._cli.reports.output import identity

    ordered = sorted(components, key=diagram._problem.component_number)
    identities = (identity(diagram._problem, component) for component in ordered)
    # A bare name is a node's, so a group keeps its key.
    return [each if "group" in each else next(iter(each.values())) for each in identities]
