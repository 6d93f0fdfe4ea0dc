"""Running every method on one problem, and comparing what they give."""

import random
import time
from collections.abc import Iterable, Iterator
from numbers import Real
from typing import NamedTuple

from gmpy2 import mpq, next_prime

from polyrel._api.diagram import Diagram
from polyrel._api.methods import METHODS, resolve
from polyrel._api.solvers import Referee, solver
from polyrel._errors import InputError, NotApplicableError, TooLargeError, quoted
from polyrel._evaluation.counts import least_count_bytes
from polyrel._ordering.plan import Order
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._problem.problem import Graph, Node, Problem
from polyrel._runtime import progress
from polyrel._verify.equivalence import equivalent
from polyrel._verify.report import CrossValidation, MethodResult, Verdict

_LEAST_DENOMINATOR = 10**6


def cross_validate(
    G: Graph,
    terminals: Iterable[Node] | None = None,
    *,
    sources: Iterable[Node] | None = None,
    methods: Iterable[str] | None = None,
    order: Order = "auto",
    time_limit: float = 15,
    memory_limit: int | str | None = None,
) -> CrossValidation:
    """Solve one problem by independent methods, and hold each to the first that finishes.

    A diagram must be `equivalent` to the reference. Factoring and enumeration must give its
    polynomial, and its value when every edge has a different rational probability.

    Parameters
    ----------
    methods
        The methods to run, in order. By default all, with ``"frontier"`` first.
    time_limit, memory_limit
        Each method's budget, the time in seconds. One that runs out is reported as not run.

    The other arguments are those of `build_diagram`.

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
    trial = _Trial(Problem.from_graph(G, terminals, sources), order, memory_limit)
    results = tuple(trial.run(method, float(time_limit)) for method in names)
    return CrossValidation(results, trial.reference.polynomial if trial.reference else None)


class _Reference(NamedTuple):
    solver: Diagram | Referee
    value: mpq
    polynomial: ReliabilityPolynomial


class _Trial:
    def __init__(self, problem: Problem, order: Order, memory_limit: int | str | None) -> None:
        self._problem, self._memory_limit = problem, memory_limit
        self._order = list(order) if isinstance(order, Iterator) else order
        self._point = _distinct_rationals(len(problem.edges))
        self.reference: _Reference | None = None

    def run(self, method: str, time_limit: float) -> MethodResult:
        start, size = time.perf_counter(), None
        verdict: Verdict
        try:
            with progress.time_limit(time_limit):
                found = solver(
                    self._problem, method, self._order, self._memory_limit, least_count_bytes
                )
                size = found.size if isinstance(found, Diagram) else None
                verdict, detail = self._judge(found)
        except NotApplicableError as error:
            verdict, detail = "does not apply", error.reason
        except TooLargeError as error:
            verdict, detail = "not run", str(error)
        except progress.OutOfTimeError:
            verdict, detail = "not run", f"it needs more than {time_limit:g} s"
        return MethodResult(method, size, time.perf_counter() - start, verdict, detail)

    def _judge(self, found: Diagram | Referee) -> tuple[Verdict, str]:
        if self.reference is None:
            self.reference = _Reference(found, found._value(self._point), found.polynomial())
            if isinstance(found, Diagram):
                self._order = found.order  # saves the others the search
            return "reference", ""
        if isinstance(found, Diagram) and isinstance(self.reference.solver, Diagram):
            proof = equivalent(self.reference.solver, found, memory_limit=self._memory_limit)
            if proof.counterexample is None:
                return "agrees", "the same function"
            working = [edge for edge in found.edges if edge in proof.counterexample]
            return "disagrees", f"another function where only these work: {working!r}"
        if found._value(self._point) != self.reference.value:
            return "disagrees", "another value at distinct probabilities"
        if found.polynomial().counts != self.reference.polynomial.counts:
            return "disagrees", "another polynomial"
        return "agrees", "the same polynomial and value"


def _distinct_rationals(count: int) -> list[mpq]:
    """With no pattern among them, so that two different functions hardly ever agree there."""
    denominator = int(next_prime(_LEAST_DENOMINATOR + count))
    return [mpq(n, denominator) for n in random.Random(0).sample(range(1, denominator), count)]
