"""From the options about mean times to the arguments of `polyrel.availability`, in hours."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

from gmpy2 import mpq

from polyrel._cli.group_flags import group_values, typed_values
from polyrel._cli.question import Question
from polyrel._cli.terminal import warn
from polyrel._errors import InputError
from polyrel._io.node_finder import NodeFinder
from polyrel._io.quantities.amounts import hours
from polyrel._problem.repairs import GivenTimes


class _Stated(NamedTuple):
    """One of the two mean times. For the links, None stands for the file's."""

    links: mpq | None
    nodes: dict[Hashable, Any]
    groups: dict[Hashable, Any]


def given_times(question: Question) -> GivenTimes:
    graph, typed = question.graph, question.request.times
    up = _stated(question, "mtbf", typed.mtbf, typed.node_mtbf, typed.group_mtbf)
    down = _stated(question, "mttr", typed.mttr, typed.node_mttr, typed.group_mttr)
    if None in (up.links, down.links) and graph.edges and "time_unit" not in graph.graph:
        warn("the file's mean times name no unit, so they are taken as hours")
    groups = {
        name: (group.members, up.groups.get(name), down.groups.get(name))
        for name, group in question.groups.items()
    }
    return GivenTimes(up.links, down.links, up.nodes, down.nodes, groups)


def _stated(
    question: Question, key: str, links: str | None, nodes: Iterable[str], groups: tuple[str, ...]
) -> _Stated:
    graph = question.graph
    in_file = [attributes.get(key) for *_, attributes in graph.edges(data=True)]
    if links is None and in_file and not any(map(_was_read, in_file)):
        raise InputError(
            f"no mean times for the links of {question.name}; give them, as in --mtbf 2years "
            "--mttr 12h, or name their columns with --mtbf-column and --mttr-column"
        )
    own = {node: time for node in graph if _was_read(time := graph.nodes[node].get(key))}
    return _Stated(
        None if links is None else hours(links, f"--{key}"),
        _in_hours(own | typed_values(nodes, graph, NodeFinder(graph)), f"--node-{key}"),
        _in_hours(group_values(question.groups, key, groups), f"--group-{key}"),
    )


def _was_read(time: object) -> bool:
    """A column that no option named stays text, whose unit and decimal mark are unknown."""
    return time is not None and not isinstance(time, str)


def _in_hours(times: Mapping[Hashable, Any], flag: str) -> dict[Hashable, Any]:
    return {key: time if _was_read(time) else hours(time, flag) for key, time in times.items()}
