"""From the components' attributes to the library's arguments about probabilities and mean times."""

import math
from collections.abc import Hashable
from typing import Any, NamedTuple

from gmpy2 import mpq

from polyrel._api.functions import edge_symbols
from polyrel._cli.flags.request import Request
from polyrel._errors import InputError, quoted
from polyrel._io.records import Attributes
from polyrel._io.table_kinds.groups import StatedGroups
from polyrel._problem.parameters import parameters
from polyrel._problem.probabilities import Given, Probabilities
from polyrel._problem.problem import Graph, Problem
from polyrel._problem.repairs import GivenTimes, is_perfect
from polyrel._problem.values import Probability, Value, probability

_GROUP_SYMBOL = "p_group"  # of all groups, if none has a probability


class Assignment(NamedTuple):
    """A value for each edge, each node that can fail, and each group; or None for --failing."""

    p: Any
    node_p: Any
    group_p: Any
    names: list[str]  # of the symbols among them
    of_times: bool  # whether some of those stand for mean times

    @classmethod
    def read(cls, graph: Graph, groups: StatedGroups, request: Request) -> "Assignment":
        typed = request.typed
        if typed.p is not None and (typed.default_p is not None or request.per_edge):
            other = "--per-edge" if request.per_edge else "--default-p"
            raise InputError(f"-p sets every link, so {other} would do nothing")
        problem = Problem.from_graph(graph, None, sources=graph)
        p = edge_symbols(graph) if request.per_edge else None
        stated = Probabilities.read(problem, Given(p, typed.p or typed.default_p))
        group_p = stated_group_p(groups)
        values = _settled([*stated.values, *map(probability, group_p.values())], request.settings)
        edges, nodes, spared = stated._replace(values=values, group_count=len(groups)).by_kind()
        formulas = [value for value in dict.fromkeys(values) if not isinstance(value, mpq)]
        return cls(
            dict(zip(problem.edges, edges, strict=True)) if len(set(edges)) != 1 else edges[0],
            {problem.nodes[node]: value for node, value in nodes.items()},
            dict(zip(group_p, spared, strict=True)),
            [str(symbol) for formula in formulas for symbol in parameters([formula])],
            not all(formula.is_Symbol for formula in formulas),
        )

    @property
    def arguments(self) -> dict[str, Any]:
        return {"p": self.p, "node_p": self.node_p, "group_p": self.group_p}

    def lack(self, network: str) -> str:
        """What has no number, and the option that gives it one."""
        if self.of_times or not self.names:
            return "a time is a name; give a number in its place, such as 12h"
        if self.names == [_GROUP_SYMBOL]:
            return (
                f"no probability for the groups of {network}; give one, as in --group-p 0.999, "
                "or a table of them with --group-table"
            )
        if self.names in (["p"], ["p", _GROUP_SYMBOL]):
            return (
                f"no numeric probability for the links of {network}; give one, as in -p 0.99, "
                "or name its column with --p-column, or give --mtbf and --mttr"
            )
        name = self.names[0]
        return f"{quoted(name)} has no value; give it one, as in --set {name}=0.99"


def stated_group_p(groups: StatedGroups) -> dict[Hashable, Probability]:
    stated = {name: each.attributes["p"] for name, each in groups.items() if "p" in each.attributes}
    for name in groups if stated else ():
        if name not in stated:
            raise InputError(f"no probability for group {quoted(name)}; give it one with --group-p")
    return stated or dict.fromkeys(groups, _GROUP_SYMBOL)


def mtbf_of(attributes: Attributes) -> Any:
    """A column with no role stays text. What cannot fail needs no mean times."""
    if not isinstance(mtbf := attributes.get("mtbf"), str | None):
        return mtbf
    return math.inf if is_perfect(attributes) else None


def given_times(graph: Graph, groups: StatedGroups) -> GivenTimes:
    """The attributes, as the arguments of `polyrel.availability`."""
    nodes = {node: own for node, own in graph.nodes.items() if mtbf_of(own) is not None}
    up = {node: mtbf_of(own) for node, own in nodes.items()}
    down = {
        n: own["mttr"] for n, own in nodes.items() if not isinstance(own.get("mttr"), str | None)
    }
    timed = {
        name: (members, mtbf_of(own), own.get("mttr")) for name, (members, own, _) in groups.items()
    }
    return GivenTimes(None, None, up, down, timed)


def are_all_timed(graph: Graph, groups: StatedGroups) -> bool:
    """Whether something has mean times, and nothing that can fail has a probability alone."""
    links = [own for *_, own in graph.edges(data=True)]
    others = [*graph.nodes.values(), *(group.attributes for group in groups.values())]
    components = [*links, *(own for own in others if own.get("p") is not None)]
    stated = (not isinstance(own.get("mtbf"), str | None) for own in components)
    return any(stated) and all(mtbf_of(own) is not None for own in components)


def with_settings(p: Probability, settings: tuple[str, ...]) -> Probability:
    """The value that --set gives a name, or else the probability as it is."""
    return dict(setting.partition("=")[::2] for setting in settings).get(str(p), p)


def _settled(values: list[Value], settings: tuple[str, ...]) -> list[Value]:
    symbols = {str(value): value for value in set(values) if not isinstance(value, mpq)}
    changes = {}
    for setting in settings:
        name, named, text = setting.partition("=")
        if not named:
            raise InputError(f"--set takes NAME=VALUE, not {quoted(setting)}")
        if name not in symbols:
            raise InputError(f"no link or node has the probability {quoted(name)}, nor any group")
        changes[symbols[name]] = probability(text)
    return [changes.get(value, value) for value in values] if changes else values
