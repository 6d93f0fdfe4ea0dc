"""The options that several commands share."""

import sys
from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

import click

from polyrel._cli.flags import criterion_flags, file_options
from polyrel._cli.flags.request import Request

_Function = Callable[..., None]
_Decorator = Callable[[Any], Any]

_NETWORK_HELP = """\b
NETWORK is a file, - for standard input, a saved result, or a named graph:
grid:AxB, complete:N, empty:N, path:N, cycle:N, ladder:N, prism:N, wheel:N,
hypercube:D, torus:AxB, bipartite:AxB, circulant:N:1,2, petersen,
dodecahedron, or another of networkx's small graphs, such as heawood."""

memory_option = click.option(
    "--memory-limit",
    metavar="SIZE",
    help="Refuse work that needs more, such as 4GB. [default: what is available]",
)
terminals_option = click.option(
    "-t",
    "--terminal",
    "terminals",
    metavar="NODE",
    multiple=True,
    help="A node that must be connected, by label or id. Repeat it. [default: all nodes]",
)
_WORKERS = [
    click.option(
        "--jobs",
        type=int,
        metavar="N",
        help="The number of local processes. [default: one for each core]",
    ),
    click.option(
        "--scheduler", metavar="ADDRESS", help="Use this Dask cluster instead of local processes."
    ),
]
_TERMINALS = [
    terminals_option,
    click.option("--terminals-file", metavar="FILE", help="A file that lists terminals."),
    click.option(
        "-s",
        "--source",
        "sources",
        metavar="NODE",
        multiple=True,
        help="A source; at least one must reach every terminal. [default: the first terminal]",
    ),
    *criterion_flags.OPTIONS,
]
_SUPPLY_SOURCES = click.option(
    "-s",
    "--source",
    "sources",
    metavar="NODE",
    multiple=True,
    help="A source. Repeat it. [default: those that the file marks]",
)
_WHAT_IF = [
    click.option(
        "--without-link",
        "without_links",
        metavar="LINK",
        multiple=True,
        help="Take out a link, named by its id or as A--B. Repeat it.",
    ),
    click.option(
        "--with-link",
        "with_links",
        metavar="A--B[=P]",
        multiple=True,
        help="Add a link between two nodes, perhaps with its own probability. Repeat it.",
    ),
]
_SETTINGS = [
    click.option(
        "--order",
        type=click.Choice(["auto", "bfs", "dfs", "given"]),
        default="auto",
        show_default=True,
        help="The order of the edges in the diagram. It changes the cost, not the answer.",
    ),
    memory_option,
    *file_options.STRUCTURE,
]

default_p_option = click.option(
    "--default-p",
    metavar="VALUE",
    help="The probability of the links that have no failure data; 1 if they never fail.",
)
_PROBABILITIES = [
    click.option(
        "-p",
        metavar="VALUE",
        help="The probability that a link works: 0.99, 99%, 99/100 or a name. "
        "[default: the file's]",
    ),
    default_p_option,
    click.option(
        "--set",
        "settings",
        metavar="NAME=VALUE",
        multiple=True,
        help="Give a symbol a value. Repeat it.",
    ),
]

_node_p_option = click.option(
    "--node-p",
    metavar="[NODE=]VALUE",
    multiple=True,
    help="The probability that every node works, or that one does. [default: the file's, or 1]",
)
_GROUPS = [
    click.option(
        "--group-column",
        metavar="NAME",
        help="The column that names each link's or node's shared-risk groups, as in A;B.",
    ),
    click.option(
        "--group-table",
        metavar="FILE",
        help="A table with the columns group and p, or group, mtbf and mttr.",
    ),
]
_group_p_option = click.option(
    "--group-p",
    metavar="[GROUP=]VALUE",
    multiple=True,
    help="The probability that every group is spared, or that one is. [default: the table's]",
)
_MEAN_TIMES = [
    click.option(
        "--mtbf",
        metavar="TIME",
        help="A link's mean time between failures, in hours or as in 2years. "
        "It is up for MTBF / (MTBF + MTTR) of the time. [default: the file's]",
    ),
    click.option("--mttr", metavar="TIME", help="A link's mean time to repair, such as 12h."),
    *(
        click.option(
            f"--{kind}-{time}",
            metavar=f"[{kind.upper()}=]TIME",
            multiple=True,
            help=f"The {time.upper()} of every {kind}, or of one.",
        )
        for kind in ("node", "group")
        for time in ("mtbf", "mttr")
    ),
]
demand_option = click.option(
    "--demand",
    metavar="[NODE=]AMOUNT",
    multiple=True,
    help="The demand of every node that is no source, or of one. [default: the file's, or 1]",
)
_DEVICES = [
    click.option(
        "--devices",
        "device_table",
        metavar="FILE",
        help="A table of breakers, switches, valves and ties, with the columns link, node and "
        "kind. [default: a fault takes out its own link alone]",
    ),
    click.option(
        "--use-switches", is_flag=True, help="Take a pandapower network's switches as devices."
    ),
    click.option(
        "--switching-time",
        metavar="TIME",
        help="The time from a fault until it is isolated, such as 1h. [default: none]",
    ),
    click.option("--switching-column", metavar="NAME", help="The column of such times."),
]
per_edge_option = click.option(
    "--per-edge", is_flag=True, help="Give each link a symbol of its own, with a legend."
)
vary_option = click.option(
    "--vary",
    "ranges",
    metavar="NAME=VALUES",
    multiple=True,
    help="A parameter's values, as A,B,C or FROM:TO:STEP. Repeat it.",
)
_CERTIFIED = [
    click.option(
        "--certified",
        is_flag=True,
        help="Give proved bounds, as precise as --digits says, for a network of any width.",
    ),
    click.option(
        "--time-limit",
        type=click.FloatRange(0, min_open=True),
        metavar="SECONDS",
        help="Stop after this time, and print the best bounds that were proved.",
    ),
]
save_option = click.option(
    "--save", metavar="FILE", help="Also save the result, for later commands."
)
full_option = click.option(
    "--full/--brief",
    default=None,
    help="Print long results whole, or shortened. [default: brief on a terminal]",
)
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print JSON, with exact numbers as strings."
)


def probability_options(function: _Function) -> _Function:
    return _with_options(_PROBABILITIES, failing_node_options(function))


def failing_node_options(function: _Function) -> _Function:
    return _with_options([_node_p_option, _group_p_option], mean_time_options(function))


def mean_time_options(function: _Function) -> _Function:
    return _with_options([*_MEAN_TIMES, *_GROUPS, *file_options.PROBABILITIES], function)


def device_options(function: _Function) -> _Function:
    return _with_options(_DEVICES, function)


def certified_options(function: _Function) -> _Function:
    return _with_options(_CERTIFIED, function)


def structure_options(function: _Function) -> _Function:
    return _with_options(file_options.STRUCTURE, function)


def worker_options(function: _Function) -> _Function:
    return _with_options(_WORKERS, function)


class _Count(click.IntRange):
    """Its help and its errors name no upper end; more than anything holds is as good as all."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        return min(int(super().convert(value, param, ctx)), sys.maxsize)


def up_from(least: int) -> click.IntRange:
    return _Count(least)


def digits_option(default: int) -> _Decorator:
    return click.option(
        "--digits",
        type=click.IntRange(1, 1_000_000),
        metavar="N",
        default=default,
        show_default=True,
        help="Significant digits of the decimals.",
    )


def method_option(methods: tuple[str, ...]) -> _Decorator:
    return click.option(
        "--method",
        type=click.Choice(["auto", *methods]),
        default="auto",
        metavar="NAME",
        help=f"The algorithm: {', '.join(methods)}. [default: auto]",
    )


def network_command(name: str, terminals: bool = True) -> Callable[[_Function], click.Command]:
    """A command about one network. It gets a `Request`, and then its own options."""

    def decorate(function: _Function) -> click.Command:
        @wraps(function)
        def run(**values: Any) -> None:
            request = Request.taken_from(values)
            function(request, **values)

        command = click.command(name, file_options.NetworkCommand, epilog=_NETWORK_HELP)
        asked = _TERMINALS if terminals else [_SUPPLY_SOURCES]
        return command(
            _with_options([click.argument("network"), *asked, *_WHAT_IF, *_SETTINGS], run)
        )

    return decorate


def at_most_one(flags: dict[str, object]) -> None:
    """Refuse options that exclude each other, given each one's value."""
    chosen = [flag for flag, value in flags.items() if value]
    if len(chosen) > 1:
        raise click.UsageError(f"choose one of {' and '.join(chosen)}")


def require_bounds(certified: bool, time_limit: float | None) -> None:
    if time_limit is not None and not certified:
        raise click.UsageError("--time-limit needs --certified")


def _with_options(options: Sequence[_Decorator], function: _Function) -> _Function:
    for option in reversed(options):
        function = option(function)
    return function
