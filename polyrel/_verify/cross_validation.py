"""Running every method on one problem, and comparing what they give."""

import random
import time
from collections.abc import Iterable, Iterator
from numbers import Real
from typing import NamedTuple, Unpack

from gmpy2 import mpq, next_prime

from polyrel._api.arguments import Arguments
from polyrel._criteria.catalogue import CriterionKeywords
from polyrel._errors import InputError, NotApplicableError, TooLargeError, quoted
from polyrel._evaluation.counts import LEAST_COUNT_BYTES
from polyrel._ordering.plan import Order, Plan
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._problem.criteria import naming_criteria
from polyrel._problem.failing import Failing
from polyrel._problem.groups import Groups
from polyrel._problem.probabilities import ByComponent, Probabilities, node_probabilities
from polyrel._problem.problem import Graph, Node, Problem
from polyrel._solving.built import BuiltDiagram
from polyrel._solving.by_referee import Referee, referee
from polyrel._solving.clock import Clock
from polyrel._solving.methods import METHODS, REFEREES, resolve
from polyrel._solving.settings import Settings
from polyrel._verify.equivalence import compare_functions
from polyrel._verify.validation_report import CrossValidation, MethodResult, Verdict

_LEAST_DENOMINATOR = 10**6


@naming_criteria
def cross_validate(
    G: Graph,
    terminals: Iterable[Node] | None = None,
    *,
    sources: Iterable[Node] | None = None,
    node_p: ByComponent = None,
    groups: Groups = None,
    failing: Failing = "links",
    methods: Iterable[str] | None = None,
    order: Order = "auto",
    time_limit: float = 15,
    memory_limit: int | str | None = None,
    **criterion: Unpack[CriterionKeywords],
) -> CrossValidation:
    """Solve one problem by independent methods, and compare each with the first to finish.

    A diagram must be `equivalent` to the reference. A method that builds none must give its
    polynomial, and its value when every component has a different rational probability.

    Arguments not listed below are those of `build_diagram`.

    Parameters
    ----------
    node_p, groups
        As in `reliability`, but they say only what can fail.
    methods
        The methods to run, in order. By default all, with ``"frontier"`` first.
    time_limit, memory_limit
        Each method's budget, the time in seconds. One that runs out is reported as not run.

    Examples
    --------
    >>> import networkx as nx
    >>> report = cross_validate(nx.petersen_graph(), methods=["frontier", "k_direct", "factoring"])
    >>> report.ok, report.confirmed_by
    (True, ('k_direct', 'factoring'))
    """
    if isinstance(methods, str):
        raise InputError(f"methods must be a list, such as [{quoted(methods)}, 'factoring']")
    if not (isinstance(time_limit, Real) and time_limit > 0):
        raise InputError(f"the time limit must be a positive number, not {quoted(time_limit)}")
    names = METHODS if methods is None else tuple(dict.fromkeys(map(resolve, methods)))
    problem = Arguments.of(locals()).problem
    problem = problem.with_failing(tuple(node_probabilities(problem, node_p)))
    trial = _Trial(problem, order, memory_limit)
    results = tuple(trial.run(method, float(time_limit)) for method in names)
    in_one_p = problem.shares_p or not (problem.failing or problem.groups)
    polynomial = trial.reference.polynomial if trial.reference and in_one_p else None
    return CrossValidation(results, polynomial)


class _Reference(NamedTuple):
    solver: BuiltDiagram | Referee
    value: mpq
    polynomial: ReliabilityPolynomial


class _Trial:
    def __init__(self, problem: Problem, order: Order, memory_limit: int | str | None) -> None:
        self._problem, self._memory_limit = problem, memory_limit
        self._order: Order | Plan = list(order) if isinstance(order, Iterator) else order
        values = _distinct_rationals(problem.component_count)
        point = Probabilities(values, problem.failing, False, len(problem.groups))
        self._point = point.replacing(dict.fromkeys(problem.perfect, 1))
        self.reference: _Reference | None = None

    def run(self, method: str, time_limit: float) -> MethodResult:
        start, size = time.perf_counter(), None
        verdict: Verdict = "not run"
        detail = f"it needs more than {time_limit:g} s"
        try:
            with Clock(time_limit).stopping():
                settings = Settings(method, self._order, self._memory_limit)
                found = (
                    referee(self._problem, settings)
                    if method in REFEREES
                    else BuiltDiagram(self._problem, settings, LEAST_COUNT_BYTES)
                )
                size = found.size if isinstance(found, BuiltDiagram) else None
                verdict, detail = self._judge(found)
        except NotApplicableError as error:
            verdict, detail = "does not apply", error.reason
        except TooLargeError as error:
            verdict, detail = "not run", str(error)
        return MethodResult(method, size, time.perf_counter() - start, verdict, detail)

    def _judge(self, found: BuiltDiagram | Referee) -> tuple[Verdict, str]:
        if self.reference is None:
            self.reference = _Reference(found, found.value(self._point), found.polynomial())
            if isinstance(found, BuiltDiagram):
                self._order = found.plan  # saves the others the search
            return "reference", ""
        if isinstance(found, BuiltDiagram) and isinstance(self.reference.solver, BuiltDiagram):
            proof = compare_functions(self.reference.solver, found, self._memory_limit)
            if proof.counterexample is None:
                return "agrees", "the same function"
            working = [each for each in self._problem.components if each in proof.counterexample]
            return "disagrees", f"another function where only these work: {working!r}"
        if found.value(self._point) != self.reference.value:
            return "disagrees", "another value at distinct probabilities"
        if found.polynomial().counts != self.reference.polynomial.counts:
            return "disagrees", "another polynomial"
        return "agrees", "the same polynomial and value"


def _distinct_rationals(count: int) -> list[mpq]:
    """With no pattern among them, so that two different functions hardly ever agree there."""
    denominator = int(next_prime(_LEAST_DENOMINATOR + count))
    return [mpq(n, denominator) for n in random.Random(0).sample(range(1, denominator), count)]
