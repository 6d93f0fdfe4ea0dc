"""The failure data of a function that takes either probabilities or mean times."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeAlias

from polyrel._api.arguments import Arguments
from polyrel._errors import InputError
from polyrel._problem.probabilities import Probabilities
from polyrel._problem.problem import Problem
from polyrel._problem.repairs import GivenTimes, Repairs, states_mean_times

# Either begins with the problem, which has its failing nodes and groups, and the probabilities.
Failures: TypeAlias = Repairs | tuple[Problem, Probabilities]


def read_failures(arguments: Arguments, times: GivenTimes) -> Failures:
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


def _have_probabilities(groups: object) -> bool:
    stated = groups.values() if isinstance(groups, Mapping) else ()
    return any(isinstance(group, tuple | list) and len(group) == 2 for group in stated)
