"""From the options about devices to the library's `devices` and `switching_time`."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

from polyrel._cli.flags.probability_flags import mtbf_of
from polyrel._cli.flags.request import Request
from polyrel._cli.terminal import tell, tell_of_table, warn
from polyrel._errors import InputError, quoted
from polyrel._io.reading import Reading
from polyrel._io.switches import switches_as_devices
from polyrel._io.table_kinds.devices import NamedDevice, devices_in, is_water
from polyrel._io.table_kinds.groups import StatedGroups
from polyrel._problem.problem import Edge, Graph, Problem

StatedDevices = list[NamedDevice] | None


def stated_devices(request: Request, reading: Reading) -> tuple[Graph, StatedDevices]:
    """With the file's own switches, the graph gets back the links that open ones left out."""
    graph, timed = reading.graph, request.typed.switching_time
    if not request.has_devices:
        if timed or request.reading.switching_column:
            raise InputError(f"--switching-{'time' if timed else 'column'} needs --devices")
        return graph, None
    devices: list[NamedDevice] = []
    if request.use_switches:
        graph, devices = switches_as_devices(graph)
        tell(f"Took its switches as {in_words(devices, graph)}")
    if request.device_table is not None:
        table, listed = devices_in(request.device_table, graph, request.reading)
        table.notes.insert(0, in_words(listed, graph))
        tell_of_table(table, reading.tables)
        devices += listed
    return graph, devices


def in_words(devices: list[NamedDevice], graph: Graph) -> str:
    nouns = {"switch": ("valve", "valves") if is_water(graph) else ("switch", "switches")}
    counts = sorted(Counter(kind for *_, kind in devices).items())
    words = (f"{n} {nouns.get(kind, (kind, kind + 's'))[n > 1]}" for kind, n in counts)
    return ", ".join(words) or "no devices"


def without_devices(graph: Graph) -> str:
    """What a result assumes, and the option that changes it."""
    flags = "--use-switches or --devices" if graph.graph.get("switches") else "--devices"
    devices = "valves" if is_water(graph) else "breakers or valves"
    return f"Each fault is taken to be isolated at once; give {devices} with {flags}."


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


def device_arguments(
    graph: Graph, groups: StatedGroups, devices: StatedDevices, is_timed: bool, is_given: bool
) -> dict[str, Any]:
    """`is_given` is whether an option or a column gives switching times."""
    if devices is None:
        return {}
    if is_given and is_timed:
        return {"devices": devices, "switching_time": _switching_times(graph, groups)}
    if is_given:
        warn("without mean times for all that can fail, the switching time plays no part")
    elif any(kind == "breaker" for *_, kind in devices):
        remedy = "--switching-time" if is_timed else "mean times and --switching-time"
        warn(f"switches and ties are taken to act at once; give {remedy}")
    return {"devices": devices} | ({"switching_time": 0} if is_timed else {})


def _switching_times(graph: Graph, groups: StatedGroups) -> dict[Any, Any]:
    found = {}
    for kind, component, own in (
        *(("edge", edge, graph.edges[edge]) for edge in edges_of(graph)),
        *(("node", node, own) for node, own in graph.nodes.items() if "p" in own),
        *(("group", name, group.attributes) for name, group in groups.items()),
    ):
        if not isinstance(time := own.get("switching_time"), str | None):
            found[component] = time
        elif mtbf_of(own) != math.inf:
            raise InputError(
                f"{kind} {quoted(component)} has no switching time in the column; "
                "give one for all such with --switching-time"
            )
    return found
