"""From the options about shared-risk groups to their members and probabilities."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from polyrel._cli.flags.request import Request
from polyrel._cli.terminal import warn
from polyrel._errors import InputError, quoted
from polyrel._problem.problem import Component, Graph
from polyrel._problem.values import Probability

GROUP_SYMBOL = "p_group"  # of all groups, if none has a probability


class StatedGroup(NamedTuple):
    members: list[Component]
    attributes: dict[str, Any]  # from a table of groups
    word: str  # for it in options


StatedGroups = dict[Hashable, StatedGroup]


def read_groups(graph: Graph, header: Sequence[str], request: Request) -> StatedGroups:
    column, table = request.group_column, request.group_table
    if column is None and not request.new_groups:
        if table:
            raise InputError("--group-table needs --group-column")
        return {}
    from polyrel._io.likely_mistakes import alike_names
    from polyrel._io.tables.group_columns import group_members, read_group_table

    members = {} if column is None else group_members(graph, header, column)
    members |= {word: [] for word in request.new_groups if word not in members}
    doubts = list(alike_names(members, "groups"))
    rows = read_group_table(table, members, request.reading, doubts) if table else {}
    for doubt in doubts:
        warn(doubt)
    # Groups and nodes are often both numbered, and a result must tell them apart.
    prefix = "" if members.keys().isdisjoint(map(str, graph)) else f"{column or 'group'} "
    return {
        prefix + word: StatedGroup(own, rows.get(word, {}), word) for word, own in members.items()
    }


def stated_group_p(groups: StatedGroups, words: tuple[str, ...]) -> dict[Hashable, Probability]:
    stated = {name: each.attributes["p"] for name, each in groups.items() if "p" in each.attributes}
    found = stated | typed_for_groups(groups, "p", words) or dict.fromkeys(groups, GROUP_SYMBOL)
    for name in groups:
        if name not in found:
            raise InputError(f"no probability for group {quoted(name)}; give it one with --group-p")
    return found


def typed_for_groups(groups: StatedGroups, key: str, words: tuple[str, ...]) -> dict[Hashable, str]:
    """What the option ``--group-KEY`` says of each group."""
    if words and not groups:
        raise InputError(f"--group-{key} needs --group-column")
    by_word = {word: name for name, each in groups.items() for word in (str(name), each.word)}

    def find(word: str) -> Hashable:
        if word not in by_word:
            raise InputError(f"no link or node is in the group {quoted(word)}")
        return by_word[word]

    return typed_values(words, groups, find)


def typed_values(
    words: Iterable[str], every: Iterable[Hashable], find: Callable[[str], Hashable]
) -> dict[Hashable, str]:
    """``NAME=VALUE`` wins over a bare value, which is for `every` name."""
    found: dict[Hashable, str] = {}
    for word in sorted(words, key=lambda word: "=" in word):
        name, named, value = word.rpartition("=")
        found |= dict.fromkeys([find(name)] if named else every, value)
    return found
