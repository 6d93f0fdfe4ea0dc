"""The seeded suite: every shape, with several choices of terminals and probabilities."""

import random
from collections.abc import Callable, Iterator
from itertools import cycle

from polyrel._checking.case import Case, Question
from polyrel._checking.criteria_of_cases import as_supported
from polyrel._checking.suite_graphs import shapes
from polyrel._checking.supports import Supports
from polyrel._problem.problem import Ends

_NEARLY_ONE = 1 - 1e-12
_MOST_EDGES_WITH_OPPOSITE_ARCS = 18
_MOST_DEAR_EDGES = 18  # under a criterion whose exact values cost far more
_ON_LADDERS = (
    "the dodecahedron",
    "the bridge network",
    "Abilene",
    "the Petersen graph",
    "the 3x4 grid",
)
_ANTIPODE = 15  # of the dodecahedron's node 0
_MOST_DECADES, _RAREST = 15, 9e-19  # of q, and of 1 - R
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


def suite(
    supports: Supports, seed: int, question: Question = "reliability", rare: bool = False
) -> list[Case]:
    """The cases that an engine must get right, the smallest first.

    For a sampler of `rare` events, some networks come at ever smaller q, and none is too reliable.
    """
    supports._check(question)
    cases = dict.fromkeys(filter(supports._admits, _candidates(supports, seed, question)))
    if rare:
        cases = dict.fromkeys([*filter(_is_in_range, cases), *_ladders(supports, seed, question)])
    return sorted(cases, key=lambda case: (len(case.links), case.nodes))


def _ladders(supports: Supports, seed: int, question: Question) -> Iterator[Case]:
    for turn, (shape, edges) in enumerate(
        each for each in _shapes(supports) if each[0] in _ON_LADDERS
    ):
        for decades in range(1, _MOST_DECADES + 1):
            rng, p = random.Random(f"{seed} {shape}"), 1 - 10.0**-decades
            nodes = 1 + max(map(max, edges))
            terminals = _terminals(supports, nodes, turn % 2 * (shape != _ON_LADDERS[0]), rng)
            if shape == _ON_LADDERS[0] and len(terminals) == 2:
                terminals[1] = _ANTIPODE
            ends = [*edges, *(edge[::-1] for edge in edges)] if supports.directed else edges
            case = Case(
                f"{shape}, {len(terminals)} terminals, q = 1e-{decades}",
                nodes,
                tuple((u, v, p) for u, v in ends),
                tuple(terminals),
                (0,) if supports.sources or question == "supply" else None,
                (p,) * nodes if supports.failing_nodes else None,
                supports.directed,
                supports.parallel_edges,
            )
            case = as_supported(case, supports, question, rng, lambda _, p=p: p)  # type: ignore[misc]
            if not (supports._admits(case) and _is_in_range(case)):
                break
            yield case


def _is_in_range(case: Case) -> bool:
    return not 0 < 1 - min(case._values()) < _RAREST


def _shapes(supports: Supports) -> Iterator[tuple[str, list[Ends]]]:
    is_dear = supports.max_hops or supports.at_least or (supports.survivors and supports.sources)
    return (each for each in shapes() if not is_dear or len(each[1]) <= _MOST_DEAR_EDGES)


def _candidates(supports: Supports, seed: int, question: Question) -> Iterator[Case]:
    equal, extreme = cycle(_EQUAL.items()), cycle(_EXTREME.items())
    for index, (shape, edges) in enumerate(_shapes(supports)):
        rng, other_rng = random.Random(f"{seed} {shape}"), random.Random(f"{shape} {seed}")
        nodes = 1 + max(map(max, edges))
        kinds = [*_USUAL.items(), next(equal)]
        kinds += [*_DISTINCT.items(), *_DISTINCT.items(), next(extreme)] * supports.distinct_p
        for turn, (kind, draw) in enumerate(kinds, start=index):
            terminals = _terminals(supports, nodes, turn, rng)
            ends = _arcs(edges, rng) if supports.directed else edges
            sources = rng.sample(range(nodes), min(nodes, rng.randint(1, 3)))
            node_p = [rng.choice([1.0, draw(rng), draw(rng)]) for _ in range(nodes)]
            case = Case(
                f"{shape}, {len(terminals)} terminals, {kind}",
                nodes,
                tuple((u, v, draw(rng)) for u, v in ends),
                tuple(terminals),
                tuple(sources) if supports.sources else None,
                tuple(node_p) if supports.failing_nodes else None,
                supports.directed,
                supports.parallel_edges,
            )
            yield as_supported(case, supports, question, other_rng, draw)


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
