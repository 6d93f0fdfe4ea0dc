"""From the options about probabilities to the library's `p`, `node_p` and `group_p`."""

from collections.abc import Hashable
from typing import Any, NamedTuple

from gmpy2 import mpq

from polyrel._api.functions import edge_symbols
from polyrel._cli.flags.request import ProbabilityOptions
from polyrel._cli.group_flags import (
    GROUP_SYMBOL,
    StatedGroups,
    stated_group_p,
    typed_values,
)
from polyrel._errors import InputError, quoted
from polyrel._io.node_finder import NodeFinder
from polyrel._problem.parameters import parameters
from polyrel._problem.probabilities import Given, Probabilities
from polyrel._problem.problem import Graph, Node, Problem
from polyrel._problem.values import Probability, Value, probability


class Assignment(NamedTuple):
    """A value for each edge, each node that can fail, and each group."""

    p: Any
    node_p: dict[Node, Value]
    group_p: dict[Hashable, Value]
    names: list[str]  # of the symbols among them
    of_times: bool  # whether some of those stand for mean times

    @classmethod
    def read(cls, graph: Graph, groups: StatedGroups, options: ProbabilityOptions) -> "Assignment":
        if options.p is not None and (options.default_p is not None or options.per_edge):
            other = "--per-edge" if options.per_edge else "--default-p"
            raise InputError(f"-p sets every link, so {other} would do nothing")
        problem = Problem.from_graph(graph, None, sources=graph)
        p = edge_symbols(graph) if options.per_edge else options.p
        given = Given(p, options.default_p, stated_node_p(graph, options.node_p))
        stated = Probabilities.read(problem, given)
        group_p = stated_group_p(groups, options.group_p)
        values = _settled([*stated.values, *map(probability, group_p.values())], options.settings)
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

    def require_numbers(self, network: str) -> None:
        if self.names:
            raise InputError(self.lack(network))

    def lack(self, network: str) -> str:
        """What has no number, and the option that gives it one."""
        if self.of_times or not self.names:
            return "a time is a name; give a number in its place, such as 12h"
        if self.names == [GROUP_SYMBOL]:
            return (
                f"no probability for the groups of {network}; give one, as in --group-p 0.999, "
                "or a table of them with --group-table"
            )
        if self.names in (["p"], ["p", GROUP_SYMBOL]):
            return (
                f"no numeric probability for the links of {network}; give one, as in -p 0.99, "
                "or name its column with --p-column, or give --mtbf and --mttr"
            )
        name = self.names[0]
        return f"{quoted(name)} has no value; give it one, as in --set {name}=0.99"


def stated_node_p(graph: Graph, words: tuple[str, ...]) -> dict[Node, Probability]:
    """``NODE=VALUE`` wins over a bare value, and that over the file's."""
    found: dict[Node, Probability] = {
        n: data["p"] for n, data in graph.nodes(data=True) if "p" in data
    }
    return found | typed_values(words, graph, NodeFinder(graph))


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
