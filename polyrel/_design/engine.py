"""All that the search asks of the solvers: the loss of one network, and a diagram of it."""

from collections.abc import Mapping, Sequence, Set
from functools import partial
from typing import Any, NamedTuple

from gmpy2 import mpq

from polyrel._design.choices import LossProblem
from polyrel._diagram.obdd import Obdd
from polyrel._errors import TooLargeError
from polyrel._ordering.search import WHOLE
from polyrel._ordering.supply_order import supply_order
from polyrel._problem.probabilities import Probabilities
from polyrel._runtime.budget import Budget, parse_limit
from polyrel._solving.built import BuiltDiagram
from polyrel._solving.clock import Clock
from polyrel._solving.judges import as_certified
from polyrel._solving.questions.reliability import Reliability
from polyrel._solving.routes import answer
from polyrel._solving.settings import Settings, planned
from polyrel._solving.supply_figures import SupplyFigures
from polyrel._sweeps.supply_schedule import SupplyLevels

_BYTES_PER_NODE = 20  # while a diagram is built


class LossDiagram(NamedTuple):
    """The loss is `fixed`, plus `scale` times the probability that the diagram is false."""

    obdd: Obdd
    probabilities: Sequence[mpq]  # of each level's high child
    depths: Mapping[int, int]  # the level of each component that has one
    scale: mpq
    fixed: mpq


def loss(
    network: LossProblem, settings: Settings, digits: int | None, seconds: float | None = None
) -> Any:
    """Exact; or with digits an `Enclosure`, which is wider if time or memory runs out."""
    problem, values, demand = network
    p = Probabilities(list(values), problem.failing, False, len(problem.groups))
    try:
        if demand is not None:
            figures = SupplyFigures(problem, p, settings, digits, seconds, _perfect_links(network))
            return figures.outages([demand]).totals[0]
        question = Reliability(problem, p, settings, digits)
        found = answer(question, partial(as_certified, digits or 0), Clock(seconds))
        return 1 - found if digits is None else found.unreliability
    except TooLargeError as error:
        if error.bounds is None:
            raise
        return error.bounds.unreliability if demand is None else error.bounds.totals[0]


def loss_diagram(
    network: LossProblem, settings: Settings, most_nodes: float, varied: Set[int] = frozenset()
) -> LossDiagram:
    """It holds however the `varied` components change. One of too many nodes is refused."""
    problem, p, demand = network
    settings = limited(settings, int(most_nodes * _BYTES_PER_NODE))
    # Opposite arcs may share a variable, unless a candidate changes one of them.
    alike = [object() if link in varied else p[link] for link in range(len(problem.edges))]
    if demand is None:
        plan = planned(problem, settings, WHOLE, alike)
        obdd = BuiltDiagram(problem, settings._replace(order=plan)).reduced()
        depths = {component: depth for depth, component in enumerate(obdd.order)}
        return LossDiagram(obdd, [p[each] for each in obdd.order], depths, mpq(1), mpq(0))
    assert isinstance(settings.order, str)
    part = supply_order(problem, settings.order, WHOLE, alike)
    levels = SupplyLevels(problem, part, _perfect_links(network) - varied)
    obdd = levels.diagram(0, Budget(settings.memory_limit))
    total, shares = levels.shares(demand)
    served = {*problem.sources, *levels.selectors}
    fixed = sum((amount for node, amount in enumerate(demand) if node not in served), mpq(0))
    return LossDiagram(obdd, levels.probabilities(p, shares), levels.components, total, fixed)


def _perfect_links(network: LossProblem) -> set[int]:
    return {link for link in range(len(network.problem.edges)) if network.probabilities[link] == 1}


def limited(settings: Settings, most_bytes: int) -> Settings:
    limit = parse_limit(settings.memory_limit) or most_bytes
    return settings._replace(memory_limit=min(limit, most_bytes))
