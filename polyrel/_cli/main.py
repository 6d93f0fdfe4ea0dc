"""The commands and their options. Heavy imports wait until a command runs."""

import io
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from polyrel import InputError, TooLargeError, __version__
from polyrel._cli.terminal import printable, showing_progress

if TYPE_CHECKING:
    from polyrel._polynomial.polynomial import Form

_BAD_INPUT, _TOO_LARGE, _INTERRUPTED = 2, 3, 130
_NETWORK_HELP = """\b
NETWORK is a GML, GraphML, CSV or edge-list file, or a named graph:
grid:AxB, complete:N, path:N, cycle:N, ladder:N, prism:N, wheel:N,
petersen, dodecahedron."""


class _Commands(click.Group):
    """Turns the errors that users can cause into one line and an exit status."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            message, status = str(error), _BAD_INPUT
        except TooLargeError as error:
            message, status = str(error), _TOO_LARGE
        except MemoryError:
            message, status = "memory ran out", _TOO_LARGE
        except KeyboardInterrupt:
            message, status = "interrupted", _INTERRUPTED
        click.echo(f"Error: {printable(message)}", err=True)
        raise click.exceptions.Exit(status)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="polyrel")
def main() -> None:
    """Exact network reliability: how likely it is that nodes stay connected as links fail.

    \b
    polyrel poly grid:5x5
    polyrel eval backbone.gml -t Seattle -t Atlanta -p 0.99

    Exit status: 0 done, 2 bad input, 3 too large for memory, 130 interrupted.
    """
    # A name that the output cannot encode must not cost the user the result.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def _network_command(name: str) -> Callable[[Callable[..., None]], click.Command]:
    """A command with the options that every question about one network shares."""
    shared = [
        click.argument("network"),
        click.option(
            "-t",
            "--terminal",
            "terminals",
            metavar="NODE",
            multiple=True,
            help="A node that must be connected, by label or id. Repeat it. [default: all nodes]",
        ),
        click.option(
            "--order",
            type=click.Choice(["auto", "bfs", "dfs", "given"]),
            default="auto",
            show_default=True,
            help="The order of the edges in the diagram. It changes the cost, not the answer.",
        ),
        click.option(
            "--format",
            "file_format",
            type=click.Choice(["gml", "graphml", "csv", "edgelist"]),
            help="The file's format. [default: by content and suffix]",
        ),
        click.option(
            "--memory-limit",
            metavar="SIZE",
            help="Refuse work that needs more, such as 4GB. [default: what is available]",
        ),
        click.option(
            "--full/--brief",
            default=None,
            help="Print long results whole, or shortened. [default: brief on a terminal]",
        ),
        click.option("--json", "as_json", is_flag=True, help="Print JSON, with exact strings."),
    ]

    def decorate(function: Callable[..., None]) -> click.Command:
        for option in reversed(shared):
            function = option(function)
        return main.command(name, epilog=_NETWORK_HELP)(function)

    return decorate


@_network_command("poly")
@click.option(
    "--form",
    type=click.Choice(["p", "q", "counts"]),
    default="p",
    show_default=True,
    help="Powers of p, powers of q = 1 - p, or the sum over working sets.",
)
@click.option("--latex", is_flag=True, help="Print only the polynomial, as LaTeX.")
def _poly(form: "Form", latex: bool, full: bool | None, as_json: bool, **options: Any) -> None:
    """Print the exact reliability polynomial.

    Every link works with the same probability p.
    """
    if latex and as_json:
        raise click.UsageError("choose one of --latex and --json")
    from polyrel._cli import output
    from polyrel._cli.question import Question

    with showing_progress():
        question = Question.load(**options)
        polynomial = question.polynomial()
    if as_json:
        click.echo(output.polynomial_json(question, polynomial))
    elif latex:
        click.echo(polynomial.latex(form, brief=full is False))
    else:
        click.echo(output.polynomial_text(question, polynomial, form, output.is_brief(full)))


@_network_command("eval")
@click.option(
    "-p",
    metavar="VALUE",
    help="The probability that a link works, such as 0.99, 99% or 99/100. [default: the file's]",
)
@click.option("--default-p", metavar="VALUE", help="For the links that have none in the file.")
@click.option(
    "--digits",
    type=click.IntRange(1, 1_000_000),
    metavar="N",
    default=15,
    show_default=True,
    help="Significant digits of the decimals.",
)
def _eval(
    p: str | None,
    default_p: str | None,
    digits: int,
    full: bool | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Print the exact reliability and unreliability.

    Each is given as a fraction and as a correctly rounded decimal.
    """
    if p is not None and default_p is not None:
        raise click.UsageError("-p sets every link, so --default-p would do nothing")
    from polyrel._cli import output
    from polyrel._cli.question import Question

    with showing_progress():
        question = Question.load(**options)
        value = question.value(p, default_p)
    if as_json:
        click.echo(output.value_json(question, value, digits))
    else:
        click.echo(output.value_text(question, value, digits, output.is_brief(full)))
