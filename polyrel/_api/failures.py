"""The failure data of a function that takes either probabilities or mean times."""

import math
from collections.abc import Mapping
from dataclasses import replace
from numbers import Real
from typing import Any, TypeAlias

from polyrel._api.arguments import Arguments
from polyrel._errors import InputError
from polyrel._problem.probabilities import Probabilities
from polyrel._problem.problem import Problem
from polyrel._problem.repairs import GivenTimes, Repairs, is_perfect, states_mean_times

# Either begins with the problem, which has its failing nodes and groups, and the probabilities.
Failures: TypeAlias = Repairs | tuple[Problem, Probabilities]


def read_failures(arguments: Arguments, times: GivenTimes) -> Failures:
    if _is_perfect_by_default(arguments, times):
        links = Problem.from_graph(arguments.G, None, sources=arguments.G).edges
        mtbf = {edge: _mtbf_of(arguments.G.edges[edge]) for edge in links}
        arguments, times = replace(arguments, default_p=None), times._replace(mtbf=mtbf)
    if are_timed(arguments, times):
        groups: Any = arguments.groups
        problem = replace(arguments, groups=None).problem
        return Repairs.read(arguments.G, problem, times._replace(groups=groups))
    probabilities = arguments.probabilities
    return arguments.problem.with_failing(probabilities.failing), probabilities


def are_timed(arguments: Arguments, times: GivenTimes) -> bool:
    """Whether mean times are given, or else the graph has them and no probability is given."""
    has_p = any(given is not None for given in (arguments.p, arguments.default_p, arguments.node_p))
    if has_p and times != GivenTimes():
        raise InputError("give probabilities or mean times, not both")
    in_file = not has_p and states_mean_times(arguments.G)
    return times != GivenTimes() or (in_file and not _have_probabilities(arguments.groups))


def _is_perfect_by_default(arguments: Arguments, times: GivenTimes) -> bool:
    """Whether the graph has mean times, but for some links to which `default_p` gives 1."""
    alone = arguments.p is None and arguments.node_p is None and times == GivenTimes()
    if not (alone and is_perfect({"p": arguments.default_p})):
        return False
    return states_mean_times(arguments.G, default_p=1) and not _have_probabilities(arguments.groups)


def _mtbf_of(attributes: Mapping[str, Any]) -> Any:
    return attributes["mtbf"] if isinstance(attributes.get("mtbf"), Real) else math.inf


def _have_probabilities(groups: object) -> bool:
    stated = groups.values() if isinstance(groups, Mapping) else ()
    pairs = (group for group in stated if isinstance(group, tuple | list) and len(group) == 2)
    return any(not is_perfect({"p": p}) for _, p in pairs)
