"""Components that are repaired: from their mean times to probabilities and frequencies."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

from polyrel._errors import InputError, quoted
from polyrel._problem.groups import with_groups
from polyrel._problem.probabilities import ByComponent, Probabilities
from polyrel._problem.problem import Component, Graph, Problem
from polyrel._problem.values import Probability, Value, as_sympy, exact_value, is_name

HOURS_A_YEAR = 8760

Duration: TypeAlias = Probability  # written in the same ways
# Under each name, the members, the mean time between failures and the mean time to repair.
RepairedGroups: TypeAlias = Mapping[Any, tuple[Iterable[Component], Duration, Duration]] | None


class GivenTimes(NamedTuple):
    """The arguments about mean times, as users give them."""

    mtbf: ByComponent = None
    mttr: ByComponent = None
    node_mtbf: ByComponent = None
    node_mttr: ByComponent = None
    groups: RepairedGroups = None


class _Cycle(NamedTuple):
    """In the long run: the share of the time that it is up, and its failures per unit of time."""

    p: Value
    frequency: Value
    mttr: Value


class Repairs(NamedTuple):
    """A problem with its failing nodes and groups, and how each component comes and goes."""

    problem: Problem
    probabilities: Probabilities
    frequencies: list[Value]
    repair_times: Sequence[Value] = ()

    @classmethod
    def read(cls, graph: Graph, problem: Problem, given: GivenTimes) -> "Repairs":
        """What is not given comes from the graph's attributes ``mtbf`` and ``mttr``."""
        edges = _cycles(
            [graph.edges[edge] for edge in problem.edges],
            (given.mtbf, given.mttr),
            problem.edge_number,
            problem.describe_edge,
        )
        if missing := [edge for edge in range(len(problem.edges)) if edge not in edges]:
            raise InputError(f"no mean time between failures for {problem.describe_edges(missing)}")
        nodes = _cycles(
            [graph.nodes[node] for node in problem.nodes],
            (given.node_mtbf, given.node_mttr),
            problem.node_number,
            problem.describe_node,
        )
        if given.node_mttr not in (None, {}) and not _can_fail(given.node_mtbf, graph):
            raise InputError("nodes have a mean time to repair, but none has one between failures")
        for node, p in enumerate(problem.stated_node_probabilities):
            if p is not None and node not in nodes:
                raise InputError(
                    f"{problem.describe_node(node)} has a probability but no mean times; "
                    "give it an MTBF and an MTTR"
                )
        groups = _group_cycles(given.groups)
        spared = {name: (members, cycle.p) for name, (members, cycle) in groups.items()}
        problem = with_groups(problem.with_failing(tuple(nodes)), spared)

        cycles = [*edges.values(), *nodes.values(), *(cycle for _, cycle in groups.values())]
        symbolic = not all(isinstance(value, mpq) for cycle in cycles for value in cycle[:2])
        values = [cycle.p for cycle in cycles]
        probabilities = Probabilities(values, problem.failing, symbolic, len(groups))
        frequencies, times = [c.frequency for c in cycles], [c.mttr for c in cycles]
        return cls(problem, probabilities, frequencies, times)


def share_up(mtbf: object, mttr: object, subject: str) -> Value:
    """The share of the time that a component is up. Errors name the `subject`."""
    return _cycle(mtbf, mttr, subject).p


def states_mean_times(graph: Graph, default_p: object = None) -> bool:
    """Whether every edge and node that can fail has a number for its ``mtbf``, and some do."""
    nodes = (own for _, own in graph.nodes(data=True) if own.get("p") is not None)
    links = (own if "p" in own else {**own, "p": default_p} for *_, own in graph.edges(data=True))
    components = [*links, *nodes]
    timed = [isinstance(own.get("mtbf"), Real) for own in components]
    return any(timed) and all(
        t or is_perfect(own) for t, own in zip(timed, components, strict=True)
    )


def is_perfect(attributes: Mapping[str, Any]) -> bool:
    """Whether its probability is 1, so that it needs no mean times."""
    p = attributes.get("p")
    return p is not None and not (isinstance(p, str) and is_name(p)) and exact_value(p) == 1


def _can_fail(mtbf: ByComponent, graph: Graph) -> bool:
    """Whether any node has a mean time between failures."""
    stated = (own.get("mtbf") is not None for own in graph.nodes.values())
    return any(stated) if mtbf is None else mtbf != {}


def _cycles(
    attributes: list[Mapping[str, Any]],
    times: tuple[ByComponent, ByComponent],
    number_of: Callable[[object], int],
    describe: Callable[[int], str],
) -> dict[int, _Cycle]:
    """The mean times of the components that have a time between failures, in order."""

    def by_number(key: str, given: ByComponent) -> dict[int, object]:
        if given is None:
            return {n: own[key] for n, own in enumerate(attributes) if own.get(key) is not None}
        if not isinstance(given, Mapping):
            return dict.fromkeys(range(len(attributes)), given)
        found: dict[int, object] = {}
        for component, time in given.items():
            if found.setdefault(number := number_of(component), time) is not time:
                raise InputError(f"{describe(number)} is given its {key} twice")
        return found

    up, down = by_number("mtbf", times[0]), by_number("mttr", times[1])
    for number, own in enumerate(attributes):
        is_text = times[0] is None and isinstance(up.get(number), str)  # of a column with no role
        if (number not in up or is_text) and is_perfect(own):
            up[number] = math.inf
    return {number: _cycle(up[number], down.get(number), describe(number)) for number in sorted(up)}


def _group_cycles(groups: RepairedGroups) -> dict[Any, tuple[Iterable[Component], _Cycle]]:
    if not isinstance(groups, Mapping | None):
        raise InputError(f"groups must map names to (members, mtbf, mttr), not {quoted(groups)}")
    found = {}
    for name, stated in (groups or {}).items():
        subject = f"group {quoted(name)}"
        if isinstance(stated, tuple | list) and len(stated) == 2 and is_perfect({"p": stated[1]}):
            stated = stated[0], math.inf, 0
        if not isinstance(stated, tuple | list) or len(stated) != 3:
            raise InputError(f"{subject}: expected (members, mtbf, mttr), not {quoted(stated)}")
        found[name] = stated[0], _cycle(stated[1], stated[2], subject)
    return found


def _cycle(mtbf: object, mttr: object, subject: str) -> _Cycle:
    if isinstance(mtbf, float) and mtbf == math.inf:
        return _Cycle(mpq(1), mpq(0), exact_value(mttr) or mpq(0))  # it needs no time to repair
    up = duration(mtbf, "mean time between failures", subject)
    down = duration(mttr, "mean time to repair", subject)
    if not (isinstance(up, mpq) and isinstance(down, mpq)):
        up, down = as_sympy(up), as_sympy(down)
    if up + down == 0:
        raise InputError(f"{subject}: its two mean times cannot both be 0")
    return _Cycle(exact_value(up / (up + down)), exact_value(1 / (up + down)), exact_value(down))


def duration(time: object, meaning: str, subject: str) -> Value:
    """A time that is not negative. Errors say what it means, and whose it is."""
    if time is None:
        raise InputError(f"no {meaning} for {subject}")
    found = exact_value(time)
    if isinstance(found, mpq):
        usable = found >= 0
    else:
        usable = found is not None and (not found.is_number or bool(found.is_nonnegative))
    if not usable:
        raise InputError(
            f"{subject}: {quoted(time)} is no {meaning}; give a number from 0, or a name"
        )
    return found


def lacking_mean_times(wanted: str) -> InputError:
    return InputError(f"{wanted} needs each component's mean times; give mtbf and mttr")
