"""Putting the suite to an engine."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from polyrel._checking.case import Case
from polyrel._checking.judge import EngineError, Judge, Outcome
from polyrel._checking.report import EngineReport
from polyrel._checking.scope import Supports
from polyrel._checking.shrinking import shrink
from polyrel._checking.suite import suite
from polyrel._errors import InputError, quoted
from polyrel._runtime.progress import report, unreported

_PATIENCE_SECONDS = 1.0
_EDGES_ALWAYS_PUT = 10


def check_engine(
    engine: Callable[..., Any],
    supports: Supports | None = None,
    *,
    answers: str = "reliability",
    tolerance: float = 1e-12,
    digits: float | None = None,
    samples: int | None = None,
    seed: int = 0,
) -> EngineReport:
    """Hold an engine to exact answers on some hundreds of networks, and shrink its first failure.

    Unless `supports` has `most_edges`, no larger network is put once an answer takes a second.

    Parameters
    ----------
    engine
        Called as ``engine(G, terminals, p)``, where `p` maps each edge to a float. An exception is
        a finding, and so is NaN.
    supports
        The questions that it takes; by default, simple undirected graphs with any terminals.
    answers
        What it returns: the ``"reliability"``, the ``"unreliability"``, two ``"bounds"`` on the
        reliability, or a polynomial as its ``"coefficients"`` or ``"counts"``.
    tolerance
        The absolute error that is forgiven, in a number or a bound.
    digits
        The correct significant digits that a number must have besides.
    samples
        For a Monte Carlo engine, its independent trials. An exact binomial test then takes the
        place of the tolerance.

    Examples
    --------
    >>> import math
    >>> print(check_engine(lambda G, terminals, p: math.prod(p.values())).counterexample)
    G = nx.empty_graph(3, nx.Graph)
    ...
    """
    if not callable(engine):
        raise InputError(f"an engine is a function of G, terminals and p, not {quoted(engine)}")
    if not isinstance(supports, Supports | None):
        raise InputError(f"expected polyrel.Supports(...), not {quoted(supports)}")

    def ask(case: Case) -> object:
        try:
            return case.ask(engine)
        except (Exception, SystemExit) as error:
            raise EngineError("crashed", f"{type(error).__name__}: {error}") from None

    return examine(ask, supports or Supports(), Judge(answers, tolerance, digits, samples), seed)


def examine(
    ask: Callable[[Case], object], supports: Supports, judge: Judge, seed: int
) -> EngineReport:
    cases = suite(supports, seed)
    judge = replace(judge, cases=len(cases))
    seconds: list[float] = []

    def timed(case: Case) -> object:
        start = time.monotonic()
        try:
            return ask(case)
        finally:
            seconds.append(time.monotonic() - start)

    def run(case: Case) -> Outcome:
        with unreported():
            return judge.run(case, timed)

    outcomes: list[Outcome] = []
    most_edges = math.inf
    for case in cases:
        if len(case.links) > most_edges:
            break
        report("Checking", len(outcomes), len(cases))
        outcomes.append(run(case))
        if outcomes[-1].verdict == "timed out":
            break
        if not supports.most_edges and seconds[-1] > _PATIENCE_SECONDS + 2 * min(seconds):
            most_edges = max(len(case.links), _EDGES_ALWAYS_PUT)
    first = next((outcome for outcome in outcomes if outcome.verdict != "right"), None)
    if first and first.verdict != "timed out":
        first = shrink(first, supports, run)
    return EngineReport(tuple(outcomes), first, len(cases) - len(outcomes))


def grade(cases: Mapping[str, Case], results: Mapping[str, object], judge: Judge) -> EngineReport:
    """Judge answers that were given elsewhere. With no engine at hand, nothing can be shrunk."""
    judge = replace(judge, cases=len(cases))
    outcomes = []
    for key, case in cases.items():
        if key in results:
            outcomes.append(judge.outcome(case, results[key]))
        else:
            outcomes.append(Outcome(case, "missing", "there is no answer"))
    failures = (outcome for outcome in outcomes if outcome.verdict != "right")
    return EngineReport(
        tuple(outcomes), min(failures, key=lambda f: len(f.case.links), default=None)
    )
