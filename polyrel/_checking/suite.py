"""The seeded suite: every shape, with several choices of terminals and probabilities."""

import random
from collections.abc import Callable, Iterator
from itertools import cycle

from polyrel._checking.case import Case
from polyrel._checking.suite_graphs import shapes
from polyrel._checking.supports import Supports
from polyrel._problem.problem import Ends

_NEARLY_ONE = 1 - 1e-12
_MOST_EDGES_WITH_OPPOSITE_ARCS = 18
_Draw = Callable[[random.Random], float]

_EQUAL: dict[str, _Draw] = {
    "p = 1 - 1e-12": lambda rng: _NEARLY_ONE,
    "p = 0.5": lambda rng: 0.5,
    "p = 1": lambda rng: 1.0,
    "p = 0.99": lambda rng: 0.99,
    "p = 0": lambda rng: 0.0,
    "p = 0.001": lambda rng: 0.001,
    "p = 0.7": lambda rng: 0.7,
}
_USUAL: dict[str, _Draw] = {"p = 0.9": lambda rng: 0.9}
_DISTINCT: dict[str, _Draw] = {"distinct p": lambda rng: rng.uniform(0.05, 0.999)}
_EXTREME: dict[str, _Draw] = {
    "some p of 0 and 1": lambda rng: rng.choice([0.0, 1.0, 1.0, rng.random(), rng.random()]),
    "distinct p near 1": lambda rng: 1 - 10 ** rng.uniform(-12, -1),
}


def suite(supports: Supports, seed: int) -> list[Case]:
    """The cases that an engine must get right, the smallest first."""
    cases = dict.fromkeys(filter(supports._admits, _candidates(supports, seed)))
    return sorted(cases, key=lambda case: (len(case.links), case.nodes))


def _candidates(supports: Supports, seed: int) -> Iterator[Case]:
    equal, extreme = cycle(_EQUAL.items()), cycle(_EXTREME.items())
    for index, (shape, edges) in enumerate(shapes()):
        rng = random.Random(f"{seed} {shape}")
        nodes = 1 + max(map(max, edges))
        kinds = [*_USUAL.items(), next(equal)]
        kinds += [*_DISTINCT.items(), *_DISTINCT.items(), next(extreme)] * supports.distinct_p
        for turn, (kind, draw) in enumerate(kinds, start=index):
            terminals = _terminals(supports, nodes, turn, rng)
            ends = _arcs(edges, rng) if supports.directed else edges
            sources = rng.sample(range(nodes), min(nodes, rng.randint(1, 3)))
            node_p = [rng.choice([1.0, draw(rng), draw(rng)]) for _ in range(nodes)]
            yield Case(
                f"{shape}, {len(terminals)} terminals, {kind}",
                nodes,
                tuple((u, v, draw(rng)) for u, v in ends),
                tuple(terminals),
                tuple(sources) if supports.sources else None,
                tuple(node_p) if supports.failing_nodes else None,
                supports.directed,
                supports.parallel_edges,
            )


def _terminals(supports: Supports, nodes: int, turn: int, rng: random.Random) -> list[int]:
    choices = {"two": [0, nodes - 1], "all": list(range(nodes))}
    if supports.terminals in choices:
        return choices[supports.terminals]
    return [*choices.values(), rng.sample(range(nodes), min(nodes, max(3, nodes // 3)))][turn % 3]


def _arcs(edges: list[Ends], rng: random.Random) -> list[Ends]:
    """Mostly away from node 0, so that most answers are not zero; some both ways."""
    both = len(edges) <= _MOST_EDGES_WITH_OPPOSITE_ARCS
    arcs = []
    for u, v in map(sorted, edges):
        way = rng.random()
        arcs += [(v, u)] if way < 0.05 else [(u, v), (v, u)] if both and way > 0.6 else [(u, v)]
    return arcs
