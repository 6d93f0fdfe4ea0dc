"""Putting the suite to an engine."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from polyrel._checking.case import Case
from polyrel._checking.engine_report import EngineReport
from polyrel._checking.judge import EngineError, Judge, Outcome
from polyrel._checking.own_networks import Networks, OneOrMore, own_cases, own_networks
from polyrel._checking.shrinking import shrink
from polyrel._checking.suite import suite
from polyrel._checking.supports import Supports
from polyrel._checking.truth import USUAL_SECONDS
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
    networks: Networks | None = None,
    p: OneOrMore = None,
    time_limit: float = USUAL_SECONDS,
) -> EngineReport:
    """Test an engine against exact answers on about 300 cases, and shrink its first failure.

    Unless `supports` has `most_edges`, larger networks are skipped once an answer takes a second.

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
        The largest absolute error that is accepted, in a number or a bound.
    digits
        The correct significant digits that a number must have besides.
    samples
        For a Monte Carlo engine, its independent trials. An exact binomial test then takes the
        place of the tolerance.
    networks
        Your own, in place of the suite: graphs, or pairs of a graph and its terminals. Where no
        exact value is in reach, answers are held to proved bounds.
    p
        One or more probabilities for their edges. The default is the edges' ``"p"`` attributes,
        or else 0.999 and 0.99.
    time_limit
        The seconds that may go into those bounds for one case, before it is left undecided.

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

    supports, judge = supports or Supports(), Judge(answers, tolerance, digits, samples, time_limit)
    if networks is not None:
        return examine(
            ask, own_cases(own_networks(networks), supports, p), supports, judge, own=True
        )
    if p is not None:
        raise InputError("p is for your own networks, and the suite has its own; give networks")
    return examine(ask, suite(supports, seed), supports, judge, own=False)


def examine(
    ask: Callable[[Case], object], cases: list[Case], supports: Supports, judge: Judge, *, own: bool
) -> EngineReport:
    """Put the cases in turn. The user's `own` are put however slow the engine is."""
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
        if not (own or supports.most_edges) and seconds[-1] > _PATIENCE_SECONDS + 2 * min(seconds):
            most_edges = max(len(case.links), _EDGES_ALWAYS_PUT)
    first = _smallest_failure(outcomes)
    if first and first.verdict != "timed out" and first.case._printable:
        first = shrink(first, supports, run)
    return EngineReport(tuple(outcomes), first, len(cases) - len(outcomes))


def grade(cases: Mapping[str, Case], results: Mapping[str, object], judge: Judge) -> EngineReport:
    """Judge answers that were given elsewhere. With no engine at hand, nothing can be shrunk."""
    judge = replace(judge, cases=len(cases))
    outcomes: list[Outcome] = []
    for key, case in cases.items():
        report("Checking", len(outcomes), len(cases))
        if key in results:
            with unreported():
                outcomes.append(judge.outcome(case, results[key]))
        else:
            outcomes.append(Outcome(case, "missing", "there is no answer"))
    return EngineReport(tuple(outcomes), _smallest_failure(outcomes))


def _smallest_failure(outcomes: list[Outcome]) -> Outcome | None:
    failures = (outcome for outcome in outcomes if outcome.verdict not in ("right", "undecided"))
    return min(failures, key=lambda failure: len(failure.case.links), default=None)
