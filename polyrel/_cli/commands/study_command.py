"""``polyrel study``"""

import click

from polyrel._cli.flags import options
from polyrel._cli.flags.request import Request
from polyrel._cli.terminal import showing_progress


@options.network_command("study")
@options.vary_option
@options.probability_options
@options.digits_option(15)
def command(request: Request, ranges: tuple[str, ...], digits: int) -> None:
    """Print CSV of exact values over a grid of parameters."""
    if not ranges:
        raise click.UsageError("give a parameter its values, as in --vary p=0.9:0.99:0.01")
    from polyrel._cli.loading import load_question

    with showing_progress():
        table = load_question(request).study(ranges)
    click.echo(table.to_csv(digits=digits), nl=False)
