"""Factoring: reduce the network while that is possible, then contract or delete one edge.

An edge is held as its odds: the weight of its failing, where its working weighs 1. A network
stands for its `factor` times the total weight of its working states, and every reduction keeps
that product.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Protocol, Self

from polyrel._problem.problem import Problem
from polyrel._referees.answers import Number, Weights
from polyrel._referees.directed import DirectedNetwork
from polyrel._referees.odds import Link
from polyrel._referees.undirected import UndirectedNetwork
from polyrel._runtime.budget import Budget
from polyrel._runtime.progress import report

_BYTES_PER_EDGE = 300


class _Network(Protocol):
    factor: Number

    def simplify(self) -> bool:
        """Apply the reductions. True if that leaves only the factor."""

    def split_off(self) -> Self | None:
        """Give up the smaller side of a cut node, whose value multiplies that of the rest."""

    def branches(self) -> Iterable[Self]:
        """Two networks whose values add up to this one's."""


def total_weight(problem: Problem, weights: Sequence[Weights], budget: Budget) -> Number:
    """The sum over the working states of the product of their edges' weights."""
    links = [
        Link(u, v, fails / works)
        for (u, v), (works, fails) in zip(problem.ends, weights, strict=True)
        if works != 0
    ]
    scale = math.prod(works if works != 0 else fails for works, fails in weights)
    terminals, sources = set(problem.terminals), set(problem.sources)
    solver = _Solver(budget, len(links) * _BYTES_PER_EDGE)
    if problem.directed:
        return scale * solver.value(DirectedNetwork.of(links, terminals, sources))
    return scale * _undirected_value(solver, links, terminals, sources)


def _undirected_value(
    solver: "_Solver", links: list[Link], terminals: set[int], sources: set[int]
) -> Number:
    def joining(links: list[Link], nodes: set[int]) -> Number:
        return solver.value(UndirectedNetwork.of(links, nodes))

    if sources & terminals:
        return joining(links, terminals)
    if len(sources) == 1:
        return joining(links, terminals | sources)
    # The states that join the terminals and no source are the same if the sources are one node.
    hub = min(sources)
    merged = [
        Link(hub if u in sources else u, hub if v in sources else v, odds) for u, v, odds in links
    ]
    without_source = joining(merged, terminals) - joining(merged, terminals | {hub})
    return joining(links, terminals) - without_source


class _Solver:
    def __init__(self, budget: Budget, network_bytes: int) -> None:
        self._budget, self._network_bytes = budget, network_bytes

    def value(self, network: _Network) -> Number:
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
                waiting += network.branches()
        return total
