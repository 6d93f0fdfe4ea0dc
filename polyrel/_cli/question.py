"""What the commands ask about one network."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Number
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from polyrel._api.diagram import Diagram
from polyrel._api.functions import (
    build_diagram,
    reliability,
    reliability_polynomial,
)
from polyrel._cli.flags.criterion_flags import Criterion, in_heading
from polyrel._cli.flags.device_flags import StatedDevices, device_arguments, without_devices
from polyrel._cli.flags.probability_flags import (
    Assignment,
    are_all_timed,
    given_times,
    mtbf_of,
    stated_group_p,
)
from polyrel._cli.flags.request import Request
from polyrel._cli.flags.what_if import Changes
from polyrel._cli.terminal import tell, warn
from polyrel._enclosures.enclosure import Certified
from polyrel._errors import InputError, counted
from polyrel._io.failing_words import failing_in
from polyrel._io.failure_data.gaps import no_mean_times
from polyrel._io.reading import Reading
from polyrel._io.table_kinds.candidates import Candidate
from polyrel._io.table_kinds.groups import StatedGroups
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._problem.demands import attribute
from polyrel._problem.failing import Failing, is_default
from polyrel._problem.problem import Graph, Node
from polyrel._problem.values import Probability, Value, probability

if TYPE_CHECKING:
    from polyrel._studies.study import Study

_Answer = TypeVar("_Answer")
_MOST_SOURCES_NAMED = 12  # a grid has hundreds
_ABOUT_PROBABILITIES = (
    *("p_column", "q_column", "mttr_column", "repair_time", "class_column", "p_file"),
    *("node_table", "node_sheet", "node_p_column"),
)


@dataclass(frozen=True)
class Question:
    """One network, its terminals (None for all) and sources, and how to go about it."""

    is_saved: ClassVar[bool] = False

    request: Request
    reading: Reading
    graph: Graph
    terminals: list[Node] | None = None
    sources: list[Node] | None = None
    criterion: Criterion = field(default_factory=dict)
    groups: StatedGroups = field(default_factory=dict)
    changes: Changes = field(default_factory=Changes)
    devices: StatedDevices = None
    candidates: Sequence[Candidate] = ()  # of a table
    _explained: list[bool] = field(default_factory=list)  # it is said only once

    @property
    def name(self) -> str:
        return self.request.network

    @property
    def states_probabilities(self) -> bool:
        """Whether any option is about probabilities."""
        request = self.request
        given = request.reading.given(*_ABOUT_PROBABILITIES)
        return bool(
            given or self.groups or any(request.typed) or request.settings or request.per_edge
        )

    @cached_property
    def is_timed(self) -> bool:
        """Whether all that can fail has mean times."""
        request, typed = self.request, self.request.typed
        # Mean times with no unit are only attributes, and give way to any option about p.
        by_p = (
            typed.default_p or typed.node_p or typed.group_p
        ) and "time_unit" not in self.graph.graph
        as_it_is = not (request.settings or request.per_edge or by_p)
        return as_it_is and are_all_timed(self.graph, self.groups)

    @property
    def has_switching_times(self) -> bool:
        tables = (table for table in self.reading.tables if table.kind.name != "candidates")
        return bool(self.request.typed.switching_time) or any(
            t.columns.get("switching") for t in tables
        )

    @property
    def has_numbers(self) -> bool:
        """Whether no component's failure data is a formula."""
        if self.is_timed:
            owners = [
                *self.graph.edges.values(),
                *self.graph.nodes.values(),
                *(g.attributes for g in self.groups.values()),
            ]
            times = (own.get(key) for own in owners for key in ("mtbf", "mttr", "switching_time"))
            return all(isinstance(time, Number | str | None) for time in times)
        return not self.assignment().names

    @cached_property
    def failing(self) -> Failing:
        return failing_in(self.graph, self.request.failing)

    def heading(self) -> str:
        graph = self.graph
        links = counted(graph.number_of_edges(), "arc" if graph.is_directed() else "link")
        goal = "; ".join(_names(self.terminals) or ["all nodes"])
        groups = f", {counted(len(self.groups), 'group')}" if self.groups else ""
        size = f"{counted(len(graph), 'node')}, {links}{groups}"
        if self.devices is not None:
            size += f", {counted(len(self.devices), 'device')}"
        asked = f"{goal}{self._about_sources()}{in_heading(self.criterion)}"
        if not is_default(self.failing):
            asked += f". Failing: {'; '.join(self.request.failing)}"
        return f"{self.name}: {size}{self.changes.in_heading()}. Terminals: {asked}"

    def _about_sources(self) -> str:
        if not (names := _names(self.sources)):
            return ""
        if "fed_by" not in self.criterion:
            return f". Sources: {'; '.join(names)}"
        many = len(names) > _MOST_SOURCES_NAMED
        return f". Fed by any of: {counted(len(names), 'source') if many else '; '.join(names)}"

    def described(self) -> dict[str, object]:
        """The heading, as JSON."""
        fields = {
            "network": self.name,
            "nodes": len(self.graph),
            "edges": self.graph.number_of_edges(),
            "terminals": _names(self.terminals),
        }
        if self.sources:
            fields |= {"sources": _names(self.sources), "directed": self.graph.is_directed()}
        fields |= {**self.criterion, **self.changes.described()}
        if not is_default(self.failing):
            fields["failing"] = list(self.request.failing)
        if self.devices is not None:
            fields["devices"] = len(self.devices)
        if self.groups:
            fields["groups"] = list(map(str, self.groups))
        return fields

    def diagram(self, method: str = "auto") -> Diagram:
        return self.ask(build_diagram, method=method, **self.causes())

    def polynomial(self, method: str = "auto") -> ReliabilityPolynomial:
        return self.ask(reliability_polynomial, method=method, failing=self.failing)

    def sharded(
        self, scheduler: str | None, shards: int | None, jobs: int | None
    ) -> ReliabilityPolynomial:
        from polyrel._parallel.shards import sharded_polynomial

        where = {"client": scheduler, "shards": shards, "jobs": jobs}
        return self.ask(sharded_polynomial, failing=self.failing, **where)

    def value(self, method: str) -> Value:
        return self.ask(reliability, method=method, **self.numbers())

    def certified(self, method: str, digits: int, time_limit: float | None) -> Certified:
        from polyrel._api.enclosures import certified_reliability

        asked = {"method": method, "digits": digits, "time_limit": time_limit}
        return self.ask(certified_reliability, **asked | self.numbers())

    def ask(self, function: Callable[..., _Answer], **arguments: Any) -> _Answer:
        """As `put_to`, for a function that takes ``survivors=True``."""
        self._explain_failing_terminals(arguments)
        return self.put_to(function, **arguments)

    def put_to(self, function: Callable[..., _Answer], **arguments: Any) -> _Answer:
        """Call one of the library's functions. Given `group_p`, it gets the groups too."""
        if group_p := arguments.pop("group_p", None):
            arguments["groups"] = {k: (each.members, group_p[k]) for k, each in self.groups.items()}
        return function(
            self.graph,
            self.terminals,
            sources=self.sources,
            order=self.request.order,
            memory_limit=self.request.memory_limit,
            **self.criterion,
            **arguments,
        )

    def _explain_failing_terminals(self, arguments: dict[str, Any]) -> None:
        """Few who let the terminals fail mean that the loss of any one is the network's failure."""
        if self.request.criterion.keys() & {"survivors", "at_least"}:
            return
        failing = arguments.get("failing", "links")
        nodes = [node for node, p in (arguments.get("node_p") or {}).items() if probability(p) != 1]
        if not is_default(failing):
            nodes = list(
                self.graph if isinstance(failing, str) else filter(self.graph.has_node, failing)
            )
        if nodes and {*nodes} <= {*(self.terminals or self.graph)} and not self._explained:
            self._explained.append(True)
            tell(
                "Every node that can fail is a terminal, so the network fails when any one does; "
                "to ask whether those still up stay connected, give --survivors"
            )

    def study(self, ranges: tuple[str, ...]) -> "Study":
        from polyrel._cli.flags.ranges import read_ranges
        from polyrel._studies.study import study

        values, assignment = read_ranges(ranges), self.assignment()
        return study(self.diagram(), values, **assignment.arguments)

    def causes(self) -> dict[str, Any]:
        """The arguments that say what can fail, for a function that takes no `p`."""
        if not is_default(self.failing):
            return {"failing": self.failing}
        return {"node_p": self.node_p(), "group_p": stated_group_p(self.groups)}

    def node_p(self) -> dict[Node, Probability]:
        return attribute(self.graph, "p")

    def assignment(self) -> Assignment:
        if not is_default(self.failing):
            return Assignment(None, None, None, ["p"], of_times=False)
        if not self.request.per_edge and (gap := self.reading.failures.gap(self.graph)):
            raise InputError(f"{self.name}: {gap}")
        return Assignment.read(self.graph, self.groups, self.request)

    def mean_times(self) -> dict[str, Any]:
        """The arguments about mean times, in hours."""
        links = [own for *_, own in self.graph.edges(data=True)]
        if any(mtbf_of(own) is None for own in links):
            gap = self.reading.failures.gap(self.graph, timed=True)
            raise InputError(f"{self.name}: {gap or no_mean_times('MTBF and MTTR')}")
        if any("mtbf" in own for own in links) and "time_unit" not in self.graph.graph:
            warn("the file's mean times name no unit, so they are taken as hours")
        return given_times(self.graph, self.groups)._asdict()

    def protection(self) -> dict[str, Any]:
        """The arguments `devices` and `switching_time`, if there are any devices."""
        known = self.is_timed, self.has_switching_times
        return device_arguments(self.graph, self.groups, self.devices, *known)

    def assumptions(self) -> list[str]:
        """The lines that a figure about outages should not go without."""
        return [without_devices(self.graph)] if self.devices is None else []

    def numbers(self) -> dict[str, Any]:
        """The arguments `p`, `node_p` and `group_p`, which must have no symbol."""
        if (assignment := self.assignment()).names:
            raise InputError(assignment.lack(self.name))
        return assignment.arguments


def _names(nodes: list[Node] | None) -> list[str] | None:
    return None if nodes is None else [str(node) for node in nodes]
