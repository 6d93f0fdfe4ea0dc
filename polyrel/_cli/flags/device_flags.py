"""From the options about devices to the library's `devices` and `switching_time`."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from polyrel._cli.flags.request import Request
from polyrel._cli.group_flags import StatedGroups
from polyrel._cli.mean_time_flags import typed_time
from polyrel._cli.terminal import tell, warn
from polyrel._errors import InputError, counted, quoted
from polyrel._io.switches import switches_as_devices
from polyrel._io.tables.device_tables import NamedDevice, read_devices
from polyrel._io.text import name_of
from polyrel._problem.problem import Component, Edge, Graph, Problem

StatedDevices = list[NamedDevice] | None

_PLURALS = {"switch": "switches"}


def stated_devices(request: Request, graph: Graph) -> tuple[Graph, StatedDevices]:
    """With the file's own switches, the graph gets back the links that open ones left out."""
    table, use_switches, switching_time = request.devices
    if table is None and not use_switches:
        if switching_time or request.reading.switching_column:
            raise InputError(
                f"--switching-{'time' if switching_time else 'column'} needs --devices"
            )
        return graph, None
    devices: list[NamedDevice] = []
    if use_switches:
        graph, devices = switches_as_devices(graph)
        tell(f"Took its switches as {_in_words(devices)}")
    if table is not None:
        listed = read_devices(table, graph, encoding=request.reading.encoding)
        tell(f"Read {name_of(table)} as {_in_words(listed)}")
        devices += listed
    return graph, devices


def without_devices(graph: Graph) -> str:
    """What a result assumes, and the option that changes it."""
    flags = "--use-switches or --devices" if graph.graph.get("switches") else "--devices"
    return f"Each fault is taken to be isolated at once; give breakers or valves with {flags}."


def edges_of(graph: Graph) -> Sequence[Edge]:
    return Problem.from_graph(graph, None, sources=graph).edges


def after_changes(
    devices: list[NamedDevice], before: Sequence[Edge], graph: Graph
) -> StatedDevices:
    """Devices go with their links. A new link is a tie, or it would join the zones at its ends."""

    def keyed(edge: Edge) -> Edge:
        return (*edge, 0)[: 2 + graph.is_multigraph()]

    old = set(map(keyed, before))
    new = [edge for edge in edges_of(graph) if edge not in old]
    if new:
        tell("Each link of --with-link is taken for a tie, which is normally open.")
    kept = [
        (keyed(edge), node, kind) for edge, node, kind in devices if graph.has_edge(*keyed(edge))
    ]
    return kept + [(edge, edge[0], "tie") for edge in new]


def _in_words(devices: list[NamedDevice]) -> str:
    counts = sorted(Counter(kind for *_, kind in devices).items())
    words = (f"{n} {_PLURALS[k]}" if n > 1 and k in _PLURALS else counted(n, k) for k, n in counts)
    return ", ".join(words) or "no devices"


def device_arguments(
    request: Request, graph: Graph, groups: StatedGroups, devices: StatedDevices, is_timed: bool
) -> dict[str, Any]:
    if devices is None:
        return {}
    given = request.devices.switching_time or request.reading.switching_column
    if given and is_timed:
        return {"devices": devices, "switching_time": _switching_times(request, graph, groups)}
    if given:
        warn("without mean times for all that can fail, the switching time plays no part")
    elif any(kind == "breaker" for *_, kind in devices):
        remedy = "--switching-time" if is_timed else "mean times and --switching-time"
        warn(f"switches and ties are taken to act at once; give {remedy}")
    return {"devices": devices} | ({"switching_time": 0} if is_timed else {})


def _switching_times(request: Request, graph: Graph, groups: StatedGroups) -> Any:
    """The option serves whatever has no time of its own in the column."""
    typed = request.devices.switching_time
    usual = None if typed is None else typed_time(typed, "--switching-time")
    if not request.reading.switching_column:
        return usual
    owners: list[tuple[str, Component, Mapping[str, Any]]] = [
        *(("edge", edge, graph.edges[edge]) for edge in edges_of(graph)),
        *(("node", node, own) for node, own in graph.nodes(data=True) if "p" in own),
        *(("group", name, group.attributes) for name, group in groups.items()),
    ]
    found = {}
    for kind, component, own in owners:
        time = usual if isinstance(own.get("switching_time"), str | None) else own["switching_time"]
        if time is not None:
            found[component] = time
        elif own.get("mtbf") != math.inf:
            raise InputError(
                f"{kind} {quoted(component)} has no switching time in the column; "
                "give one for all such with --switching-time"
            )
    return found
