"""With repair: how much of the time the network is up, how often it fails, and for how long."""

import operator
from collections.abc import Iterable
from functools import partial
from typing import Any, NamedTuple, Unpack

from polyrel._api.arguments import Arguments, read_precision
from polyrel._criteria.catalogue import CriterionKeywords
from polyrel._enclosures.bounds import ZERO, Bounds
from polyrel._enclosures.figures import Figure
from polyrel._errors import InputError
from polyrel._evaluation.algebras import weighted_sum
from polyrel._html_tables import html_figures
from polyrel._ordering.plan import Order
from polyrel._polynomial.display import write_at_a_glance
from polyrel._problem.criteria import naming_criteria
from polyrel._problem.devices import Devices
from polyrel._problem.probabilities import ByComponent, denominator_bits
from polyrel._problem.problem import Graph, Node
from polyrel._problem.repairs import GivenTimes, RepairedGroups, Repairs
from polyrel._problem.switching import read_faults
from polyrel._problem.values import Value
from polyrel._runtime.alternatives import FOR_AVAILABILITY, offering
from polyrel._solving.judges import each_to_its_digits
from polyrel._solving.questions.gradient import Gradient
from polyrel._solving.questions.question import Elements
from polyrel._solving.routes import answer


class Availability(NamedTuple):
    """What `availability` found: exact values, or an `Enclosure` of each. All are long-run means.

    Times are in the unit of the arguments, and the frequency counts failures per such unit.
    """

    availability: Figure
    unavailability: Figure
    frequency: Figure
    mean_up_time: Figure
    mean_down_time: Figure

    def _repr_html_(self) -> str:
        return html_figures({name: write_at_a_glance(x) for name, x in self._asdict().items()})


@naming_criteria
def availability(
    G: Graph,
    terminals: Iterable[Node] | None = None,
    mtbf: ByComponent = None,
    mttr: ByComponent = None,
    *,
    digits: int | None = None,
    time_limit: float | None = None,
    sources: Iterable[Node] | None = None,
    node_mtbf: ByComponent = None,
    node_mttr: ByComponent = None,
    groups: RepairedGroups = None,
    devices: Devices = None,
    switching_time: ByComponent = None,
    method: str = "auto",
    order: Order = "auto",
    memory_limit: int | str | None = None,
    **criterion: Unpack[CriterionKeywords],
) -> Availability:
    """The long-run behaviour of a network whose components fail and are repaired independently.

    A component is up for a share MTBF / (MTBF + MTTR) of the time, and the availability is the
    reliability at those shares. It fails once in MTBF + MTTR, and brings the network down if it is
    decisive just then. So the frequency is the sum of each Birnbaum measure over that time. The
    mean up and down times are the availability and the unavailability over the frequency.

    Arguments not listed below are those of `build_diagram`.

    Parameters
    ----------
    mtbf, mttr
        The mean time that an edge stays up, and that it stays down, in any one unit. Each is a
        number, a name or an expression for all edges, or a mapping. Left out, they are the edges'
        attributes of the same names. With an `mtbf` of ``math.inf``, an edge never fails.
    node_mtbf, node_mttr
        The mean times of nodes, in the same forms. A node without an MTBF never fails.
    groups
        Under the name of each shared-risk group, its members, its MTBF and its MTTR.
    devices, switching_time
        Breakers, switches and ties, and the time until a fault is isolated, as in `supply`.
    digits, time_limit
        Given `digits`, each result is an `Enclosure` that precise, and the network may be of any
        width, as in `certified_reliability`.

    Examples
    --------
    Two links side by side fail together for half as long as one takes to repair:

    >>> import networkx as nx
    >>> pair = availability(nx.MultiGraph([(0, 1), (0, 1)]), mtbf=990, mttr=10)
    >>> pair.availability, pair.frequency, pair.mean_down_time
    (mpq(9999,10000), mpq(1,50000), mpq(5,1))
    """
    arguments = Arguments.of(locals() | {"groups": None})  # these have times, not probabilities
    digits, clock = read_precision(digits, time_limit)
    repairs = Repairs.read(
        G, arguments.problem, GivenTimes(mtbf, mttr, node_mtbf, node_mttr, groups)
    )
    if faults := read_faults(G, repairs, devices, switching_time):
        assert faults.frequencies is not None
        repairs = Repairs(faults.problem, faults.probabilities, faults.frequencies)
    repairs.problem.require_monotone("the frequency of failures")
    if digits and method != "auto":
        raise InputError("a method is for exact values, so it cannot go with digits")
    if digits and repairs.probabilities.symbolic:
        raise InputError("an enclosure needs a rational number for every mean time")
    question = Gradient(repairs.problem, repairs.probabilities, arguments.settings, digits)
    with offering(FOR_AVAILABILITY):
        found: Availability = answer(
            question, partial(_enclosed, repairs, digits), clock, partial(_exactly, repairs)
        )
    return found


def _exactly(repairs: Repairs, gradient: Elements) -> Availability:
    algebra, (reliability, unreliability, *birnbaum) = gradient
    up, down, never = map(algebra.value, (reliability, unreliability, 0 * reliability))
    frequency = weighted_sum(algebra, repairs.frequencies, birnbaum)

    def mean_time(share: Value) -> Value:
        if frequency != 0:
            return share / frequency
        return never if share == 0 else algebra.value(algebra.one, algebra.one * 0)

    return Availability(up, down, frequency, mean_time(up), mean_time(down))


def _enclosed(repairs: Repairs, digits: Any, gradient: list[Bounds]) -> tuple[Availability, float]:
    grain = denominator_bits(repairs.probabilities.values)  # a probability is 0, or over 2^-grain
    up, down, *birnbaum = (each.zero_below(grain) for each in gradient)
    frequency = sum(map(operator.mul, birnbaum, repairs.frequencies), ZERO)
    times = (share / frequency if share.high else ZERO for share in (up, down))
    enclosures, excess = each_to_its_digits([up, down, frequency, *times], digits)
    return Availability(*enclosures), excess
