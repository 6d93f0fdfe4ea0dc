"""From the words on a command line to a question for the library."""

import os
from collections.abc import Sequence

import networkx as nx

from polyrel._cli.flags.criterion_flags import KEYWORDS
from polyrel._cli.flags.device_flags import after_changes, edges_of, stated_devices
from polyrel._cli.flags.request import DeviceOptions, Request
from polyrel._cli.flags.what_if import apply_what_if
from polyrel._cli.group_flags import read_groups
from polyrel._cli.mean_time_flags import FOR_ANY_NETWORK, apply_mean_times
from polyrel._cli.question import Question
from polyrel._cli.terminal import tell, warn
from polyrel._errors import InputError, quoted
from polyrel._io.node_finder import NodeFinder
from polyrel._io.read_options import Options, flag
from polyrel._io.reader import interpret
from polyrel._io.tables.side_files import read_terminals
from polyrel._io.text import SAVED_SIGNATURE, name_of, naming_errors, read_bytes
from polyrel._named_graphs import USAGES, named_graph
from polyrel._problem.demands import stated_sources
from polyrel._problem.problem import Graph, Node


def load_question(request: Request) -> Question:
    network, options = request.network, request.reading
    reading = [key for key, value in vars(options).items() if value != getattr(Options, key)]
    stated: list[Node] = []
    header: Sequence[str] = ()
    about_files = [flag(key) for key in reading if key not in FOR_ANY_NETWORK]
    graph = None if os.path.isfile(network) else named_graph(network)
    is_file = graph is None
    if graph is not None:
        _refuse(about_files, f"{network} is a named graph", "files")
    else:
        content = _content(network)
        if content.startswith(SAVED_SIGNATURE):
            from polyrel._cli.saved_question import saved_question

            fixed = {
                "-t": request.terminals or request.terminals_file,
                "-s": request.sources,
                "supply, like --fed-by,": "fed_by" in request.criterion,
                **{KEYWORDS[name].flag: True for name in request.criterion},
                "--group-column": request.group_column,
                "--group-table": request.group_table,
                "--without-link": request.without_links,
                "--with-link": request.with_links,
                "--devices": request.devices != DeviceOptions(),
                "--order": request.order != "auto",
            }
            flags = [*about_files, *filter(fixed.get, fixed)]
            _refuse(flags, f"{network} is a saved result", "networks")
            question = saved_question(request, content)
            apply_mean_times(request, question.graph, question.groups, is_file=False)
            return question
        typed = request.probabilities
        whole = not (typed.p or typed.default_p or typed.per_edge or request.times.mtbf)
        graph, summary, warnings, stated, header = interpret(content, network, options, whole)
        tell(f"Read {name_of(network)} as {summary}")
        for warning in warnings:
            warn(warning)

    graph, devices = stated_devices(request, graph)
    find_node = NodeFinder(graph)
    targets = list(map(find_node, request.terminals))
    origins = list(map(find_node, request.sources))
    if request.terminals_file:
        targets += read_terminals(request.terminals_file, graph, options.encoding)
    if stated and not targets:
        targets = stated
        tell(f"Terminals from the file: {quoted(stated)}; for all nodes, give --ignore-terminals")
    targets, origins = list(dict.fromkeys(targets)), list(dict.fromkeys(origins))
    if "fed_by" in request.criterion and not origins:
        origins = _marked_sources(network, graph)
    others = [KEYWORDS[name].flag for name in request.criterion if name != "fed_by"]
    if (graph.is_directed() or others) and not origins:
        if not targets:
            needing = others[0] if others else f"{network} is directed, so it"
            raise InputError(f"{needing} needs a source; name one with -s")
        origins = targets[:1]
    groups = read_groups(graph, header, request)
    apply_mean_times(request, graph, groups, is_file)
    before = edges_of(graph) if devices else ()
    request, graph, changes = apply_what_if(request, graph, groups)
    if devices and any(changes):
        devices = after_changes(devices, before, graph)
    if not others:  # another criterion may do without some terminals
        check = _warn_if_unfed if request.criterion else _warn_if_trivial
        check(graph, targets or list(graph), origins)
    return Question(
        request,
        graph,
        targets or None,
        origins or None,
        request.criterion,
        groups,
        changes,
        devices,
    )


def _content(network: str) -> bytes:
    if network != "-" and not os.path.exists(network):
        raise InputError(f"{network}: no such file, and no named graph ({USAGES})")
    with naming_errors(network):
        return read_bytes(network)


def _refuse(flags: list[str], fact: str, meant_for: str) -> None:
    if flags:
        raise InputError(f"{fact}, and {flags[0]} is for {meant_for}")


def _marked_sources(network: str, graph: Graph) -> list[Node]:
    try:
        return stated_sources(graph)
    except InputError as error:
        raise InputError(f"{network}: {error} (-s names a source)") from None


def _warn_if_unfed(graph: Graph, terminals: list[Node], sources: list[Node]) -> None:
    reached = {node for layer in nx.bfs_layers(graph, sources) for node in layer}
    if unfed := [node for node in terminals if node not in reached]:
        warn(f"no path leads from a source to {quoted(unfed[0])}, so it is never supplied")


def _warn_if_trivial(graph: Graph, terminals: list[Node], sources: list[Node]) -> None:
    missed = []
    for source in sources or terminals[:1]:
        reached = nx.descendants(graph, source) | {source}
        if not (apart := [node for node in terminals if node not in reached]):
            if len(terminals) == 1 and terminals[0] in (sources or terminals):
                warn("one terminal alone is always connected, so the reliability is 1")
            return
        missed.append((source, apart[0]))
    source, terminal = map(quoted, missed[0])
    gap = f"leads from {source} to" if graph.is_directed() else f"joins {source} and"
    others = ", no other source reaches every terminal either" if len(missed) > 1 else ""
    warn(f"no path {gap} {terminal}{others}, so the reliability is 0")
