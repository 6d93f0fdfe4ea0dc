"""Proved bounds on the reliability and on importance, for networks of any width."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Unpack

from polyrel._api.arguments import Arguments
from polyrel._criteria.catalogue import CriterionKeywords
from polyrel._enclosures.enclosure import MOST_DIGITS, Certified
from polyrel._errors import InputError
from polyrel._ordering.plan import Order
from polyrel._problem.criteria import naming_criteria
from polyrel._problem.groups import Groups
from polyrel._problem.probabilities import ByComponent
from polyrel._problem.problem import Graph, Node
from polyrel._problem.values import Probability, whole_number
from polyrel._solving import measures
from polyrel._solving.chooser import bounds_as
from polyrel._solving.clock import Clock
from polyrel._solving.judges import AsMeasures, Enclosures, as_certified
from polyrel._solving.questions.gradient import Gradient
from polyrel._solving.questions.reliability import Reliability
from polyrel._solving.routes import answer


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
    arguments, clock = Arguments.of(locals()), Clock(time_limit)
    digits = whole_number(digits, "digits", MOST_DIGITS)
    question = arguments.question(Reliability, digits)
    question.probabilities.require_rationals()
    bounds: Certified = answer(question, partial(as_certified, digits), clock)
    return bounds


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

    No enclosure is wider than 10^-digits of the largest finite value, whatever its sign. The
    measures are those of `importance` but ``"fussell_vesely"``, which does not follow from
    Birnbaum's. The other arguments, and the errors, are those of `certified_reliability`.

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
    clock = Clock(time_limit)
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
    problem = arguments.problem.with_failing(probabilities.failing)
    for name in sorted({*names} - {"birnbaum", "structural"}):
        problem.require_monotone(f"an enclosure of the measure {name}")
    question = Gradient(problem, probabilities, arguments.settings, digits)
    found: dict[str, Enclosures] = answer(question, AsMeasures(question, names, digits), clock)
    return found
