"""Putting the suite to an engine."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from polyrel._checking import estimates
from polyrel._checking.answers import EngineError
from polyrel._checking.case import Case, Question
from polyrel._checking.engine_report import EngineReport
from polyrel._checking.judge import Judge, Judged, Outcome
from polyrel._checking.merit import merits
from polyrel._checking.own_networks import Networks, OneOrMore, own_cases, own_networks
from polyrel._checking.shrinking import shrink
from polyrel._checking.suite import suite
from polyrel._checking.supports import Supports
from polyrel._checking.truth import USUAL_SECONDS
from polyrel._errors import InputError, quoted
from polyrel._runtime.progress import report, unreported

_PATIENCE_SECONDS = 1.0
_EDGES_ALWAYS_PUT = 10
_SPARE_DIGITS = 2


def check_engine(
    engine: Callable[..., Any],
    supports: Supports | None = None,
    *,
    question: Question = "reliability",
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
    question
        With ``"supply"`` it is called as ``engine(G, sources, p)``, and returns a mapping from each
        node to its answer. With ``"birnbaum"`` it returns one from each edge to its measure.
    answers
        What it returns: the ``"reliability"``, the ``"unreliability"``, two ``"bounds"`` on the
        reliability, or a polynomial as its ``"coefficients"`` or ``"counts"``. A sampler's
        ``"estimate"`` is a pair: its estimate of 1 - R, and the standard error of that. Its runs
        must be independent, and are tested for bias and for honest errors, alone and together.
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
        The seconds that may go into those bounds for one case, before it is left undecided. Half as
        many may go into shrinking a large failure.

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
            answer = case.ask(engine)
        except (Exception, SystemExit) as error:
            raise EngineError("crashed", f"{type(error).__name__}: {error}") from None
        if question == "birnbaum" and not isinstance(answer, Mapping):  # G.edges has another order
            raise EngineError("not a number", f"it gave {quoted(answer)}, not a mapping from edges")
        return answer

    supports, judge = supports or Supports(), Judge(answers, tolerance, digits, samples, time_limit)
    judge.check(question)
    if networks is not None:
        return examine(
            ask,
            own_cases(own_networks(networks), supports, p, question, seed),
            supports,
            judge,
            own=True,
        )
    if p is not None:
        raise InputError("p is for your own networks, and the suite has its own; give networks")
    return examine(
        ask, suite(supports, seed, question, answers == "estimate"), supports, judge, own=False
    )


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

    found: list[Judged] = []
    most_edges = math.inf
    for case in cases:
        if len(case.links) > most_edges:
            break
        report("Checking", len(found), len(cases))
        with unreported():
            found.append(judge.run(case, timed))
        if found[-1].outcome.verdict == "timed out":
            break
        if not (own or supports.most_edges) and seconds[-1] > _PATIENCE_SECONDS + 2 * min(seconds):
            most_edges = max(len(case.links), _EDGES_ALWAYS_PUT)
    whole = replace(_report(found, judge, seconds), left_out=len(cases) - len(found))
    if not (first := whole.smallest) or first.verdict == "timed out":
        return whole
    digits = _digits_to_show(first)

    def run(case: Case, time_limit: float | None) -> Outcome:
        own = replace(judge, time_limit=time_limit, most_digits=digits) if time_limit else judge
        with unreported():
            return own.run(case, ask).outcome

    return replace(whole, smallest=shrink(first, supports, run, (judge.time_limit or math.inf) / 2))


def grade(cases: Mapping[str, Case], results: Mapping[str, object], judge: Judge) -> EngineReport:
    """Judge answers that were given elsewhere. With no engine at hand, nothing can be shrunk."""
    judge = replace(judge, cases=len(cases))
    found: list[Judged] = []
    for key, case in cases.items():
        judge.check(case.question)
        report("Checking", len(found), len(cases))
        if key in results:
            with unreported():
                found.append(judge.run(case, lambda _, key=key: results[key]))  # type: ignore[misc]
        else:
            found.append(Judged(Outcome(case, "missing", "there is no answer")))
    return _report(found, judge, [None] * len(found))


def _report(found: list[Judged], judge: Judge, seconds: Sequence[float | None]) -> EngineReport:
    outcomes = tuple(each.outcome for each in found)
    failures = (
        each for each in outcomes if each.verdict not in ("right", "undecided", "uninformative")
    )
    smallest = min(failures, key=lambda failure: len(failure.case.links), default=None)
    if judge.answers != "estimate":
        blind, advice = tuple(each.outcome for each in found if each.is_blind), judge.advice
        if blind and blind[0].case.question == "birnbaum":
            advice.pop("answers", None)
        return EngineReport(outcomes, smallest, blind=blind, advice=advice if blind else None)
    runs = [
        (each.outcome.case, each.estimate, own)
        for each, own in zip(found, seconds, strict=True)
        if each.estimate
    ]
    given = [estimate for _, estimate, _ in runs]
    return EngineReport(
        outcomes,
        smallest,
        joint_faults=tuple(estimates.joint_faults(given)),
        silent_ranges=tuple(estimates.silent_ranges(given)),
        spread=estimates.spread(given),
        merit=merits(runs),
    )


def _digits_to_show(failure: Outcome) -> float:
    """The digits of the truth with which a like error would be seen in a smaller network."""
    if not (accuracy := failure.accuracy):
        return _SPARE_DIGITS
    is_measure = failure.case.question == "birnbaum"
    return _SPARE_DIGITS + min(
        accuracy.digits, math.inf if is_measure else accuracy.unreliability_digits
    )
