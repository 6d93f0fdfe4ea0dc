"""The options about mean times. They become attributes in hours, just as a file's columns do.

Whatever has both mean times also gets its attribute ``p``, so every command sees the same failures.
"""

from collections.abc import Hashable, Mapping
from typing import Any

from polyrel._cli.flags.request import Request
from polyrel._cli.group_flags import StatedGroups, typed_for_groups, typed_values
from polyrel._cli.terminal import warn
from polyrel._errors import InputError, quoted
from polyrel._io.node_finder import NodeFinder
from polyrel._io.quantities.amounts import hours
from polyrel._io.read_options import TIMES_DOWN, TIMES_UP, flag
from polyrel._io.records import Attributes
from polyrel._io.tables.attribute_columns import Table
from polyrel._io.tables.mean_times import MeanTimes
from polyrel._problem.problem import Graph
from polyrel._problem.repairs import GivenTimes, share_up
from polyrel._problem.values import Value, exact_value, is_name

FOR_ANY_NETWORK = ("failure_rate", "repair_time")  # the options about files that need no column

_KEYS = ("mtbf", "mttr")
_WAYS = {"mtbf": ("--mtbf 2years", TIMES_UP), "mttr": ("--mttr 12h", TIMES_DOWN)}


def apply_mean_times(request: Request, graph: Graph, groups: StatedGroups, is_file: bool) -> None:
    """Set what the options say, which wins over what the file says."""
    typed, stated = request.times._asdict(), request.probabilities
    for prefix in ("", "node_", "group_"):
        if getattr(stated, f"{prefix}p") and any(typed[prefix + key] for key in _KEYS):
            kind = prefix[:-1] or "link"
            raise InputError(f"give the {kind}s probabilities or mean times, not both")
    _apply_to_links(request, graph, is_file)
    nodes = {key: typed_values(typed[f"node_{key}"], graph, NodeFinder(graph)) for key in _KEYS}
    _apply("node", dict(graph.nodes(data=True)), nodes)
    spared = {key: typed_for_groups(groups, key, typed[f"group_{key}"]) for key in _KEYS}
    _apply("group", {name: group.attributes for name, group in groups.items()}, spared)


def given_times(request: Request, graph: Graph, groups: StatedGroups) -> GivenTimes:
    """The attributes, as the arguments of `polyrel.availability`."""
    for key in _KEYS:
        _require_for_links(request, graph, key)
    if not (request.times.mtbf or request.times.mttr):
        _warn_if_no_unit(graph)
    up, down = (
        {node: own[key] for node, own in graph.nodes(data=True) if _has(own, key)} for key in _KEYS
    )
    timed = {
        name: (members, own.get("mtbf"), own.get("mttr"))
        for name, (members, own, _) in groups.items()
    }
    return GivenTimes(None, None, up, down, timed)


def are_all_timed(graph: Graph, groups: StatedGroups) -> bool:
    """Whether the links have mean times, and no node or group has a probability alone."""
    links = [own for *_, own in graph.edges(data=True)]
    others = [*(own for _, own in graph.nodes(data=True)), *(g.attributes for g in groups.values())]
    components = [*links, *(own for own in others if own.get("p") is not None)]
    return bool(components) and all(_has(own, "mtbf") for own in components)


def typed_time(text: str, flag: str) -> Value:
    """In hours unless it has a unit. A name stands for so many hours."""
    return exact_value(text) if is_name(text) else hours(text, flag)


def _apply_to_links(request: Request, graph: Graph, is_file: bool) -> None:
    reading = request.reading
    common: Attributes = {}
    if not is_file and reading.given(*FOR_ANY_NETWORK):
        common = MeanTimes(Table([], (), point_is_decimal=True), reading)({})
        graph.graph["time_unit"] = "hours"
    typed = {key: text for key in _KEYS if (text := getattr(request.times, key)) is not None}
    common |= {key: typed_time(text, f"--{key}") for key, text in typed.items()}
    if not common and bool(reading.given(*TIMES_UP)) == bool(reading.given(*TIMES_DOWN)):
        return
    for *_, own in graph.edges(data=True):
        own.update(common)
    for key in _KEYS:
        _require_for_links(request, graph, key)
    if len(typed) == 1:
        _warn_if_no_unit(graph)
    for *ends, own in graph.edges(data=True):
        if all(_has(own, key) for key in _KEYS):
            own["p"] = share_up(own["mtbf"], own["mttr"], f"edge {quoted(tuple(ends))}")


def _apply(
    kind: str, owners: Mapping[Hashable, Attributes], typed: Mapping[str, Mapping[Hashable, str]]
) -> None:
    for key, texts in typed.items():
        read = {text: typed_time(text, f"--{kind}-{key}") for text in set(texts.values())}
        for name, text in texts.items():
            owners[name][key] = read[text]
    if typed["mttr"] and not any(_has(own, "mtbf") for own in owners.values()):
        raise InputError(f"--{kind}-mttr needs a mean time between failures; give --{kind}-mtbf")
    for name, own in owners.items():
        if any(name in texts for texts in typed.values()) and _has(own, "mtbf"):
            down = own["mttr"] if _has(own, "mttr") else None
            own["p"] = share_up(own["mtbf"], down, f"{kind} {quoted(name)}")


def _require_for_links(request: Request, graph: Graph, key: str) -> None:
    if graph.edges and not any(_has(own, key) for *_, own in graph.edges(data=True)):
        example, others = _WAYS[key]
        raise InputError(
            f"no mean times for the links of {request.network}: their {key.upper()} is missing; "
            f"give it, as in {example}, or with {' or '.join(map(flag, others))}"
        )


def _warn_if_no_unit(graph: Graph) -> None:
    if graph.edges and "time_unit" not in graph.graph:
        warn("the file's mean times name no unit, so they are taken as hours")


def _has(attributes: Mapping[str, Any], key: str) -> bool:
    """A column that no option named stays text, whose unit and decimal mark are unknown."""
    return not isinstance(attributes.get(key), str | None)
