"""From the words on a command line to a question for the library."""

import os
from dataclasses import replace

import networkx as nx

from polyrel._cli.flags.criterion_flags import KEYWORDS
from polyrel._cli.flags.device_flags import after_changes, edges_of, stated_devices
from polyrel._cli.flags.request import Request
from polyrel._cli.flags.what_if import apply_what_if
from polyrel._cli.question import Question
from polyrel._cli.terminal import tell, tell_of_table, warn
from polyrel._errors import InputError, quoted
from polyrel._io.likely_mistakes import alike_names
from polyrel._io.node_finder import NodeFinder
from polyrel._io.read_options import Options, flag
from polyrel._io.reading import Reading, interpret
from polyrel._io.table_kinds.candidates import CandidateTable
from polyrel._io.table_kinds.groups import give_failure_data, stated_groups
from polyrel._io.text import SAVED_SIGNATURE, name_of, naming_errors, read_bytes
from polyrel._io.word_lists import read_terminals
from polyrel._named_graphs import USAGES, named_graph
from polyrel._problem.demands import stated_sources
from polyrel._problem.failing import is_default
from polyrel._problem.problem import Graph, Node

_FOR_ANY_NETWORK = ("failure_rate", "repair_time", "columns")  # these need no file of their own


def load_question(request: Request) -> Question:
    return asked(load_network(request))


def load_network(request: Request, traced: bool = False) -> Question:
    """With all its tables and changes, but with no terminals yet."""
    network, options = request.network, request.reading
    given = [key for key, value in vars(options).items() if value != getattr(Options, key)]
    about_files = [flag(key) for key in given if key not in _FOR_ANY_NETWORK]
    if (graph := None if os.path.isfile(network) else named_graph(network)) is not None:
        _refuse(about_files, f"{network} is a named graph", "files")
        reading = Reading.of_graph(graph, network, options, request.typed, traced)
    elif (content := _content(network)).startswith(SAVED_SIGNATURE):
        from polyrel._cli.saved_question import saved_question

        _refuse([*about_files, *_fixed_flags(request)], f"{network} is a saved result", "networks")
        return saved_question(request, content, traced)
    else:
        reading = interpret(content, network, options, request.typed, traced)
        tell(f"Read {name_of(network)} as {reading.summary}")
    for warning in reading.warnings:
        warn(warning)
    graph, devices = stated_devices(request, reading)
    path = request.candidate_table
    listed = CandidateTable(path, graph, options) if path else None
    groups = stated_groups(graph, reading.tables, listed.group_names if listed else ())
    for doubt in alike_names((group.word for group in groups.values()), "groups"):
        warn(doubt)
    if table := give_failure_data(groups, request.group_table, options, reading.failures):
        tell_of_table(table, reading.tables)
    before = edges_of(graph) if devices else ()
    graph, changes = apply_what_if(request, graph, groups, reading.failures)
    if devices and any(changes):
        devices = after_changes(devices, before, graph)
    candidates = listed.candidates(graph, reading.failures) if listed else []
    if listed:
        tell_of_table(listed.table, reading.tables)
    return Question(
        request,
        reading,
        graph,
        groups=groups,
        changes=changes,
        devices=devices,
        candidates=candidates,
    )


def asked(question: Question) -> Question:
    """With its terminals and sources, once nothing more will be given failure data."""
    request, reading, graph = question.request, question.reading, question.graph
    for warning in reading.last_warnings():
        warn(warning)
    if request.per_edge and (request.typed.mtbf or request.reading.failure_rate):
        warn("the links' mean times play no part, since they give way to --per-edge")
    for fault in reading.failures.faults:
        raise InputError(f"{request.network}: {fault}")
    if question.is_saved:
        return question
    if not is_default(question.failing) and question.states_probabilities:
        raise InputError("--failing gives components the one p, so it takes no other failure data")
    find_node = NodeFinder(graph.nodes)
    targets = list(map(find_node, request.terminals))
    origins = list(map(find_node, request.sources))
    if request.terminals_file:
        targets += read_terminals(request.terminals_file, graph, request.reading.encoding)
    if reading.terminals and not targets:
        targets = list(reading.terminals)
        tell(f"Terminals from the file: {quoted(targets)}; for all nodes, give --ignore-terminals")
    targets, origins = list(dict.fromkeys(targets)), list(dict.fromkeys(origins))
    if "fed_by" in request.criterion and not origins:
        origins = _marked_sources(request.network, graph)
    others = [KEYWORDS[name].flag for name in request.criterion if name != "fed_by"]
    measuring = [each for each in others if each != "--survivors"]  # these do so from a source
    if (graph.is_directed() or measuring) and not origins:
        if not targets:
            needing = measuring[0] if measuring else f"{request.network} is directed, so it"
            raise InputError(f"{needing} needs a source; name one with -s")
        origins = targets[:1]
    if not others:  # another criterion may do without some terminals
        check = _warn_if_unfed if request.criterion else _warn_if_trivial
        check(graph, targets or list(graph), origins)
    return replace(
        question, terminals=targets or None, sources=origins or None, criterion=request.criterion
    )


def _fixed_flags(request: Request) -> list[str]:
    """Those that were given, of the ones whose matter a saved result has settled."""
    fixed = {
        "-t": request.terminals or request.terminals_file,
        "-s": request.sources,
        "--failing": request.failing,
        "supply, like --fed-by,": "fed_by" in request.criterion,
        **{KEYWORDS[name].flag: True for name in request.criterion},
        "--group-column": request.reading.named("links", "group"),
        "--column": request.reading.columns,
        "--group-table": request.group_table,
        "--without-link": request.without_links,
        "--with-link": request.with_links,
        "--devices": request.has_devices or request.typed.switching_time,
        "--candidates": request.candidate_table,
        "--order": request.order != "auto",
    }
    return list(filter(fixed.get, fixed))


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
