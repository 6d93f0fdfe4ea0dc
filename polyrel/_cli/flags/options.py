"""The options that several commands share."""

import sys
from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from polyrel._cli.flags import criterion_flags, file_options
from polyrel._cli.flags.command import subcommand
from polyrel._cli.flags.flag import Decorator, flag, section
from polyrel._cli.flags.request import Request

_Function = Callable[..., None]

_NETWORK_HELP = """\b
NETWORK is a file, - for standard input, a saved result, or a named graph:
grid:AxB, complete:N, empty:N, path:N, cycle:N, ladder:N, prism:N, wheel:N,
hypercube:D, torus:AxB, bipartite:AxB, circulant:N:1,2, petersen,
dodecahedron, or another of networkx's small graphs, such as heawood."""
_ASKED, _FAILURES, _EFFORT, _OUTPUT = "What must work", "Failure data", "Effort", "Output"

terminals_option = flag(
    "-t --terminal terminals NODE...",
    "A node that must be connected, by label or id. Repeat it. [default: all nodes]",
)
_terminals = section(
    _ASKED,
    terminals_option,
    flag("--terminals-file FILE", "A file that lists terminals."),
    flag(
        "-s --source sources NODE...",
        "A source; at least one must reach every terminal. [default: the first terminal]",
    ),
    *criterion_flags.OPTIONS,
)
failing_option = section(
    _FAILURES,
    flag(
        "--failing WHAT...",
        "What works with probability p, while the rest is perfect: links, nodes or all. Or name a "
        "node or a link, and repeat it. [default: links]",
    ),
)
_sources = flag("-s --source sources NODE...", "A source. Repeat it. [default: the file's]")
_what_if = section(
    "What if",
    flag(
        "--without-link without_links LINK...", "Take out a link, by its id or as A--B. Repeat it."
    ),
    flag("--with-link with_links A--B[=P]...", "Add a link, perhaps with its own p. Repeat it."),
)
memory_option = section(
    _EFFORT,
    flag(
        "--memory-limit SIZE", "Refuse work that needs more, such as 4GB. [default: what is free]"
    ),
)
_order = flag(
    "--order",
    "The order of the edges in the diagram. It changes the cost, not the answer. [default: auto]",
    type=click.Choice(["auto", "bfs", "dfs", "given"]),
    default="auto",
)
worker_options = section(
    _EFFORT,
    flag("--jobs N", "The number of local processes. [default: one for each core]", type=int),
    flag("--scheduler ADDRESS", "Use this Dask cluster instead of local processes."),
)
default_p_option = section(
    _FAILURES,
    flag(
        "--default-p VALUE", "The probability of links with no failure data; 1 if they never fail."
    ),
)
mean_time_options = section(
    _FAILURES,
    flag(
        "--mtbf TIME",
        "Each link's mean time between failures, in hours or as in 2years. It is up for "
        "MTBF / (MTBF + MTTR) of the time.",
    ),
    flag("--failure-rate RATE", "Each link's failure rate, such as 0.5/year or 0.002/km/year."),
    flag("--mttr TIME", "Each link's mean time to repair, such as 12h or 2days."),
    flag("--repair-time TIME", "The same as --mttr."),
    *(
        flag(
            f"--{kind}-{time} [{kind.upper()}=]TIME...",
            f"The {time.upper()} of each {kind}, or of one.",
        )
        for kind in ("node", "group")
        for time in ("mtbf", "mttr")
    ),
    flag(
        "--group-column NAME", "The column of each link's or node's shared-risk groups, as in A;B."
    ),
    flag("--group-table FILE", "A table with the columns group and p, or group, mtbf and mttr."),
    file_options.data_columns,
)
failing_node_options = section(
    _FAILURES,
    flag("--node-p [NODE=]VALUE...", "The probability that every node works, or that one does."),
    flag(
        "--group-p [GROUP=]VALUE...", "The probability that every group is spared, or that one is."
    ),
    mean_time_options,
)
probability_options = section(
    _FAILURES,
    flag("-p VALUE", "The probability that each link works: 0.99, 99%, 99/100 or a name."),
    default_p_option,
    flag("--set settings NAME=VALUE...", "Give a symbol a value. Repeat it."),
    failing_node_options,
)
device_options = section(
    "Devices",
    flag(
        "--devices device_table FILE",
        "A table of breakers, switches, valves and ties. Its columns are link, node and kind. "
        "[default: a fault takes out its own link alone]",
    ),
    flag("--use-switches", "Take a pandapower network's switches as devices."),
    flag("--switching-time TIME", "The time from a fault until it is isolated, such as 1h."),
    flag("--switching-column NAME", "The column of such times."),
)
candidate_options = section(
    "Candidates",
    flag(
        "--candidates candidate_table FILE",
        "A table of links to build. Its columns are from, to, and any of cost, p, mtbf, mttr and "
        "replaces.",
    ),
    flag("--cost-column NAME", "That table's column of costs, whole or per unit of length."),
)
demand_option = flag(
    "--demand [NODE=]AMOUNT...",
    "The demand of every node that is no source, or of one. [default: the file's, or 1]",
)
customers_option = flag(
    "--customers [NODE=]COUNT...",
    "The customers of every node that is no source, or of one. [default: the file's, or 1 at each "
    "node with a demand]",
)
per_edge_option = flag("--per-edge", "Give each link a symbol of its own, with a legend.")
vary_option = flag(
    "--vary ranges NAME=VALUES...", "A parameter's values, as A,B,C or FROM:TO:STEP. Repeat it."
)
time_limit_option = section(
    _EFFORT,
    flag(
        "--time-limit SECONDS",
        "Stop after this time, and print the best bounds that were proved.",
        type=click.FloatRange(0, min_open=True),
    ),
)
certified_options = section(
    _EFFORT,
    flag(
        "--certified", "Give proved bounds, for a network of any width. They have --digits digits."
    ),
    time_limit_option,
)
save_option = section(_OUTPUT, flag("--save FILE", "Also save the result, for later commands."))
full_option = section(
    _OUTPUT,
    flag(
        "--full/--brief", "Print long results whole, or shortened as on a terminal.", default=None
    ),
)
json_option = section(_OUTPUT, flag("--json as_json", "Print JSON, with exact numbers as strings."))


class _Count(click.IntRange):
    """Its help and its errors name no upper end; more than anything holds is as good as all."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        return min(int(super().convert(value, param, ctx)), sys.maxsize)


def up_from(least: int) -> click.IntRange:
    return _Count(least)


def digits_option(default: int) -> Decorator:
    help, digits = "Significant digits of the decimals.", click.IntRange(1, 1_000_000)
    return section(
        _OUTPUT, flag("--digits N", help, type=digits, default=default, show_default=True)
    )


def csv_option(rows: str) -> Decorator:
    return section(_OUTPUT, flag("--csv as_csv", f"Print CSV, with a row for each {rows}."))


def method_option(methods: tuple[str, ...]) -> Decorator:
    help, choices = f"The algorithm: {', '.join(methods)}. [default: auto]", ["auto", *methods]
    return section(_EFFORT, flag("--method NAME", help, type=click.Choice(choices), default="auto"))


def network_command(name: str, terminals: bool = True) -> Callable[[_Function], click.Command]:
    """A command about one network. It gets a `Request`, and then its own options."""

    def decorate(function: _Function) -> click.Command:
        @wraps(function)
        def run(**values: Any) -> None:
            request = Request.taken_from(values)
            function(request, **values)

        asked = _terminals if terminals else _sources
        shared = section(_EFFORT, _what_if, _order, memory_option, file_options.structure)
        with_options = click.argument("network")(asked(file_options.link_columns(shared(run))))
        return subcommand(name, epilog=_NETWORK_HELP)(with_options)

    return decorate


def at_most_one(flags: dict[str, object]) -> None:
    """Refuse options that exclude each other, given each one's value."""
    chosen = [name for name, value in flags.items() if value]
    if len(chosen) > 1:
        raise click.UsageError(f"choose one of {' and '.join(chosen)}")


def require_bounds(certified: bool, time_limit: float | None) -> None:
    if time_limit is not None and not certified:
        raise click.UsageError("--time-limit needs --certified")
