"""Many scenarios in one call, as users ask for them and hold the result."""

from bisect import bisect_left
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import accumulate
from typing import Any, Unpack

import numpy as np
from gmpy2 import mpq

from polyrel._api.arguments import Arguments, Goal
from polyrel._criteria.catalogue import CriterionKeywords
from polyrel._criteria.connectivity import Connectivity
from polyrel._enclosures.bounds import Bounds
from polyrel._enclosures.enclosure import MOST_DIGITS, Enclosure
from polyrel._errors import InputError, counted
from polyrel._evaluation.double_walks import Floats
from polyrel._html_tables import html_figures
from polyrel._ordering.plan import Order
from polyrel._problem.criteria import naming_criteria
from polyrel._problem.demands import Amounts, amounts, one_unless_source
from polyrel._problem.groups import Groups
from polyrel._problem.problem import Component, Graph, Node
from polyrel._problem.values import Probability, target_probability, whole_number
from polyrel._scenarios.chances import read_chances
from polyrel._scenarios.figures import Detail, Losses, of_doubles
from polyrel._scenarios.solver import Solver
from polyrel._solving.chooser import bounds_as
from polyrel._solving.clock import Clock
from polyrel._workers.workers import check_workers

_MOST_DEMAND = 10**200


class Scenarios:
    """The loss in each scenario, and figures over them all. Get one from `scenarios`.

    The nodes' figures and the importances are found when first asked for, each within `time_limit`.

    Attributes
    ----------
    loss
        An array of doubles: each scenario's 1 - R, or its expected unserved demand.
    low, high
        Arrays of proved bounds on those.
    relative_error
        No loss is further than this from the truth, relatively. But underflow may take or add
        2^-900, times twice the demand; the bounds allow for that too.
    mean
        An `Enclosure` of the weighted mean of the losses.
    names, weights
        Those of the scenarios. The weights add up to 1.
    sources, demand
        As they were given, or found among the attributes. For reliability, `demand` is None.
    """

    _protection = None  # it has no devices for a map to show

    def __init__(self, solver: Solver, losses: Losses, time_limit: float | None) -> None:
        self._solver, self._time_limit, chances = solver, time_limit, solver.chances
        self._problem = problem = chances.problem
        self.loss, self.low, self.high, self.relative_error, _ = losses
        self.mean: Enclosure = losses.mean.enclosure(solver.shown)
        self.names: Sequence[Hashable] = chances.names
        self.weights: Floats = chances.weights / chances.weights.sum()
        self.sources = tuple(problem.nodes[node] for node in problem.sources)
        self.demand = solver.demand and dict(zip(problem.nodes, solver.demand, strict=True))
        self._importance: dict[Component, Enclosure] | None = None

    @cached_property
    def unreliability(self) -> dict[Node, Enclosure]:
        """For each node, the weighted mean of the probability that no source reaches it."""
        solver, problem = self._solver, self._problem
        if solver.demand is None:
            if problem.criterion != Connectivity():
                raise InputError(
                    f"a node is cut off or not whatever {problem.criterion} says; leave that out"
                )
            every = replace(problem, terminals=tuple(range(len(problem.nodes))))
            chances = solver.chances._replace(problem=every)
            solver = Solver(chances, one_unless_source(every), solver.digits, solver.settings)
        return self._means(solver, "nodes", problem.nodes)

    def importance(self) -> dict[Component, Enclosure]:
        """For each component, how much larger the `mean` is with it always down than always up."""
        if self._importance is None:
            self._importance = self._means(self._solver, "components", self._problem.components)
        return dict(self._importance)

    def quantile(self, level: Probability) -> Enclosure:
        """The least loss that is not exceeded in scenarios whose weights add up to `level`."""
        share = target_probability(level, "the level")
        weights, ends = self._solver.chances.weights, []
        for bounds in (self.low, self.high):
            order = (ranked := np.argsort(bounds))[weights[ranked] > 0]
            sums = list(accumulate(map(mpq, weights[order].tolist())))
            ends.append(float(bounds[order[bisect_left(sums, share * sums[-1])]]))
        return of_doubles(*ends).enclosure(self._solver.shown)

    def __len__(self) -> int:
        return len(self.loss)

    def __repr__(self) -> str:
        return f"<Scenarios: {counted(len(self), 'scenario')}, with a mean loss in {self.mean}>"

    def _repr_html_(self) -> str:
        return html_figures({"scenarios": len(self), "mean loss": self.mean})

    def _means(self, solver: Solver, detail: Detail, keys: Sequence[Any]) -> dict[Any, Enclosure]:
        def named(bounds: list[Bounds]) -> dict[Any, Enclosure]:
            return {
                key: each.enclosure(solver.shown) for key, each in zip(keys, bounds, strict=True)
            }

        with bounds_as(named):
            return named(solver.find(detail, Clock(self._time_limit)))

    def _table(self) -> tuple[Sequence[str], Iterable[Sequence[Any]]]:
        columns = (each.tolist() for each in (self.weights, self.loss, self.low, self.high))
        headings = "scenario", "weight", "loss", "loss_low", "loss_high"
        return headings, zip(self.names, *columns, strict=True)


@naming_criteria
def scenarios(
    G: Graph,
    terminals: Iterable[Node] | None = None,
    p: Any = None,
    *,
    q: Any = None,
    weights: Any = None,
    goal: Goal = "reliability",
    sources: Iterable[Node] | None = None,
    demand: Amounts = None,
    default_p: Probability | None = None,
    node_p: Any = None,
    node_q: Any = None,
    groups: Groups = None,
    group_q: Any = None,
    digits: int = 3,
    time_limit: float | None = None,
    order: Order = "auto",
    memory_limit: int | str | None = None,
    client: Any = None,
    jobs: int | None = None,
    **criterion: Unpack[CriterionKeywords],
) -> Scenarios:
    """The loss in each of many scenarios, within each of which components fail independently.

    One diagram is built, and evaluated for all of them in doubles, with a proved error. A network
    that is too wide for that gets an enclosure for each scenario, until their mean has its digits.

    Arguments not listed below are those of `reliability` and `supply`.

    Parameters
    ----------
    p, q
        The links' probabilities of working, or of failing, which keeps the digits of a small one.
        An array has a row for each scenario and a column for each link, in the graph's order. A
        mapping or a DataFrame has an array for each of some links; the others have their ``"p"``
        attribute, or `default_p`. Floats are taken exactly, as the doubles that they are.
    weights
        One for each scenario, adding up to 1. Left out, they are equal.
    goal
        The loss is 1 - R for ``"reliability"``, and the expected unserved demand for ``"supply"``.
    node_p, node_q
        The same for nodes. One that has no probability never fails.
    groups, group_q
        A group's probability of being spared may be an array. `group_q` has in its place, for some
        or all groups, those of failing.
    digits
        The least that the mean must have. A diagram gives about twelve at no cost.
    client, jobs
        A wide network's scenarios go to a Dask `client` or a scheduler's address, or else to `jobs`
        local processes: by default, one for each core.

    Raises
    ------
    TooLargeError
        If memory or `time_limit`, in seconds, ends first. Its ``bounds`` are the best so far.

    Examples
    --------
    >>> import networkx as nx
    >>> found = scenarios(nx.path_graph(3), q=[[0.5, 0.5], [0, 2**-100]], weights=[0.25, 0.75])
    >>> found.loss.tolist() == [0.75, 2**-100], round(float(found.mean), 9)
    (True, 0.1875)
    """
    given, arguments, clock = locals(), Arguments.of(locals() | {"groups": None}), Clock(time_limit)
    digits = whole_number(digits, "digits", MOST_DIGITS)
    check_workers(client, jobs)
    arguments, demands = arguments.for_goal(goal, demand), None
    if goal == "supply":
        problem = arguments.problem
        demands = amounts(G, problem, demand, "demand") or one_unless_source(problem)
        if sum(demands) > _MOST_DEMAND:
            raise InputError("the demand is too large for doubles; use a larger unit")
    settings = arguments.settings._replace(client=client, jobs=jobs)
    solver = Solver(read_chances(G, arguments.problem, given), demands, digits, settings)
    with bounds_as(lambda losses: Scenarios(solver, losses, time_limit)):
        return Scenarios(solver, solver.find(None, clock), time_limit)
