"""Proved bounds on the reliability and on importance, for networks of any width."""

import math
import statistics
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import Unpack

from gmpy2 import mpq

from polyrel._api.arguments import Arguments
from polyrel._criteria.catalogue import CriterionKeywords
from polyrel._enclosures.bounds import UNKNOWN, Bounds
from polyrel._enclosures.enclosure import GUARD_DIGITS, MOST_DIGITS, Certified, Enclosure
from polyrel._errors import InputError, TooLargeError
from polyrel._ordering.cost import estimate
from polyrel._ordering.plan import Order, Plan
from polyrel._problem.criteria import naming_criteria
from polyrel._problem.groups import Groups
from polyrel._problem.probabilities import ByComponent, Probabilities, denominator_bits
from polyrel._problem.problem import Component, Graph, Node, Problem
from polyrel._problem.values import Probability, whole_number
from polyrel._solving import measures
from polyrel._solving.automatic import Automatic
from polyrel._solving.built import BuiltDiagram, Settings, planned
from polyrel._solving.dense_parts import quickly_exact
from polyrel._solving.pruning import bounds_as, from_gradient, sweep_budget, within
from polyrel._sweeps.birnbaum_goal import Gradient
from polyrel._sweeps.factors import factors_of
from polyrel._sweeps.reliability_goal import ReliabilityGoal
from polyrel._sweeps.tightening import excess_among, first_exponent, tightened

Enclosures = dict[Component, Enclosure]

_WIDEST_ALWAYS_WHOLE = 6  # its levels are too small for dropping states to save anything
_MOST_EXACT_SECONDS = 10  # a dense network has too many heavy states for a sweep to drop
_FEW_FAILURES = 10
_MOST_WHOLE_NODES = 2e9  # by `estimate`, which overstates
_NODES_PER_SECOND = 1e8
_FEW_NODES_PER_EDGE = 5000


@naming_criteria
def certified_reliability(
    G: Graph,
    terminals: Iterable[Node] | None = None,
    p: ByComponent = None,
    digits: int = 9,
    time_limit: float | None = None,
    *,
    sources: Iterable[Node] | None = None,
    default_p: Probability | None = None,
    node_p: ByComponent = None,
    groups: Groups = None,
    method: str = "auto",
    order: Order = "auto",
    memory_limit: int | str | None = None,
    **criterion: Unpack[CriterionKeywords],
) -> Certified:
    """Proved bounds on R and on 1 - R, each with `digits` significant digits, at any width.

    Where that is cheaper than the whole diagram, unlikely states are dropped and their probability
    goes into the bounds. This works best when components seldom fail. A `method` other than
    ``"auto"`` builds the whole diagram. The other arguments are those of `reliability`, with
    numbers only.

    Raises
    ------
    TooLargeError
        If memory or `time_limit`, in seconds, ends first. Its ``bounds`` are the best so far.

    Examples
    --------
    >>> import networkx as nx
    >>> bounds = certified_reliability(nx.complete_graph(9), p="0.99", digits=12)
    >>> print(bounds.unreliability)
    [9.0000000000...e-16, 9.0000000000...e-16]
    """
    digits = whole_number(digits, "digits", MOST_DIGITS)
    arguments = Arguments.of(locals())
    probabilities = arguments.probabilities.without_perfect_nodes()
    probabilities.require_rationals()
    problem = arguments.problem.with_failing(probabilities.failing)
    try:
        with within(time_limit, digits):
            if method != "auto":
                return BuiltDiagram(problem, arguments.settings).certified(probabilities, digits)
            return _cheapest(problem, probabilities, arguments.settings, digits, time_limit)
    except TooLargeError as error:
        error.bounds = error.bounds or Certified(*[UNKNOWN.enclosure(digits)] * 2)
        raise


@naming_criteria
def certified_importance(
    G: Graph,
    terminals: Iterable[Node] | None = None,
    measure: str = "birnbaum",
    p: ByComponent = None,
    digits: int = 6,
    *,
    time_limit: float | None = None,
    sources: Iterable[Node] | None = None,
    default_p: Probability | None = None,
    node_p: ByComponent = None,
    groups: Groups = None,
    order: Order = "auto",
    memory_limit: int | str | None = None,
    **criterion: Unpack[CriterionKeywords],
) -> Enclosures:
    """Proved bounds on each component's importance, at any width.

    No enclosure is wider than 10^-digits of the largest finite value. The measures are those of
    `importance` but ``"fussell_vesely"``, which does not follow from Birnbaum's. The other
    arguments, and the errors, are those of `certified_reliability`.

    >>> import networkx as nx
    >>> found = certified_importance(nx.cycle_graph(3), [0, 1], "criticality", "0.9", digits=2)
    >>> print(found[0, 2])
    [0.4736, 0.4737]
    """
    arguments = Arguments.of(locals())
    with bounds_as(lambda found: found[measure]):
        return certified_measures(arguments, [measure], digits, time_limit)[measure]


def certified_measures(
    arguments: Arguments, names: Sequence[str], digits: int, time_limit: float | None
) -> dict[str, Enclosures]:
    """Several measures from the same sweeps."""
    digits = whole_number(digits, "digits", MOST_DIGITS)
    for name in names:
        measures.check_measure(name)
        if name not in measures.FORMULAS:
            raise InputError(f"the measure {name} needs the whole diagram; try criticality")
    probabilities = arguments.probabilities
    if "structural" in names:
        if len(set(names)) > 1:
            raise InputError("certify the structural measure on its own: it takes every p as 1/2")
        probabilities = measures.halved(probabilities)
    probabilities.require_rationals()
    problem, values = arguments.problem.with_failing(probabilities.failing), probabilities.values
    conclude = partial(_measured, names, problem.components, values, digits)
    return from_gradient(problem, values, arguments.settings, conclude, digits, time_limit)


def _cheapest(
    problem: Problem,
    probabilities: Probabilities,
    settings: Settings,
    digits: int,
    time_limit: float | None,
) -> Certified:
    failures = _failures_at_once(probabilities.values, digits)
    plan = planned(problem, settings, pruned=failures <= _FEW_FAILURES, bounded=True)
    seconds = min(_MOST_EXACT_SECONDS, (time_limit or math.inf) / 10)
    if quickly_exact(problem, plan, probabilities.values, seconds):
        with suppress(TooLargeError):
            exact = Automatic(problem, settings._replace(order=plan), 0).value(probabilities)
            both = (Bounds.exactly(number, digits + GUARD_DIGITS) for number in (exact, 1 - exact))
            return Certified(*(bounds.enclosure(digits) for bounds in both))
    if _whole_is_cheaper(problem, plan, failures, time_limit):
        try:
            return BuiltDiagram(problem, settings._replace(order=plan)).certified(
                probabilities, digits
            )
        except TooLargeError:
            if plan.parts is None:
                raise
    with sweep_budget(problem, plan.largest_frontier, settings) as budget:
        goal = ReliabilityGoal(probabilities.values, digits, budget)
        return tightened(goal, factors_of(problem, plan, budget), budget, time_limit is not None)


def _whole_is_cheaper(
    problem: Problem, plan: Plan, failures: float, time_limit: float | None
) -> bool:
    if plan.parts is None or plan.largest_frontier <= _WIDEST_ALWAYS_WHOLE:
        return True
    most = _MOST_WHOLE_NODES
    if failures < plan.largest_frontier:  # then few states are heavy enough to keep
        most = min(most, _FEW_NODES_PER_EDGE * len(problem.edges))
    if time_limit is not None:  # only sweeps leave bounds behind when the time is up
        most = min(most, _NODES_PER_SECOND * time_limit / 10)
    return sum(estimate(part, problem).nodes for part in plan.parts) <= most


def _failures_at_once(probabilities: Sequence[mpq], digits: int) -> float:
    """About how many failures lie behind the lightest state that must be kept."""
    some = probabilities[:: 1 + len(probabilities) // 1000]
    rarities = [-math.log2(max(float(1 - p), 1e-300)) for p in some if 0 < p < 1]
    rarity = statistics.median(rarities or [math.inf])
    return first_exponent(digits) / rarity if rarity else math.inf


def _measured(
    names: Sequence[str],
    components: Sequence[Component],
    probabilities: Sequence[mpq],
    digits: int,
    gradient: Gradient,
) -> tuple[dict[str, Enclosures], float]:
    found, excess = {}, -math.inf
    grain = denominator_bits(probabilities)  # any probability here is 0, or at least 2^-grain
    for name in names:
        measures.require_failure(name, gradient.unreliability.high)
        bounds: list[Bounds] = []
        for birnbaum, p in zip(gradient.birnbaum, probabilities, strict=True):
            value, *divisors = measures.FORMULAS[name](birnbaum, p, gradient.unreliability)
            for divisor in divisors:
                value /= divisor.zero_below(grain)
            bounds.append(value)
        found[name] = dict(zip(components, (x.enclosure(digits) for x in bounds), strict=True))
        excess = max(excess, excess_among(bounds, digits))
    return found, excess
