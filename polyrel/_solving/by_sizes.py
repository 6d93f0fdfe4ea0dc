"""The route for a criterion that only counts the terminals cut off: it asks for the outage's size.

The criterion's own rules count terminals in every piece of the frontier, so their states multiply
with the count that decides. Here the count is a load, and there are as many states for any.
"""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

from gmpy2 import mpq

from polyrel._criteria.connectivity import Connectivity
from polyrel._enclosures.bounds import Bounds
from polyrel._ordering.plan import Plan
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._problem.probabilities import Probabilities
from polyrel._solving import bids
from polyrel._solving.by_pruning import by_a_first_look, by_pruning
from polyrel._solving.chooser import Proof, bidding
from polyrel._solving.questions.outage_sizes import OutageSizes
from polyrel._solving.questions.question import Elements, Offer, Question

# The criterion's own rules are quicker if the matter is settled by fewer terminals than these,
# reached or lost. Over arcs those rules are slower, so the counts are lower.
_LEAST_COUNTS, _LEAST_COUNTS_WITH_ARCS = (8, 5), (4, 2)
_FEW_STATES = 120  # they are quicker too if their counts multiply the states by less than this,
_MOST_LOST = 4  # and for a polynomial if the load, which holds the lost, is so many times longer
_RAREST = Decimal("1e-100")  # a pruned sweep pays for each leading zero, and a diagram does not


def by_sizes(question: Question, proof: Proof[Any]) -> Iterator[float]:
    terminals = len(question.problem.terminals)
    spare = question.problem.criterion.spare_terminals(terminals)
    is_planned = isinstance(question.settings.order, Plan)
    if spare is None or is_planned or Offer.RELIABILITY not in question.offers:
        return
    reached, lost = terminals - spare, spare + 1  # either settles the matter
    least = _LEAST_COUNTS_WITH_ARCS if question.problem.directed else _LEAST_COUNTS
    is_polynomial = question.values is None or question.probabilities.uniform
    if reached < least[0] or lost < least[1] or (is_polynomial and lost > _MOST_LOST * reached):
        return
    if is_polynomial and question.problem.perfect:
        return  # the sizes are counted over all the links
    yield bids.FOR_SIZES
    failure = _failure(question, spare)
    pieces = failure.levels.largest_frontier - 1 - is_polynomial
    if not question.problem.directed and min(reached, lost) ** pieces < _FEW_STATES:
        return
    if question.digits is not None:

        def judge(bounds: list[Bounds]) -> tuple[None, float]:
            excess = failure.enclosed(bounds)[1]
            proof.add([1 - bounds[0], bounds[0]], final=excess <= 0)
            return None, excess

        routes = by_a_first_look, by_pruning
        for bid in bidding(routes, failure, Proof(failure, judge, proof.timed)):
            is_rare = min(each.high for each in proof.best) < _RAREST
            yield question.planning_seconds + bid if is_rare else bids.FOR_SIZES
    elif is_polynomial:
        polynomial, values = ReliabilityPolynomial(failure.counts_below()), question.values
        proof.settle(polynomial if values is None else polynomial(values[0]))
    else:
        algebra, (fails,) = failure.exactly()
        proof.settle(failure.exact_figures(Elements(algebra, [1 - fails]))[0])


def _failure(question: Question, spare: int) -> OutageSizes:
    """The question of whether more terminals are cut off than can be spared."""
    problem, probabilities = question.problem, question.probabilities
    every, terminals = range(len(problem.nodes)), set(problem.terminals)
    if question.values is None:  # any will do that are all alike
        probabilities = Probabilities([mpq(1, 2)] * problem.component_count, (), False)
    return OutageSizes(
        replace(problem, terminals=tuple(every), criterion=Connectivity()),
        probabilities,
        question.settings,
        question.digits,
        weights=[mpq(node in terminals) for node in every],
        amounts=[mpq(spare + 1)],
        with_complement=True,
    )
