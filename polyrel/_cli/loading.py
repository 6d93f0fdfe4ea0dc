"""From the words on a command line to a question for the library."""

import os
from typing import Any

import networkx as nx

from polyrel._cli.probability_flags import ProbabilityOptions
from polyrel._cli.question import Question
from polyrel._cli.terminal import tell, warn
from polyrel._errors import InputError, quoted
from polyrel._io.named_graphs import USAGES, named_graph
from polyrel._io.node_finder import NodeFinder
from polyrel._io.read_options import Options, flag
from polyrel._io.reader import interpret
from polyrel._io.tables.side_files import read_terminals
from polyrel._io.text import SAVED_SIGNATURE, name_of, naming_errors, read_bytes
from polyrel._problem.problem import Graph, Node

_ABOUT_PROBABILITIES = (
    *("p_column", "q_column", "mtbf_column", "class_column", "p_file"),
    *("node_table", "node_sheet", "node_p_column"),
)


def load_question(
    network: str,
    terminals: tuple[str, ...],
    terminals_file: str | None,
    sources: tuple[str, ...],
    order: str,
    memory_limit: str | None,
    **others: Any,
) -> Question:
    """The `others` are the fields of `ProbabilityOptions`, and the keywords of `read_network`."""
    typed = ProbabilityOptions(
        **{k: others.pop(k) for k in ProbabilityOptions._fields if k in others}
    )
    options = Options(**others)
    reading = [key for key, value in others.items() if value != getattr(Options, key)]
    if not os.path.isfile(network) and (graph := named_graph(network)) is not None:
        _refuse(list(map(flag, reading)), f"{network} is a named graph", "files")
    else:
        content = _content(network)
        if content.startswith(SAVED_SIGNATURE):
            from polyrel._cli.saved_question import saved_question

            fixed = {"-t": terminals or terminals_file, "-s": sources, "--order": order != "auto"}
            flags = [*map(flag, reading), *filter(fixed.get, fixed)]
            _refuse(flags, f"{network} is a saved result", "networks")
            return saved_question(network, content, memory_limit, typed)
        graph, summary, warnings = interpret(content, network, options)
        tell(f"Read {name_of(network)} as {summary}")
        for warning in warnings:
            warn(warning)

    find_node = NodeFinder(graph)
    targets, origins = list(map(find_node, terminals)), list(map(find_node, sources))
    if terminals_file:
        targets += read_terminals(terminals_file, graph, options.encoding)
    targets, origins = list(dict.fromkeys(targets)), list(dict.fromkeys(origins))
    if graph.is_directed() and not origins:
        if not targets:
            raise InputError(f"{network} is directed, so it needs a source; name one with -s")
        origins = targets[:1]
    _warn_if_trivial(graph, targets or list(graph), origins)
    stated = typed != ProbabilityOptions() or any(key in reading for key in _ABOUT_PROBABILITIES)
    return Question(
        network, graph, targets or None, origins or None, order, memory_limit, typed, stated
    )


def _content(network: str) -> bytes:
    if network != "-" and not os.path.exists(network):
        raise InputError(f"{network}: no such file, and no named graph ({USAGES})")
    with naming_errors(network):
        return read_bytes(network)


def _refuse(flags: list[str], fact: str, meant_for: str) -> None:
    if flags:
        raise InputError(f"{fact}, and {flags[0]} is for {meant_for}")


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
