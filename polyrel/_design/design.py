"""The best links to build."""

import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from itertools import pairwise, starmap
from typing import Any

from gmpy2 import mpq

from polyrel._api.arguments import Arguments, Goal
from polyrel._design.candidates import Candidate, Candidates, amount, checked_candidates
from polyrel._design.planner import Planner
from polyrel._design.reading import Given, read_choices
from polyrel._design.run import Outcome, Run
from polyrel._enclosures.enclosure import MOST_DIGITS, Enclosure
from polyrel._enclosures.figures import rational_ends
from polyrel._errors import InputError, InputWarning, counted
from polyrel._html_tables import html_figures, html_table
from polyrel._polynomial.display import write_at_a_glance
from polyrel._problem.criteria import naming_criteria
from polyrel._problem.demands import Amounts
from polyrel._problem.devices import Devices
from polyrel._problem.groups import Groups
from polyrel._problem.probabilities import ByComponent
from polyrel._problem.problem import NOT_MONOTONE, Graph, Node, Problem, require_graph
from polyrel._problem.repairs import GivenTimes, RepairedGroups
from polyrel._problem.values import Probability, target_probability, whole_number
from polyrel._runtime.progress import report
from polyrel._solving.clock import Clock

_LEAST_SECONDS_FOR_GAINS = 4.0
_MANY_CANDIDATES = 10_000


class Design:
    """A choice among candidate links, and what is proved of it. Get one from `best_links`.

    Attributes
    ----------
    chosen
        The positions of the chosen candidates, in rising order.
    cost
        The sum of their costs.
    loss
        1 - R, or the expected unserved demand, once they are built. It is exact, but an `Enclosure`
        if `digits` were asked for, or if the network is too wide for an exact value in seconds.
    optimal
        Whether it is proved that no affordable choice has a smaller loss, and that none with the
        same loss is cheaper. With a target: that no cheaper choice meets it, and that none of the
        same cost has a smaller loss.
    least_loss
        A proved lower bound on the loss of every affordable choice; with a target, of every choice
        that costs no more than this one. It is a ``Decimal`` if the loss is an enclosure.
    """

    def __init__(
        self, asked: Problem, candidates: Sequence[Candidate], planner: Planner, found: Outcome
    ) -> None:
        self._problem = asked
        self._planner, self._candidates, losses = planner, candidates, planner.losses
        self.chosen: tuple[int, ...] = found.choice
        self.cost: mpq = planner.choices.cost(found.choice) * planner.choices.unit
        self.loss: mpq | Enclosure = losses.figure(found.choice)
        self.optimal: bool = found.optimal
        least = self._least = losses.low(found.choice) if found.optimal else found.least_loss
        self.least_loss: mpq | Decimal = least
        if isinstance(self.loss, Enclosure):
            self.least_loss = losses.enclosure(least, least).low

    @cached_property
    def loss_before(self) -> mpq | Enclosure:
        """The loss if nothing is built."""
        return self._planner.losses.figure(())

    @property
    def gap(self) -> float:
        """No affordable choice lowers the loss by more than this share of it."""
        high = self._planner.losses.high(self.chosen)
        if self.optimal or not high:
            return 0.0
        return min(1.0, math.nextafter(float(1 - self._least / high), math.inf))

    def gains(self) -> dict[int, mpq | Enclosure]:
        """By how much each chosen candidate lowers the loss, if they are built in this order.

        The one that adds most comes next, and the gains add up to `loss_before` less `loss`. They
        have a `time_limit` of their own, after which the rest are wide enclosures.
        """
        return dict(self._gains)

    @cached_property
    def _gains(self) -> dict[int, mpq | Enclosure]:
        planner, losses, limit = self._planner, self._planner.losses, self._planner.time_limit
        clock = Clock(limit and max(limit, _LEAST_SECONDS_FOR_GAINS))
        order = planner.building_order(self.chosen, clock)
        stages = [tuple(sorted(order[:count])) for count in range(len(order) + 1)]
        losses.figure(())
        with clock.stopping():
            for stage in stages:
                report("Finding the gains")
                losses.figure(stage)
        # Where time ran out: if no candidate does harm, a loss lies between those around it.
        can_harm, ends = planner.choices.can_harm, list[tuple[mpq, mpq]]()
        unknown = mpq(0), planner.choices.whole.worst_loss
        for stage in stages:
            between = unknown if can_harm or not ends else (losses.low(self.chosen), ends[-1][1])
            ends.append(rational_ends(losses[stage]) if stage in losses else between)
        gains = [(before[0] - after[1], before[1] - after[0]) for before, after in pairwise(ends)]
        gains = gains if can_harm else [(max(low, mpq(0)), high) for low, high in gains]
        return dict(zip(order, starmap(losses.shown, gains), strict=True))

    def shares(self) -> dict[int, float]:
        """Roughly each of the `gains` over their sum."""
        sums = {position: sum(rational_ends(gain)) for position, gain in self.gains().items()}
        total = sum(sums.values()) or 1
        return {position: float(both / total) for position, both in sums.items()}

    def curve(self, steps: int | None = None) -> list["Design"]:
        """The best choice at every budget up to this one's cost, from the cheapest up.

        Each is the best from its own cost until that of the next. With `steps`, only so many
        evenly spaced budgets are tried. Each search has the whole `time_limit`.
        """
        choices, found = self._planner.choices, [self]
        top = choices.cost(self.chosen)
        count = top if steps is None else whole_number(steps, "steps")
        while cost := choices.cost(found[-1].chosen):
            step = (cost * count - 1) // top  # the last whose budget is below this cost
            outcome = Run(self._planner, step * top // count).outcome(
                Clock(self._planner.time_limit)
            )
            found.append(Design(self._problem, self._candidates, self._planner, outcome))
        return found[::-1]

    @property
    def _loss_name(self) -> str:
        supply = self._planner.choices.whole.demand is not None
        return "expected unserved demand" if supply else "unreliability"

    def __repr__(self) -> str:
        proof = "optimal" if self.optimal else "not proved optimal"
        return f"<Design: {counted(len(self.chosen), 'link')} for {self.cost}, {proof}>"

    def _repr_html_(self) -> str:
        names = ("cost", "loss_before", "loss", "least_loss")
        figures = {name: write_at_a_glance(getattr(self, name)) for name in names}
        headings, rows = self._table()
        shown = ([*row[:3], *map(write_at_a_glance, row[3:])] for row in rows)
        table = html_table(
            headings, shown, len(rows), "The chosen links, in the order of their gains"
        )
        return f"{html_figures({**figures, 'optimal': self.optimal})}\n{table}"

    def _table(self) -> tuple[Sequence[str], list[Sequence[Any]]]:
        chosen = ((n, self._candidates[n], gain) for n, gain in self.gains().items())
        rows: list[Sequence[Any]] = [(n, c.u, c.v, c.cost, gain) for n, c, gain in chosen]
        return ("candidate", "from", "to", "cost", "gain"), rows


@naming_criteria
def best_links(
    G: Graph,
    candidates: Candidates,
    terminals: Iterable[Node] | None = None,
    p: ByComponent = None,
    budget: Probability | None = None,
    time_limit: float | None = None,
    *,
    target: Probability | None = None,
    goal: Goal = "reliability",
    sources: Iterable[Node] | None = None,
    demand: Amounts = None,
    digits: int | None = None,
    default_p: Probability | None = None,
    node_p: ByComponent = None,
    groups: Groups | RepairedGroups = None,
    mtbf: ByComponent = None,
    mttr: ByComponent = None,
    node_mtbf: ByComponent = None,
    node_mttr: ByComponent = None,
    devices: Devices = None,
    switching_time: ByComponent = None,
    order: str = "auto",
    memory_limit: int | str | None = None,
    **criterion: Any,
) -> Design:
    """The candidates to build for the least loss within a budget, or the cheapest for a target.

    The search is a branch and bound that discards a choice only on proof. Of equal choices it takes
    the cheaper. If the network with all its candidates is too wide for one diagram, or the time
    limit ends, the result is the best found, with a proved bound on what any choice could reach.

    Arguments not listed below are those of `reliability` and `supply`, with numbers only. A
    mapping, a group or a device may name a candidate by its ends, if no link of `G` has them.

    Parameters
    ----------
    candidates
        Each is ``(u, v, attributes)``, a new link between two nodes of `G`. The attributes are its
        ``"cost"``, which is 1 if left out; its own ``"p"``, or ``"mtbf"``, ``"mttr"`` and
        ``"switching_time"``; the names of its ``"groups"``; its ``"devices"``, as a list of
        ``(node, kind)`` or one kind for both ends; ``"replaces"``, a link of `G` whose place it
        takes; and ``"twin_of"``, one whose failure data and devices it has. `read_candidates` and
        `propose_links` make such lists.
    budget
        The most that the choice may cost.
    time_limit
        Seconds for reading the candidates and for the search. Without one, a search that has no
        diagram ends after a fixed amount of work, and any other goes on until its choice is proved.
    target
        Find the cheapest choice whose reliability is at least this; for supply, whose loss is at
        most this.
    goal
        The loss is 1 - R for ``"reliability"``, and the expected unserved demand for ``"supply"``.
    digits
        Give the loss as an enclosure with so many digits.

    Raises
    ------
    InputError
        If an argument cannot be used, or it is proved that no affordable choice meets the target.
    TooLargeError
        If the search ended before it found a choice that meets the target.

    Examples
    --------
    >>> import networkx as nx
    >>> links = [("a", "c", {"cost": 2}), ("a", "d", {"cost": 3}), ("c", "d", {"cost": 1})]
    >>> found = best_links(nx.path_graph("abcd"), links, p="0.9", budget=3)
    >>> found.chosen, found.cost, found.loss, found.optimal
    ((0, 2), mpq(3,1), mpq(943,25000), True)
    >>> best_links(nx.path_graph("abcd"), links, p="0.9", target="0.8").chosen
    (2,)
    """
    arguments = Arguments.of(locals())
    require_graph(G)
    clock = Clock(time_limit)
    if criterion.get("survivors"):
        raise InputError(f"the search for the best links {NOT_MONOTONE}")
    if not isinstance(order, str):
        raise InputError("the links differ from choice to choice, so the order must be a name")
    if budget is None and target is None:
        raise InputError("give a budget, or a target")
    arguments, supply = arguments.for_goal(goal, demand), goal == "supply"
    if digits is not None:
        digits = whole_number(digits, "digits", MOST_DIGITS)
    stated = checked_candidates(G, candidates)
    if len(stated) > _MANY_CANDIDATES:
        warnings.warn(
            f"there are {len(stated):,} candidates, and the search is made for at most "
            f"{_MANY_CANDIDATES:,}: no time limit shortens their reading, and it may find little. "
            "Propose fewer, such as the nearest",
            InputWarning,
            stacklevel=2,
        )
    times = GivenTimes(mtbf, mttr, node_mtbf, node_mttr)
    given = Given(times, supply, demand, devices, switching_time)
    choices = read_choices(arguments, given, stated)
    most = sum(choices.costs)
    if budget is not None:
        most = min(most, int(amount(budget, "budget") // choices.unit))
    most_loss = None
    if target is not None:
        most_loss = amount(target, "target") if supply else 1 - target_probability(target)
    planner = Planner(choices, arguments.settings, digits, time_limit)
    asked = replace(arguments, groups=None).problem
    return Design(asked, stated, planner, Run(planner, most, most_loss).outcome(clock))
