"""The options that several commands share."""

from collections.abc import Callable
from typing import Any

import click

_Function = Callable[..., None]
_Decorator = Callable[[Any], Any]

_NETWORK_HELP = """\b
NETWORK is a GML, GraphML, CSV or edge-list file, or a named graph:
grid:AxB, complete:N, path:N, cycle:N, ladder:N, prism:N, wheel:N,
petersen, dodecahedron."""

_QUESTION = [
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
        "-s",
        "--source",
        "sources",
        metavar="NODE",
        multiple=True,
        help="A source; at least one must reach every terminal. [default: the first terminal]",
    ),
    click.option("--directed", is_flag=True, help="Read each link of the file as a one-way arc."),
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
]

full_option = click.option(
    "--full/--brief",
    default=None,
    help="Print long results whole, or shortened. [default: brief on a terminal]",
)
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print JSON, with exact strings."
)


def method_option(methods: tuple[str, ...]) -> _Decorator:
    return click.option(
        "--method",
        type=click.Choice(["auto", *methods]),
        default="auto",
        metavar="NAME",
        help=f"The algorithm: {', '.join(methods)}. [default: auto, which is frontier]",
    )


def network_command(name: str) -> Callable[[_Function], click.Command]:
    """A command about one network. It gets the arguments of `Question.load` besides its own."""

    def decorate(function: _Function) -> click.Command:
        for option in reversed(_QUESTION):
            function = option(function)
        return click.command(name, epilog=_NETWORK_HELP)(function)

    return decorate


def at_most_one(flags: dict[str, object]) -> None:
    """Refuse options that exclude each other, given each one's value."""
    chosen = [flag for flag, value in flags.items() if value]
    if len(chosen) > 1:
        raise click.UsageError(f"choose one of {' and '.join(chosen)}")
