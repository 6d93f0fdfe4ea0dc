"""The command group: what all commands do about errors and output."""

import io
import sys
from typing import Any

import click

from polyrel import __version__
from polyrel._cli.commands import (
    analyze,
    batch,
    check,
    diagram,
    evaluate,
    family,
    importance,
    plot,
    poly,
    study,
    verify,
)
from polyrel._cli.terminal import Status, tell
from polyrel._errors import InputError, PolyrelError, TooLargeError


class _Commands(click.Group):
    """Turns the errors that users can cause into one line and an exit status."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except TooLargeError as error:
            message, status = str(error), Status.TOO_LARGE
        except InputError as error:
            message, status = str(error), Status.BAD_INPUT
        except PolyrelError as error:
            message, status = str(error), Status.DISAGREED
        except MemoryError:
            message, status = "memory ran out", Status.TOO_LARGE
        except KeyboardInterrupt:
            message, status = "interrupted", Status.INTERRUPTED
        tell(f"Error: {message}")
        raise click.exceptions.Exit(status)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="polyrel")
def main() -> None:
    """Exact network reliability: how likely it is that nodes stay connected as links fail.

    \b
    polyrel poly grid:5x5
    polyrel eval backbone.gml -t Seattle -t Atlanta -p 0.99

    Exit status: 0 done, 1 a check disagreed, 2 bad input, 3 too large, 130 interrupted.
    """
    # A name that the output cannot encode must not cost the user the result.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


for _module in (
    poly,
    evaluate,
    importance,
    analyze,
    study,
    verify,
    diagram,
    family,
    plot,
    check,
    batch,
):
    main.add_command(_module.command)
