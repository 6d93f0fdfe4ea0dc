"""Importance measures, from the reliability and its derivatives."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Sequence

from gmpy2 import mpq

from polyrel._errors import InputError, TooLargeError, quoted
from polyrel._evaluation import multivariate
from polyrel._evaluation.algebras import Algebra, Element
from polyrel._evaluation.cut_events import cut_events
from polyrel._evaluation.derivatives import gradient
from polyrel._polynomial.generators import Generators
from polyrel._problem.probabilities import Probabilities
from polyrel._problem.problem import Component
from polyrel._problem.values import Value
from polyrel._runtime.alternatives import FOR_IMPORTANCE, offering
from polyrel._solving.built import BuiltDiagram, algebra_for
from polyrel._solving.methods import MEASURES

# From Birnbaum's measure B, the component's probability p, and the network's unreliability Q:
# a value, or a numerator and a denominator.
FORMULAS: dict[str, Callable[[Element, Element, Element], tuple[Element, ...]]] = {
    "birnbaum": lambda B, p, Q: (B,),
    "structural": lambda B, p, Q: (B,),
    "improvement": lambda B, p, Q: ((1 - p) * B,),
    "criticality": lambda B, p, Q: ((1 - p) * B, Q),
    "diagnostic": lambda B, p, Q: ((1 - p) * (Q + p * B), Q),
    "raw": lambda B, p, Q: (Q + p * B, Q),
    "rrw": lambda B, p, Q: (Q, Q - (1 - p) * B),
}
_DEFINED_WITHOUT_FAILURE = ("birnbaum", "structural", "improvement")
# The others compare R with a component up and down, which holds for any function.
_ABOUT_CUTS = ("criticality", "fussell_vesely")


def check_measure(measure: str) -> None:
    if measure not in MEASURES:
        raise InputError(f"unknown measure {quoted(measure)}; use {', '.join(MEASURES)}")


@offering(FOR_IMPORTANCE)
def importances(
    built: BuiltDiagram, measure: str, probabilities: Probabilities
) -> dict[Component, Value]:
    """The measure of each component, under its name."""
    problem = built.problem
    if measure in _ABOUT_CUTS:
        problem.require_monotone(f"the measure {measure}")
    named = zip(problem.components, _measured(built, measure, probabilities), strict=True)
    return dict(each for number, each in enumerate(named) if number not in problem.perfect)


def halved(probabilities: Probabilities) -> Probabilities:
    """Those of the structural measure."""
    return probabilities._replace(values=[mpq(1, 2)] * len(probabilities.values), symbolic=False)


def _measured(built: BuiltDiagram, measure: str, probabilities: Probabilities) -> list[Value]:
    if measure == "structural":
        probabilities = halved(probabilities)
    algebra = algebra_for(probabilities)
    if measure == "fussell_vesely":
        return _fussell_vesely(built, algebra)
    diagram = built.reduced()
    with built.budget() as budget:
        reliability, derivatives = gradient(diagram, algebra, budget)
    unreliability = 1 - reliability
    require_failure(measure, unreliability)
    return [
        algebra.value(*FORMULAS[measure](derivative, p, unreliability))
        for derivative, p in zip(derivatives, algebra.probabilities, strict=True)
    ]


def joint(built: BuiltDiagram, pair: Sequence[Component], probabilities: Probabilities) -> Value:
    """The second derivative: a difference, since R is linear in each probability."""
    if not isinstance(pair, tuple | list) or len(pair) != 2:
        raise InputError(f"expected a pair of edges, nodes or groups, not {quoted(pair)}")
    first, second = map(built.problem.component_number, pair)
    if first == second:
        raise InputError("joint importance is of two different components")
    for edge in built.problem.perfect.intersection((first, second)):
        raise InputError(f"{built.problem.describe_edge(edge)} was left out of failing")
    corners = [
        built.value(probabilities.replacing({first: a, second: b}))
        for a, b in ((1, 1), (0, 0), (1, 0), (0, 1))
    ]
    return corners[0] + corners[1] - corners[2] - corners[3]


def survival_signature(built: BuiltDiagram, classes: Sequence[int]) -> dict[tuple[int, ...], mpq]:
    """`classes` has the class of each component, numbered from 0 with none left out."""
    from sympy import Symbol

    sizes = [size for _, size in sorted(Counter(classes).items())]
    if math.prod(size + 1 for size in sizes) > multivariate.MAX_TERMS:
        raise TooLargeError(
            f"the survival signature has more than {multivariate.MAX_TERMS:,} entries. "
            "Try fewer classes."
        )
    # A variable for each class counts the components of it that work.
    symbols = [Symbol(f"x{number}") for number in classes]
    generators, diagram = Generators(symbols), built.reduced()
    one, limit = generators.polynomial(1), multivariate.TermLimit(symbols, multivariate.MAX_TERMS)
    with built.budget() as budget:
        working = multivariate.total(
            diagram, lambda n: (one, generators.polynomial(symbols[n])), one, limit, budget
        )
    counts = generators.terms(working)
    return {
        alive: counts.get(alive, mpq(0)) / math.prod(map(math.comb, sizes, alive))
        for alive in itertools.product(*(range(size + 1) for size in sizes))
    }


def _fussell_vesely(built: BuiltDiagram, algebra: Algebra) -> list[Value]:
    diagram = built.reduced()
    with built.budget() as budget:
        unreliability = 1 - algebra.probability(diagram, budget)
    require_failure("fussell_vesely", unreliability)
    cuts = built.minimal_sets(cuts=True)
    with built.budget() as budget:
        events = {n: algebra.probability(event, budget) for n, event in cut_events(cuts, budget)}
    return [algebra.value(events[component], unreliability) for component in sorted(events)]


def require_failure(measure: str, unreliability: Element) -> None:
    if unreliability == 0 and measure not in _DEFINED_WITHOUT_FAILURE:
        raise InputError(f"the measure {measure} is undefined: the network never fails")
