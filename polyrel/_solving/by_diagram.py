"""The route through a whole diagram. It gives nothing until it gives all."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from gmpy2 import mpq

from polyrel._diagram.obdd import Obdd
from polyrel._diagram.reduction import reduce
from polyrel._enclosures.bounds import Bounds
from polyrel._evaluation.counts import LEAST_COUNT_BYTES, working_set_counts
from polyrel._evaluation.derivatives import gradient
from polyrel._evaluation.integers import OBJECT_BYTES
from polyrel._evaluation.rationals import exact_reliability
from polyrel._evaluation.slopes import birnbaum_slopes
from polyrel._ordering.cost import estimate
from polyrel._ordering.forecast import Headway
from polyrel._problem.probabilities import denominator_bits
from polyrel._runtime.alternatives import naming_way_out
from polyrel._runtime.budget import Budget
from polyrel._solving.built import BuiltDiagram, algebra_for
from polyrel._solving.chooser import Proof
from polyrel._solving.questions.differences import Differences
from polyrel._solving.questions.gradient import Gradient
from polyrel._solving.questions.interruptions import Interruptions
from polyrel._solving.questions.outages import Outages
from polyrel._solving.questions.parts import Parts
from polyrel._solving.questions.polynomial import Polynomial
from polyrel._solving.questions.question import Elements, Question
from polyrel._solving.questions.reliability import Reliability
from polyrel._solving.questions.series import Series
from polyrel._solving.questions.supply import SupplyQuestion
from polyrel._solving.settings import plan_budget, sweep_budget
from polyrel._sweeps import frontier
from polyrel._sweeps.supply_schedule import SupplyLevels
from polyrel._sweeps.sweep import Factor
from polyrel._sweeps.whole_diagram import all_levels

_WIDEST_ALWAYS_WHOLE = 6  # its levels are too small for dropping states to save anything
_MOST_NODES = 2e9  # by `estimate`, which overstates
_FEW_NODES_PER_EDGE = 5000
_DIGITS_OF_DOUBLES = 11
_SECONDS_PER_NODE, _SECONDS_PER_LONG_NODE = 1e-8, 5e-7  # with doubles, and with more digits
_SHARE_FOR_OTHERS = 0.25


def by_diagram(question: Question, proof: Proof[Any]) -> Iterator[float]:
    if isinstance(question, Parts):
        yield question.diagram_seconds
        proof.settle(_of_parts(question))
    elif question.digits is None:
        yield question.planning_seconds
        if not (isinstance(question, Series) or (takes_apart(question) and question.plan.parts)):
            proof.settle(_exactly(question))
    elif isinstance(question, Reliability):
        yield question.planning_seconds
        if (nodes := _nodes_if_cheaper(question)) < math.inf:
            is_long = question.digits > _DIGITS_OF_DOUBLES
            seconds = nodes * (_SECONDS_PER_LONG_NODE if is_long else _SECONDS_PER_NODE)
            yield one_shot_bid(question, seconds, early_bounds=proof.timed or is_long)
            yield from by_evaluation(_built(question), question, proof)


def by_evaluation(built: BuiltDiagram, question: Question, proof: Proof[Any]) -> Iterator[float]:
    """The route to bounds on the reliability, for a diagram that is there already."""
    assert question.digits is not None
    found = built.certified(question.probabilities, question.digits)
    proof.add([Bounds(each.low, each.high, question.digits) for each in found], final=True)
    yield from ()


def takes_apart(question: Question) -> bool:
    """Whether the answer is a product over the parts, each of which may have its own route."""
    in_symbols = question.probabilities.symbolic and not question.probabilities.uniform
    is_product = isinstance(question, Polynomial | Reliability) and not in_symbols
    return is_product and question.settings.method == "auto"


def one_shot_bid(question: Question, seconds: float, early_bounds: bool) -> float:
    """For work that is known to be the quickest, but leaves no bounds if it is cut short.

    It comes straight after the plan, unless others should have a try at `early_bounds`.
    """
    return question.planning_seconds + (_SHARE_FOR_OTHERS * seconds if early_bounds else 0)


def _built(question: Question, value_bytes: int = 0) -> BuiltDiagram:
    settings = question.settings._replace(order=question.plan)
    return BuiltDiagram(question.problem, settings, value_bytes)


def _exactly(question: Question) -> Any:
    probabilities = question.probabilities
    if isinstance(question, Polynomial):
        return _built(question, LEAST_COUNT_BYTES).polynomial()
    if isinstance(question, Reliability):
        value_bytes = LEAST_COUNT_BYTES if probabilities.uniform else OBJECT_BYTES
        return _built(question, value_bytes).value(probabilities)
    if isinstance(question, Gradient):
        built, algebra = _built(question), algebra_for(probabilities)
        diagram = built.reduced()
        with built.budget() as budget:
            reliability, birnbaum = gradient(diagram, algebra, budget)
        return Elements(algebra, [reliability, 1 - reliability, *birnbaum])
    assert isinstance(question, SupplyQuestion)
    return _of_supply(question)


def _of_parts(question: Parts) -> Any:
    problem, values = question.problem, question.values
    with plan_budget(question.plan, "frontier", question.settings.memory_limit) as budget:
        value_bytes = LEAST_COUNT_BYTES if values is None else OBJECT_BYTES
        diagram = frontier.of_parts(
            problem, question.parts, question.essential, budget, value_bytes
        )
        if values is None:
            has_arcs = any(part.has_arcs(problem) for part in question.parts)
            spanning = replace(problem, directed=has_arcs).spanning
            return working_set_counts(diagram, budget, spanning=spanning)
        return exact_reliability(diagram, values, budget)


def _nodes_if_cheaper(question: Reliability) -> float:
    """As estimated, unless pruning would be cheaper: then infinity."""
    problem, plan = question.problem, question.plan
    if plan.parts is None or question.settings.method != "auto":
        return 0
    if plan.largest_frontier <= _WIDEST_ALWAYS_WHOLE:
        return len(problem.edges) * 4.0**plan.largest_frontier
    most = _MOST_NODES
    if question.failures_at_once < plan.largest_frontier:  # then few states are worth keeping
        most = min(most, _FEW_NODES_PER_EDGE * len(problem.edges))
    nodes = sum(estimate(part, problem).nodes for part in plan.parts)
    return nodes if nodes <= most else math.inf


def _of_supply(question: SupplyQuestion) -> Elements:
    """From the diagram in which the terminal is selected on the way down."""
    problem, levels = question.problem, question.levels
    weights = (
        question.weights if isinstance(question, Differences) else [mpq(0)] * len(problem.nodes)
    )
    total, shares = levels.shares(weights)
    values = levels.probabilities(question.probabilities.values, shares)
    algebra = algebra_for(question.probabilities._replace(values=values))
    advice = "a smaller part of the network"
    with (
        naming_way_out(),
        sweep_budget(levels.largest_frontier, question.settings, advice) as budget,
    ):
        diagrams = question.work.diagrams
        diagram = diagrams[levels] = diagrams.get(levels) or _supply_diagram(question, budget)
        budget.held = diagram.nbytes
        if isinstance(question, Interruptions):
            rates = levels.by_level(question.frequencies)
            algebra, birnbaum = birnbaum_slopes(diagram, algebra, values, rates, budget)
        else:
            birnbaum = gradient(diagram, algebra, budget)[1]
    if isinstance(question, Differences):
        found = [algebra.constant(mpq(0))] * problem.component_count
        for component, level in levels.components.items():
            found[component] = algebra.constant(total) * birnbaum[level]
    else:
        found = [algebra.constant(mpq(isinstance(question, Outages)))] * len(problem.nodes)
        for node in problem.sources:
            found[node] = algebra.constant(mpq(0))
        for node, level in levels.selectors.items():
            found[node] = birnbaum[level]
    return Elements(algebra, found)


def _supply_diagram(question: SupplyQuestion, budget: Budget) -> Obdd:
    numbers = (value for value in question.probabilities.values if isinstance(value, mpq))
    return supply_diagram(question.levels, OBJECT_BYTES + denominator_bits(numbers) // 16, budget)


def supply_diagram(levels: SupplyLevels, value_bytes: int, budget: Budget) -> Obdd:
    """Reduced. It is refused early if there would be no room for each node's value."""
    if not levels.count:
        return Obdd((), (), root=1)
    scheduled = levels.scheduled(budget)
    ahead, factor = levels.foresight(value_bytes, scheduled), Factor(scheduled, budget)
    whole = all_levels(factor, budget, Headway(levels.count), ahead)
    return reduce(Obdd(tuple(range(levels.count)), tuple(whole), root=1), budget)
