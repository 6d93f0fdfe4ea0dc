"""The command group: what all commands do about errors and output."""

import gc
import io
import os
import sys
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import click

from polyrel import __version__
from polyrel._cli.commands import (
    analyze_command,
    availability_command,
    batch_command,
    check_command,
    design_command,
    diagram_command,
    eval_command,
    family_command,
    importance_command,
    inspect_command,
    plot_command,
    poly_command,
    series_command,
    study_command,
    supply_command,
    verify_command,
)
from polyrel._cli.terminal import Status, tell, warn
from polyrel._errors import InputError, PolyrelError, TooLargeError

_OBJECTS_BETWEEN_COLLECTIONS = 50_000


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Loading modules and reading a network make many objects, and hardly any garbage in cycles."""
    usual = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


class _Commands(click.Group):
    """Turns every error into a message and an exit status. Left alone, any would give 1."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings(), _collecting_seldom():
                warnings.showwarning = lambda message, *_, **__: warn(str(message))
                return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit):
            raise
        except TooLargeError as error:
            message, status = str(error), Status.TOO_LARGE
        except InputError as error:
            message, status = str(error), Status.BAD_INPUT
        except PolyrelError as error:
            message, status = str(error), Status.DISAGREED
        except MemoryError:
            message, status = "memory ran out", Status.TOO_LARGE
        except (KeyboardInterrupt, click.Abort):
            message, status = "interrupted", Status.INTERRUPTED
        except BrokenPipeError:  # as under `head`: the reader has all that it wants
            _drop_output()
            raise click.exceptions.Exit(Status.PIPE_CLOSED) from None
        except OSError as error:  # such as a full disk
            _drop_output()
            message, status = str(error), Status.FAULT
        except Exception:
            for line in traceback.format_exc().splitlines():
                tell(line)
            message, status = "this is a fault in polyrel; please report it", Status.FAULT
        tell(f"Error: {message}")
        raise click.exceptions.Exit(status)


def _drop_output() -> None:
    """If the output cannot be written, keep Python from trying again as it exits."""
    try:
        sys.stdout.flush()
    except OSError:
        with suppress(OSError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="polyrel")
def main() -> None:
    """Exact network reliability: how likely it is that nodes stay connected as links fail.

    \b
    polyrel poly grid:5x5
    polyrel eval backbone.gml -t Seattle -t Atlanta -p 0.99

    Exit status: 0 done, 1 a check disagreed, 2 bad input, 3 too large, 4 a fault,
    130 interrupted.
    """
    # A name that the output cannot encode must not cost the user the result.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


for _module in (
    inspect_command,
    poly_command,
    eval_command,
    series_command,
    importance_command,
    supply_command,
    design_command,
    availability_command,
    analyze_command,
    study_command,
    verify_command,
    diagram_command,
    family_command,
    plot_command,
    check_command,
    batch_command,
):
    main.add_command(_module.command)
