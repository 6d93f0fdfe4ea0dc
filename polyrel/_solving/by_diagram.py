"""The route through a whole diagram. It gives nothing until it gives all."""

import math
from collections.abc import Iterator
from typing import Any

from polyrel._enclosures.bounds import Bounds
from polyrel._ordering.cost import estimate
from polyrel._solving import bids
from polyrel._solving.built import BuiltDiagram
from polyrel._solving.chooser import Proof
from polyrel._solving.questions.question import Offer, Question

_WIDEST_ALWAYS_WHOLE = 6  # its levels are too small for dropping states to save anything
_MOST_NODES = 2e9  # by `estimate`, which overstates
_FEW_NODES_PER_EDGE = 5000
_DIGITS_OF_DOUBLES = 11


def by_diagram(question: Question, proof: Proof[Any]) -> Iterator[float]:
    if question.digits is None:
        if Offer.EXACT in question.offers:
            yield question.exact_bid
            if not (takes_apart(question) and question.plan.parts):
                proof.settle(question.exactly())
    elif Offer.RELIABILITY in question.offers:
        yield (planning := question.planning_seconds)
        if (nodes := _nodes_if_cheaper(question)) < math.inf:
            in_doubles = question.digits <= _DIGITS_OF_DOUBLES
            seconds = bids.evaluation_seconds(nodes, in_doubles)
            yield bids.for_one_shot(planning, seconds, early_bounds=proof.timed or not in_doubles)
            yield from by_evaluation(question.built(), question, proof)


def by_evaluation(built: BuiltDiagram, question: Question, proof: Proof[Any]) -> Iterator[float]:
    """The route to bounds on the reliability, for a diagram that is there already."""
    assert question.digits is not None
    found = built.certified(question.probabilities, question.digits)
    proof.add([Bounds(each.low, each.high, question.digits) for each in found], final=True)
    yield from ()


def takes_apart(question: Question) -> bool:
    """Whether the answer is a product over the parts, each of which may have its own route."""
    in_symbols = question.probabilities.symbolic and not question.probabilities.uniform
    is_product = Offer.RELIABILITY in question.offers and not in_symbols
    return is_product and question.settings.method == "auto"


def _nodes_if_cheaper(question: Question) -> float:
    """The estimated nodes of the whole diagram, or infinity if pruning would be cheaper."""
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
