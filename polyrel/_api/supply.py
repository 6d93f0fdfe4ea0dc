"""Who loses supply, and because of what."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

from gmpy2 import mpq

from polyrel._api.arguments import Arguments, read_precision
from polyrel._api.failures import read_failures
from polyrel._api.outage_sizes import Size, SizeFigures, node_sizes, read_amounts
from polyrel._enclosures.figures import Figure, complement, mean_length, scaled
from polyrel._errors import InputError
from polyrel._html_tables import html_figures, html_table
from polyrel._ordering.plan import Order
from polyrel._polynomial.display import write_at_a_glance
from polyrel._problem.demands import Amounts, amounts, one_unless_source, stated_sources
from polyrel._problem.devices import Devices, Protection
from polyrel._problem.faults import Faults
from polyrel._problem.groups import Groups
from polyrel._problem.probabilities import ByComponent, Probabilities
from polyrel._problem.problem import Component, Graph, Node, Problem, require_graph
from polyrel._problem.repairs import (
    HOURS_A_YEAR,
    GivenTimes,
    RepairedGroups,
    Repairs,
    lacking_mean_times,
)
from polyrel._problem.switching import read_faults
from polyrel._problem.values import Probability, Value
from polyrel._solving.chooser import bounds_as
from polyrel._solving.questions.interruptions import Interruptions
from polyrel._solving.questions.outages import NodeFigures
from polyrel._solving.supply_figures import SupplyFigures
from polyrel._workers.workers import check_workers


class _Asked(NamedTuple):
    """The network as it was given. With `faults`, the solvers get another in its place."""

    problem: Problem
    probabilities: Probabilities
    frequencies: list[Value] | None  # of each component's failures, if it has mean times
    demand: list[mpq]
    customers: list[mpq]
    faults: Faults | None = None

    @property
    def solved(self) -> "_Asked | Faults":
        return self.faults or self

    def weighting(self, amounts: Sequence[mpq]) -> Sequence[mpq]:
        return self.faults.pooled(amounts) if self.faults else amounts

    def customer_years(self) -> Sequence[mpq]:
        """Each node's share of the customers, times the hours in a year."""
        total = sum(self.customers) or 1
        return self.weighting([HOURS_A_YEAR * count / total for count in self.customers])

    def weightings(self) -> list[Sequence[mpq]]:
        demand = self.weighting(self.demand)
        return [demand, [HOURS_A_YEAR * amount for amount in demand], self.customer_years()]


class Supply:
    """How well each node is supplied. Get one from `supply`.

    The yearly figures take each probability for the share of the time that its component is up.
    Those that count interruptions need mean times, in hours, and are found when first asked for.

    Attributes
    ----------
    reliability, unreliability
        For each node, the probability that some source reaches it, and that none does.
    expected_unserved
        The sum over the nodes of demand times unreliability.
    saidi, energy_not_supplied
        The hours a year that the average customer is without supply, and the demand that is lost
        times the hours in a year.
    sources, demand, customers
        As they were given, or found among the attributes.
    """

    def __init__(self, asked: _Asked, figures: SupplyFigures, outages: NodeFigures) -> None:
        problem = self._problem = asked.problem
        self._asked, self._figures = asked, figures
        self.sources = tuple(problem.nodes[node] for node in problem.sources)
        self.demand: dict[Node, mpq] = dict(zip(problem.nodes, asked.demand, strict=True))
        self.customers: dict[Node, mpq] = dict(zip(problem.nodes, asked.customers, strict=True))
        self.reliability: dict[Node, Figure] = self._by_node(outages.reliability)
        self.unreliability: dict[Node, Figure] = self._by_node(outages.unreliability)
        self.expected_unserved: Figure = outages.totals[0]
        self.energy_not_supplied: Figure = outages.totals[1]
        self.saidi: Figure = outages.totals[2]
        self._importance: dict[Component, Figure] | None = None

    def importance(self) -> dict[Component, Figure]:
        """For each component, how much larger `expected_unserved` is with it down than up.

        With devices, one that is down is tripped and isolated for its usual shares of a repair.
        """
        asked, components = self._asked, self._problem.components

        def named(values: Sequence[Figure]) -> dict[Component, Figure]:
            return dict(zip(components, values, strict=True))

        if self._importance is None:
            blame = asked.faults.by_component if asked.faults else None
            with bounds_as(named):
                found = self._figures.importance(asked.weighting(asked.demand), blame)
            self._importance = named(found)
        return dict(self._importance)

    def cost(self) -> dict[Component, Figure]:
        """For each component, how much smaller `expected_unserved` would be if it never failed.

        That is its importance times the probability that it is down.
        """
        with bounds_as(self._costs):
            return self._costs(self.importance())

    def _costs(self, importance: Mapping[Component, Figure]) -> dict[Component, Figure]:
        digits = self._figures.digits
        pairs = zip(importance.items(), self._asked.probabilities.values, strict=True)
        return {component: scaled(each, 1 - p, digits) for (component, each), p in pairs}

    @cached_property
    def saifi(self) -> Figure:
        """The interruptions a year of the average customer."""
        return self._figures.interruptions(self._asked.customer_years(), self._frequencies("SAIFI"))

    @property
    def caidi(self) -> Figure:
        """The hours that a customer's interruption lasts on average: `saidi` over `saifi`."""
        with bounds_as(self._caidi):
            return self._caidi(self.saifi)

    def _caidi(self, saifi: Figure) -> Figure:
        return mean_length(self.saidi, saifi, self._figures.digits)

    @property
    def asai(self) -> Figure:
        """The share of the time that the average customer is supplied."""
        digits = self._figures.digits
        return complement(scaled(self.saidi, mpq(1, HOURS_A_YEAR), digits), digits)

    @cached_property
    def interruptions(self) -> dict[Node, Figure]:
        """For each node, how many times a year it is cut off."""
        yearly = [HOURS_A_YEAR * each for each in self._frequencies("a count of interruptions")]
        with bounds_as(self._by_node):
            return self._by_node(self._figures.ask(Interruptions, frequencies=yearly))

    @cached_property
    def outage_hours(self) -> dict[Node, Figure]:
        """For each node, the hours a year that it is cut off."""
        digits = self._figures.digits
        return {node: scaled(q, HOURS_A_YEAR, digits) for node, q in self.unreliability.items()}

    @cached_property
    def mean_duration(self) -> dict[Node, Figure]:
        """For each node, the hours that an interruption lasts on average; 0 if it has none."""
        with bounds_as(self._durations):
            return self._durations(self.interruptions)

    def _durations(self, interruptions: Mapping[Node, Figure]) -> dict[Node, Figure]:
        hours, digits = self.outage_hours, self._figures.digits
        return {node: mean_length(hours[node], n, digits) for node, n in interruptions.items()}

    def outage_at_least(self, amounts: Iterable[Probability], of: Size = "demand") -> list[Figure]:
        """For each amount, the probability that the outage is at least so large.

        An outage's size is the ``"demand"``, the ``"customers"`` or the number of the ``"nodes"``
        that no source reaches. With `digits`, each probability has that many of its own.

        >>> import networkx as nx
        >>> supply(nx.path_graph("sab"), ["s"], "0.9").outage_at_least([1, 2, 3], of="nodes")
        [mpq(19,100), mpq(1,10), mpq(0,1)]
        """
        return self._outage_sizes(of).at_least(read_amounts(amounts))

    def outage_frequency(self, amounts: Iterable[Probability], of: Size = "demand") -> list[Figure]:
        """For each amount, how many times a year the outage rises from below it to that or more.

        It needs mean times. Sizes and digits are those of `outage_at_least`.

        >>> import networkx as nx
        >>> feeder = supply(nx.path_graph("sab"), ["s"], mtbf=8750, mttr=10)
        >>> feeder.outage_frequency([1, 2], of="nodes")
        [mpq(875,438), mpq(1,1)]
        """
        return self._outage_sizes(of).frequency(read_amounts(amounts))

    def _outage_sizes(self, of: Size) -> SizeFigures:
        asked = self._asked
        weights = asked.weighting(node_sizes(of, asked.demand, asked.customers))
        hourly = asked.solved.frequencies
        return SizeFigures(self._figures, weights, hourly and [HOURS_A_YEAR * x for x in hourly])

    @property
    def _protection(self) -> Protection | None:
        return self._asked.faults.protection if self._asked.faults else None

    def _frequencies(self, wanted: str) -> list[Value]:
        if (frequencies := self._asked.solved.frequencies) is None:
            raise lacking_mean_times(wanted)
        return frequencies

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if solver := vars(self).pop("_solver", None):  # up to version 0.2
            digits, limit = (getattr(solver, name, None) for name in ("_digits", "_time_limit"))
            problem, probabilities = solver._problem, solver._probabilities
            self._figures = SupplyFigures(problem, probabilities, solver._settings, digits, limit)

    def __repr__(self) -> str:
        return f"<Supply: {len(self.demand)} nodes, {len(self.sources)} sources>"

    def _repr_html_(self) -> str:
        totals = ("expected_unserved", "energy_not_supplied", "saidi")
        headings, rows = self._table()
        caption = "The nodes"
        with suppress(TypeError):  # formulas have no order
            rows = sorted(rows, key=lambda row: getattr(row[-1], "high", row[-1]), reverse=True)
            caption = "The nodes, from the one most often cut off"
        figures = html_figures({name: write_at_a_glance(getattr(self, name)) for name in totals})
        shown = ([node, *map(write_at_a_glance, values)] for node, *values in rows)
        return f"{figures}\n{html_table(headings, shown, len(rows), caption)}"

    def _table(self) -> tuple[Sequence[str], list[Sequence[Any]]]:
        columns = ("demand", "customers", "reliability", "unreliability")
        values = (getattr(self, name).values() for name in columns)
        return ("node", *columns), list(zip(self.demand, *values, strict=True))

    def _by_node(self, solved: Sequence[Figure]) -> dict[Node, Figure]:
        """A node has the figure of the one that stands for it."""
        faults = self._asked.faults
        figures = [solved[node] for node in faults.merged] if faults else solved
        return dict(zip(self._problem.nodes, figures, strict=True))


def supply(
    G: Graph,
    sources: Iterable[Node] | None = None,
    p: ByComponent = None,
    demand: Amounts = None,
    digits: int | None = None,
    *,
    default_p: Probability | None = None,
    node_p: ByComponent = None,
    groups: Groups | RepairedGroups = None,
    customers: Amounts = None,
    mtbf: ByComponent = None,
    mttr: ByComponent = None,
    node_mtbf: ByComponent = None,
    node_mttr: ByComponent = None,
    devices: Devices = None,
    switching_time: ByComponent = None,
    time_limit: float | None = None,
    order: Order = "auto",
    memory_limit: int | str | None = None,
    client: Any = None,
    jobs: int | None = None,
) -> Supply:
    """Each node's probability of being reached by some source, and the demand that is lost.

    One sweep down a diagram and one back give every node's. This is connectivity: capacities and
    flows play no part. A node that is down is not supplied, even if it is a source.

    Arguments not listed below, and the errors, are those of `reliability` and
    `certified_reliability`.

    Parameters
    ----------
    sources
        Left out, the nodes whose attribute ``"source"`` is true.
    demand
        A number for each of some nodes. Left out, each node's attribute ``"demand"``, or 0; and if
        no node has one, 1 for every node that is no source.
    digits
        Left out, results are exact. Given, they are enclosures, for a network of any width. The
        digits of the nodes' unreliabilities are those of the largest, and likewise for importance.
    customers
        A number for each of some nodes. Left out, each node's attribute ``"customers"``, or 0; and
        if no node has one, each node with a demand is one customer.
    mtbf, mttr, node_mtbf, node_mttr
        In hours, as in `availability`, instead of probabilities; `groups` then have mean times
        too. With no probability or group given, the mean times that `read_network` found are used.
    devices
        Each is ``(edge, node, kind)``, and sits where that edge meets that node. A ``"breaker"``
        opens by itself at a fault, and a ``"switch"`` is opened later to isolate it. A ``"tie"``
        makes its edge normally open. Left out, a fault takes out its own component alone.
    switching_time
        The hours from a fault until it is isolated, for all components or as a mapping. Until
        then, all that lies within the nearest breakers is down. Left out, it is the attribute
        ``"switching_time"``. A component that has none is isolated at once.
    client, jobs
        With `digits`, a large network is solved in tiles. They go to a Dask `client` or a
        scheduler's address, or else to `jobs` local processes: by default, one for each core.

    Examples
    --------
    >>> import networkx as nx
    >>> feeder = supply(nx.path_graph("sab"), ["s"], "0.9", {"a": 10, "b": 5})
    >>> feeder.reliability["b"], feeder.expected_unserved
    (mpq(81,100), mpq(39,20))
    >>> feeder.importance()
    {('s', 'a'): mpq(29,2), ('a', 'b'): mpq(9,2)}
    >>> feeder.cost()
    {('s', 'a'): mpq(29,20), ('a', 'b'): mpq(9,20)}
    >>> supply(nx.path_graph("sab"), ["s"]).expected_unserved
    -p**2 - p + 2
    """
    arguments = Arguments.of(locals())
    digits, clock = read_precision(digits, time_limit)
    check_workers(client, jobs)
    if digits is None and (client is not None or jobs is not None):
        raise InputError("only enclosures are shared among workers, so client and jobs need digits")
    require_graph(G)
    arguments = replace(arguments, sources=stated_sources(G) if sources is None else sources)
    failures = read_failures(arguments, GivenTimes(mtbf, mttr, node_mtbf, node_mttr))
    problem, probabilities = failures[:2]
    frequencies = failures.frequencies if isinstance(failures, Repairs) else None
    demands = amounts(G, problem, demand, "demand") or one_unless_source(problem)
    counts = amounts(G, problem, customers, "customers") or [mpq(x > 0) for x in demands]
    with clock.running(digits):
        faults = read_faults(G, failures, devices, switching_time)
    asked = _Asked(problem, probabilities, frequencies, demands, counts, faults)
    solved, idle = asked.solved, faults.idle_edges if faults else frozenset()
    if digits:
        solved.probabilities.require_rationals()
    settings = arguments.settings._replace(client=client, jobs=jobs)
    figures = SupplyFigures(
        solved.problem, solved.probabilities, settings, digits, time_limit, idle
    )
    with bounds_as(lambda outages: Supply(asked, figures, outages)):
        return Supply(asked, figures, figures.outages(asked.weightings(), clock))
