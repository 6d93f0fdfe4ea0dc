"""Factoring: reduce the network while that is possible, then contract or delete one edge.

A component is held as its odds: the weight of its failing, where its working weighs 1. A network
stands for its `factor` times the total weight of its working states, and every reduction keeps
that product.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import compress, product
from typing import Protocol, Self

from gmpy2 import mpq

from polyrel._problem.problem import Problem
from polyrel._referees.answers import Number, Sides
from polyrel._referees.directed import DirectedNetwork
from polyrel._referees.odds import Link
from polyrel._referees.undirected import UndirectedNetwork
from polyrel._runtime.budget import Budget
from polyrel._runtime.progress import report

_BYTES_PER_COMPONENT = 300


class _Reducible(Protocol):
    factor: Number

    def simplify(self) -> bool:
        """Apply the reductions. True if that leaves only the factor."""

    def split_off(self) -> Self | None:
        """Give up the smaller side of a cut node, whose value multiplies that of the rest."""

    def branches(self) -> Iterable[Self]:
        """Two networks whose values add up to this one's."""


def total_weight(problem: Problem, weights: Sequence[Sides], budget: Budget) -> Number:
    """The sum over the working states of the product of their components' weights.

    The groups are factored first: each is spared or not, and what is left has none.
    """
    first_group = len(weights) - len(problem.groups)
    total = 0
    for lost in product((False, True), repeat=len(problem.groups)):
        report("Factoring")
        sides = zip(weights[first_group:], lost, strict=True)
        factor = math.prod(fails if down else works for (works, fails), down in sides)
        if factor == 0:
            continue
        own, struck = list(weights[:first_group]), list(compress(problem.groups, lost))
        dead = {node for group in struck for node in group.nodes}
        disabled = {edge for group in struck for edge in group.edges}
        disabled.update(n for node, n in problem.node_components.items() if node in dead)
        for component in disabled:
            own[component] = Sides(0, own[component].works + own[component].fails)
        total += factor * _without_groups(problem, own, dead, budget)
    return total


def _without_groups(
    problem: Problem, weights: Sequence[Sides], dead: set[int], budget: Budget
) -> Number:
    # What never works has no odds. Such an edge is left out, and such a node's edges become loops.
    odds = {n: fails / works for n, (works, fails) in enumerate(weights) if works != 0}
    scale = math.prod(works if works != 0 else fails for works, fails in weights)
    node_odds = {node: odds[n] for node, n in problem.node_components.items() if n in odds}
    dead = dead | (problem.node_components.keys() - node_odds.keys())
    links = [
        Link(u, u if dead & {u, v} else v, odds[edge])
        for edge, (u, v) in enumerate(problem.ends)
        if edge in odds
    ]
    terminals, sources = set(problem.terminals), set(problem.sources) - dead
    if terminals & dead or not sources:
        return 0
    if problem.fed_by == "any":
        hub = len(problem.nodes)
        links += [Link(hub, source, mpq(0)) for source in sources]
        sources = {hub}
    solver = _Solver(budget, len(weights) * _BYTES_PER_COMPONENT)
    value = _directed_value if problem.directed else _undirected_value
    return scale * value(solver, links, node_odds, terminals, sources)


def _directed_value(
    solver: "_Solver",
    links: list[Link],
    node_odds: dict[int, Number],
    terminals: set[int],
    sources: set[int],
) -> Number:
    """A node that can fail becomes an arc, from the node to its way out."""
    way_out = {node: -1 - node for node in node_odds}
    arcs = [Link(way_out.get(u, u), v, odds) for u, v, odds in links]
    arcs += [Link(node, way_out[node], odds) for node, odds in node_odds.items()]
    ends = {way_out.get(terminal, terminal) for terminal in terminals}
    return solver.value(DirectedNetwork.of(arcs, ends, sources))


def _undirected_value(
    solver: "_Solver",
    links: list[Link],
    node_odds: dict[int, Number],
    terminals: set[int],
    sources: set[int],
) -> Number:
    def joining(links: list[Link], nodes: set[int]) -> Number:
        return solver.value(UndirectedNetwork.of(links, node_odds, nodes))

    if sources & terminals:
        return joining(links, terminals)
    if len(sources) == 1:
        return joining(links, terminals | sources)
    # The states that join the terminals and no source are the same if a hub joins the sources.
    hub = -1
    joined = links + [Link(hub, source, mpq(0)) for source in sources]
    without_source = joining(joined, terminals) - joining(joined, terminals | {hub})
    return joining(links, terminals) - without_source


class _Solver:
    def __init__(self, budget: Budget, network_bytes: int) -> None:
        self._budget, self._network_bytes = budget, network_bytes

    def value(self, network: _Reducible) -> Number:
        total = 0
        waiting = [network]
        while waiting:
            report("Factoring")
            self._budget.require(len(waiting) * self._network_bytes, "factoring it")
            network = waiting.pop()
            if network.simplify():
                total += network.factor
            elif side := network.split_off():
                network.factor *= self.value(side)  # the smaller side, so this stays shallow
                waiting.append(network)
            else:
                waiting += [branch for branch in network.branches() if branch.factor != 0]
        return total
