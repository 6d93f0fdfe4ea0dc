"""Every state of a tiny network, thousands at a time: bit i of an integer is about state i."""

from collections.abc import Sequence
from functools import partial
from itertools import compress

from gmpy2 import mpq

from polyrel._criteria.criterion import Outcomes
from polyrel._errors import TooLargeError
from polyrel._problem.problem import Problem
from polyrel._referees.answers import Number, Sides
from polyrel._runtime.budget import Budget
from polyrel._runtime.progress import report

_MOST_COMPONENTS = 24
_COMPONENTS_AT_ONCE = 12


def total_weight(problem: Problem, weights: Sequence[Sides], budget: Budget) -> Number:
    """The sum over the working states of the product of their components' weights."""
    weights = [each for number, each in enumerate(weights) if number not in problem.perfect]
    if len(weights) > _MOST_COMPONENTS:
        raise TooLargeError(
            f"enumeration takes at most {_MOST_COMPONENTS} components, "
            f"and the network has {len(weights)}"
        )
    inner = min(len(weights), _COMPONENTS_AT_ONCE)
    inner_weights, outer_weights = _state_weights(weights[:inner]), _state_weights(weights[inner:])
    states = range(len(inner_weights))
    everywhere = (1 << len(states)) - 1
    inner_up = [sum(1 << state for state in states if state >> bit & 1) for bit in range(inner)]
    total = 0
    for outer_state, outer_weight in enumerate(outer_weights):
        outer_up = [everywhere * (outer_state >> bit & 1) for bit in range(len(weights) - inner)]
        working = _working(problem, inner_up + outer_up, everywhere)
        flags = map("1".__eq__, reversed(f"{working:b}"))
        total += outer_weight * sum(compress(inner_weights, flags))
        report("Enumerating", outer_state + 1, len(outer_weights))
    return total


def _state_weights(weights: Sequence[Sides]) -> list[Number]:
    products = [1]
    for works, fails in weights:
        products = [other * own for own in (fails, works) for other in products]
    # Adding integers takes no greatest common divisors.
    return [w.numerator if isinstance(w, mpq) and w.denominator == 1 else w for w in products]


def _working(problem: Problem, up: list[int], everywhere: int) -> int:
    """The states in which the network works, given those in which each variable does."""
    for edge in sorted(problem.perfect):
        up.insert(edge, everywhere)
    edges_up, nodes_up = up[: len(problem.edges)], [everywhere] * len(problem.nodes)
    for node, component in problem.node_components.items():
        nodes_up[node] = up[component]
    for component, group in problem.group_components.items():
        for edge in group.edges:
            edges_up[edge] &= up[component]
        for node in group.nodes:
            nodes_up[node] &= up[component]
    working = 0
    for starts in [problem.sources] if problem.fed_by == "any" else zip(problem.sources):
        reached = partial(_reached, problem, starts, edges_up, nodes_up)
        outcomes = Outcomes(everywhere, problem.terminals, reached, nodes_up)
        working |= problem.criterion.holds(outcomes)
    return working


def _reached(
    problem: Problem, starts: Sequence[int], edges_up: list[int], nodes_up: list[int], most: float
) -> list[int]:
    """For each node, the states in which a start reaches it by at `most` so many links."""
    reached, before, links = [0] * len(problem.nodes), None, 0
    for node in starts:
        reached[node] = nodes_up[node]
    while reached != before and links < most:
        before, links = reached.copy(), links + 1
        for (tail, head), edge_up in zip(problem.ends, edges_up, strict=True):
            reached[head] |= before[tail] & edge_up & nodes_up[head]
            if not problem.directed:
                reached[tail] |= before[head] & edge_up & nodes_up[tail]
    return reached
