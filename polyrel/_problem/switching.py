"""The arguments `devices` and `switching_time`, read together with the mean times."""

import math
import warnings
from collections.abc import Mapping

from gmpy2 import mpq

from polyrel._errors import InputError, InputWarning, quoted
from polyrel._problem.devices import Devices, Protection
from polyrel._problem.faults import Faults
from polyrel._problem.probabilities import ByComponent, Probabilities
from polyrel._problem.problem import Graph, Problem
from polyrel._problem.repairs import Repairs, duration
from polyrel._problem.values import Value, as_sympy, exact_value


def read_faults(
    graph: Graph,
    failures: Repairs | tuple[Problem, Probabilities],
    devices: Devices,
    switching_time: ByComponent,
) -> Faults | None:
    """None if no devices are given, so that each fault takes out its own component alone."""
    if devices is None:
        if switching_time is not None:
            raise InputError("a switching time needs devices")
        return None
    problem, probabilities = failures[:2]
    protection = Protection.read(problem, devices)
    frequencies = failures.frequencies if isinstance(failures, Repairs) else None
    tripping = tripping_shares(graph, failures, switching_time)
    return Faults.of(protection, probabilities, frequencies, tripping)


def tripping_shares(
    graph: Graph, failures: Repairs | tuple[Problem, Probabilities], switching_time: ByComponent
) -> list[Value]:
    """For each component, the share of its repair for which it is tripped."""
    problem = failures[0]
    tripping = [mpq(0)] * problem.component_count
    if not isinstance(failures, Repairs):
        if switching_time is not None:
            message = "without mean times nothing is tripped, so the switching time plays no part"
            warnings.warn(message, InputWarning, stacklevel=4)
        return tripping
    for component, time in _stated(graph, problem, switching_time).items():
        tripping[component] = _share(
            time, failures.repair_times[component], problem.label(component)
        )
    return tripping


def _stated(graph: Graph, problem: Problem, given: ByComponent) -> dict[int, object]:
    """By component number. An attribute that is still text has no known unit, and is not used."""
    if given is None:
        links = (graph.edges[edge] for edge in problem.edges)
        nodes = (graph.nodes[problem.nodes[node]] for node in problem.failing)
        times = (own.get("switching_time") for own in (*links, *nodes))
        return {n: time for n, time in enumerate(times) if not isinstance(time, str | None)}
    if not isinstance(given, Mapping):
        return dict.fromkeys(range(problem.component_count), given)
    found: dict[int, object] = {}
    for component, time in given.items():
        is_node = problem.has_node(component) and not problem.has_group(component)
        if is_node and problem.node_number(component) not in problem.node_components:
            continue  # it never fails
        if found.setdefault(problem.component_number(component), time) is not time:
            raise InputError(f"{quoted(component)} is given its switching time twice")
    return found


def _share(time: object, mttr: Value, subject: str) -> Value:
    """Of the repair, for which a component is tripped. A formula is taken to be at most 1."""
    if isinstance(time, float) and time == math.inf:
        time = mttr
    switching = duration(time, "switching time", subject)
    if not (switching and mttr):
        return mpq(0)
    if isinstance(switching, mpq) and isinstance(mttr, mpq):
        return min(switching / mttr, mpq(1))
    share = as_sympy(switching) / as_sympy(mttr)
    return exact_value(min(share, 1) if share.is_number else share)
