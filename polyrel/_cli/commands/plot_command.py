"""``polyrel plot``"""

from collections.abc import Callable
from typing import TYPE_CHECKING

import click

from polyrel._cli.flags import options
from polyrel._cli.flags.flag import flag
from polyrel._cli.flags.request import Request
from polyrel._cli.terminal import showing_progress
from polyrel._solving.methods import MEASURES

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from polyrel._cli.question import Question

_OF_POLYNOMIALS = ("reliability", "unreliability", "roots")


@options.network_command("plot")
@options.failing_option
@click.argument("others", metavar="[NETWORK]...", nargs=-1)
@flag("-o --output FILE", "A PNG, SVG or PDF file.", required=True)
@flag(
    "--kind",
    "What to draw. Curves and roots can show several networks; "
    "a map needs --vary for two parameters.",
    type=click.Choice([*_OF_POLYNOMIALS, "map", "importance", "supply"]),
    default="reliability",
    show_default=True,
)
@flag(
    "--measure NAME",
    "The importance that colours the links.",
    type=click.Choice(MEASURES),
    default="birnbaum",
    show_default=True,
)
@flag("--segments", "With devices, give the links of each segment one colour.")
@options.vary_option
@options.probability_options
@options.device_options
def command(
    request: Request,
    others: tuple[str, ...],
    output: str,
    kind: str,
    measure: str,
    segments: bool,
    ranges: tuple[str, ...],
) -> None:
    """Draw curves, roots, a map, the weakest links, or supply."""
    if others and kind not in _OF_POLYNOMIALS:
        raise click.UsageError(f"--kind {kind} takes one network")
    if request.failing and kind not in _OF_POLYNOMIALS:
        raise click.UsageError(f"--failing is for curves and roots; --kind {kind} takes --node-p")
    if kind == "map" and not ranges:
        raise click.UsageError(
            "--kind map and --vary go together, for a colour map over two parameters; to draw the "
            "network, give --kind importance or --kind supply"
        )
    if ranges and kind != "map":
        raise click.UsageError("--kind map and --vary go together")
    if kind != "supply" and (segments or request.has_devices or request.typed.switching_time):
        raise click.UsageError("devices and --segments are for --kind supply")
    if segments and not request.has_devices:
        raise click.UsageError("--segments needs --devices")
    if kind == "supply":
        if request.terminals or request.terminals_file:
            raise click.UsageError("--kind supply is about every node, so it takes no terminals")
        request = request.about_supply()
    from polyrel._cli.loading import load_question
    from polyrel._plotting.canvas import picture_format, write_picture

    picture_format(output)
    with showing_progress():
        names = (request.network, *others)
        questions = [load_question(request._replace(network=name)) for name in names]
        write_picture(output, lambda: _draw(kind, questions, measure, ranges, segments))


def _draw(
    kind: str, questions: list["Question"], measure: str, ranges: tuple[str, ...], segments: bool
) -> "Axes":
    from polyrel._cli.reports.network_pictures import (
        importance_picture,
        short_names,
        supply_picture,
    )
    from polyrel._plotting import curves
    from polyrel._plotting.study_map import plot_map

    question = questions[0]
    if kind == "map":
        return plot_map(question.study(ranges))
    if kind == "importance":
        return importance_picture(question, measure)
    if kind == "supply":
        return supply_picture(question, segments)
    if question.states_probabilities:
        raise click.UsageError(f"--kind {kind} is for one p on every link")
    draw: Callable[..., Axes] = getattr(curves, f"plot_{kind}")
    named = zip(short_names(questions), questions, strict=True)
    return draw({name: each.polynomial() for name, each in named})
