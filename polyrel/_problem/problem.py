"""A graph, its terminals and its sources, checked once and restated in integers."""

from __future__ import annotations

import difflib
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, MappingView, Reversible
from collections.abc import Set as AbstractSet
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import networkx as nx

from polyrel._criteria.catalogue import FedBy as FedBy
from polyrel._criteria.connectivity import Connectivity
from polyrel._criteria.criterion import Criterion, Shortcut
from polyrel._criteria.criterion import Ends as Ends
from polyrel._errors import InputError, NotApplicableError, quoted
from polyrel._problem.criteria import read_criterion
from polyrel._problem.values import Value

if TYPE_CHECKING:
    Graph: TypeAlias = nx.Graph[Any]
else:
    Graph = nx.Graph

Node: TypeAlias = Hashable
Edge: TypeAlias = tuple[Any, ...]  # (u, v), or (u, v, key) in a multigraph
Component: TypeAlias = Any  # an edge, a node that can fail, or the name of a group

GRAPH_BYTES_PER_EDGE = 1500  # the graph, and the problem and plan made from it
NOT_MONOTONE = "cannot go with survivors, under which a node that works can do harm"
_CONNECTIVITY = Connectivity()


class Group(NamedTuple):
    """With probability `p` it is spared. Otherwise all these edges and nodes are down."""

    name: Hashable
    edges: tuple[int, ...]
    nodes: tuple[int, ...]
    p: Value


@dataclass(frozen=True)
class Problem:
    """Does the network meet its criterion? Nodes and edges are numbered in the graph's order.

    Where no sources are given, the first terminal is the only one. If they are fed by "any", each
    terminal may have its own. The components are what can fail: the edges, after them the
    `failing` nodes, and then the groups. The last two are *causes*: they disable edges.
    A `perfect` edge has a number too, but is no variable: only its causes can disable it.
    """

    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...]
    ends: tuple[Ends, ...]
    directed: bool
    terminals: tuple[int, ...]
    sources: tuple[int, ...]
    stated_probabilities: tuple[object, ...]  # each edge's "p" attribute, or None
    stated_node_probabilities: tuple[object, ...]
    failing: tuple[int, ...] = ()
    fed_by: FedBy = "one"
    groups: tuple[Group, ...] = ()
    criterion: Criterion = _CONNECTIVITY
    perfect: frozenset[int] = frozenset()
    shares_p: bool = False  # whether the user chose the variables, so that nodes too have the p

    @classmethod
    def from_graph(
        cls,
        graph: Graph,
        terminals: Iterable[Node] | None,
        sources: Iterable[Node] | None = None,
        **keywords: Any,
    ) -> Problem:
        """Take a snapshot of `graph`; ``terminals=None`` means every node.

        The `keywords` are those of the criterion.
        """
        require_graph(graph)
        fed_by, criterion = read_criterion(keywords)
        if not graph:
            raise InputError("the network has no nodes")
        numbers = {node: number for number, node in enumerate(graph)}
        targets = _number_nodes(numbers, graph if terminals is None else terminals, "terminals")
        origins = targets[:1]
        if sources is not None:
            origins = _number_nodes(numbers, sources, "sources")
        else:
            _require_first_terminal(graph, terminals, len(targets), criterion)
            is_symmetric = Shortcut.SYMMETRY in criterion.shortcuts and not graph.is_directed()
            if is_symmetric and criterion.for_sure_terminals is not criterion:
                origins, fed_by = targets, "one"  # the first may be down, and any other will do
        criterion.check(len(targets))
        records: list[Edge] = list(
            graph.edges(keys=True, data="p")
            if isinstance(graph, nx.MultiGraph)
            else graph.edges(data="p")
        )
        return cls(
            nodes=tuple(numbers),
            edges=tuple(record[:-1] for record in records),
            ends=tuple((numbers[u], numbers[v]) for u, v, *_ in records),
            directed=graph.is_directed(),
            terminals=targets,
            sources=origins,
            stated_probabilities=tuple(record[-1] for record in records),
            stated_node_probabilities=tuple(graph.nodes[node].get("p") for node in graph),
            fed_by=fed_by,
            criterion=criterion,
        )

    def allows(self, shortcut: Shortcut) -> bool:
        return shortcut in self.acting_criterion.shortcuts

    @cached_property
    def acting_criterion(self) -> Criterion:
        """The criterion, or the plainer one that it comes to here."""
        plain = self.criterion.for_sure_terminals
        if plain is self.criterion or any(self.node_causes[node] for node in self.terminals):
            return self.criterion
        return plain

    @property
    def monotone(self) -> bool:
        """Whether no component does harm by working. A terminal that need not be up can."""
        return self.acting_criterion.for_sure_terminals is self.acting_criterion

    def require_monotone(self, subject: str) -> None:
        if not self.monotone:
            raise InputError(f"{subject} {NOT_MONOTONE}")

    def require(self, shortcut: Shortcut, method: str) -> None:
        """Refuse a method that relies on a shortcut which the criterion does not claim."""
        if not self.allows(shortcut):
            raise NotApplicableError(method, f"it cannot take {self.criterion}")

    @property
    def keywords(self) -> dict[str, Any]:
        """Those that gave the criterion."""
        given = {name: value for name, value in vars(self.criterion).items() if value is not None}
        return {"fed_by": self.fed_by} | given

    @property
    def spanning(self) -> bool:
        """Whether the working sets are just those that hold a spanning tree."""
        plain = not (self.directed or self.failing or self.groups or self.pooled_sources)
        plain = plain and not self.perfect
        return plain and len(self.terminals) == len(self.nodes) and self.allows(Shortcut.H_VECTOR)

    @cached_property
    def pooled_sources(self) -> frozenset[int]:
        """The sources, if there are several and it does not matter which reaches a terminal."""
        is_lone = len(self.terminals) == 1 and self.allows(Shortcut.POOLING)
        pooled = len(self.sources) > 1 and (self.fed_by == "any" or is_lone)
        return frozenset(self.sources if pooled else ())

    @cached_property
    def serving_sources(self) -> frozenset[int]:
        """Those that count as reached whenever they are up."""
        return frozenset(self.sources) if len(self.sources) == 1 else self.pooled_sources

    @cached_property
    def is_symmetric(self) -> bool:
        """Whether every terminal is a source, and as good a one as any other."""
        plain = self.allows(Shortcut.SYMMETRY) and not (self.directed or self.pooled_sources)
        return plain and set(self.terminals) <= set(self.sources)

    @cached_property
    def grounded_ends(self) -> tuple[Ends, ...]:
        """The ends of the edges, with the pooled sources made one node: the first of them."""
        ground = dict.fromkeys(self.pooled_sources, self.sources[0])
        return tuple((ground.get(u, u), ground.get(v, v)) for u, v in self.ends)

    @property
    def component_count(self) -> int:
        return len(self.edges) + len(self.failing) + len(self.groups)

    @property
    def variable_count(self) -> int:
        return self.component_count - len(self.perfect)

    def numbered(self) -> Problem:
        """For a worker. Users' names and attributes may be long, or impossible to send."""
        return replace(
            self,
            nodes=tuple(range(len(self.nodes))),
            edges=self.ends,
            stated_probabilities=(),
            stated_node_probabilities=(),
            groups=tuple(group._replace(name=number) for number, group in enumerate(self.groups)),
        )

    def with_failing(self, nodes: tuple[int, ...]) -> Problem:
        return self if nodes == self.failing else replace(self, failing=nodes)

    @cached_property
    def node_components(self) -> dict[int, int]:
        """The number that each failing node has as a component."""
        return {node: number for number, node in enumerate(self.failing, start=len(self.edges))}

    @cached_property
    def group_components(self) -> dict[int, Group]:
        """Each group, under its number as a component."""
        return dict(enumerate(self.groups, start=len(self.edges) + len(self.failing)))

    @cached_property
    def node_causes(self) -> list[tuple[int, ...]]:
        """For each node, the components whose loss brings it down: its own, and its groups."""
        causes: list[tuple[int, ...]] = [()] * len(self.nodes)
        for node, number in self.node_components.items():
            causes[node] = (number,)
        for number, group in self.group_components.items():
            for node in group.nodes:
                causes[node] += (number,)
        return causes

    @cached_property
    def edge_causes(self) -> list[tuple[int, ...]]:
        """For each edge, the other components whose loss disables it."""
        causes = [self.node_causes[u] + self.node_causes[v] for u, v in self.ends]
        for number, group in self.group_components.items():
            for edge in group.edges:
                causes[edge] += (number,)
        return [each and tuple(dict.fromkeys(each)) for each in causes]

    @cached_property
    def own_groups(self) -> dict[int, set[int]]:
        """For each edge that is a member of some groups, their numbers as components."""
        found: dict[int, set[int]] = {}
        for number, group in self.group_components.items():
            for edge in group.edges:
                found.setdefault(edge, set()).add(number)
        return found

    @cached_property
    def edge_groups(self) -> list[tuple[int, ...]]:
        """For each edge, the groups that disable it, by their places in `groups`."""
        of_edges: dict[int, list[int]] = defaultdict(list)
        of_nodes: dict[int, list[int]] = defaultdict(list)
        for index, group in enumerate(self.groups):
            for members, found in ((group.edges, of_edges), (group.nodes, of_nodes)):
                for member in members:
                    found[member].append(index)
        return [
            tuple(dict.fromkeys((*of_edges[edge], *of_nodes[u], *of_nodes[v])))
            for edge, (u, v) in enumerate(self.ends)
        ]

    @cached_property
    def components(self) -> tuple[Component, ...]:
        """The components as users name them."""
        nodes = [self.nodes[node] for node in self.failing]
        for node in nodes:
            if self.has_edge(node):
                raise InputError(f"{quoted(node)} is both a node and an edge; rename the node")
        for name in self._group_indices:
            if self.has_edge(name) or self._node_numbers.get(name) in self.node_components:
                raise InputError(f"{quoted(name)} names a group and another component; rename it")
        return (*self.edges, *nodes, *self._group_indices)

    def component_number(self, component: object) -> int:
        if self.has_group(component):
            return len(self.edges) + len(self.failing) + self.group_index(component)
        if not self.has_node(component):
            return self.edge_number(component)
        if (node := self.node_number(component)) not in self.node_components:
            raise InputError(f"{self.describe_node(node)} cannot fail; give it a node_p")
        return self.node_components[node]

    def has_node(self, node: object) -> bool:
        return _is_key(node, self._node_numbers)

    def has_edge(self, edge: object) -> bool:
        return _is_key(edge, self._edges_by_spelling)

    def has_group(self, name: object) -> bool:
        return _is_key(name, self._group_indices)

    def group_index(self, name: object) -> int:
        if not self.has_group(name):
            raise InputError(f"the network has no group {quoted(name)}")
        return self._group_indices[name]

    def node_number(self, node: object) -> int:
        if not self.has_node(node):
            raise unknown_node(node, self.nodes)
        return self._node_numbers[node]

    def edge_number(self, edge: object) -> int:
        """The number of an edge, with or without a needless key; either way round if undirected."""
        try:
            matches = self._edges_by_spelling[tuple(edge) if isinstance(edge, list) else edge]
        except (KeyError, TypeError):
            raise InputError(f"the network has no edge {quoted(edge)}") from None
        if len(matches) > 1:
            raise InputError(
                f"{quoted(edge)} could be any of {len(matches)} parallel edges; "
                f"add the key, as in {quoted(self.edges[matches[0]])}"
            )
        return matches[0]

    def describe_edges(self, numbers: list[int]) -> str:
        """Name the first of some edges in a message."""
        others = f" and {len(numbers) - 1} more" if len(numbers) > 1 else ""
        return self.describe_edge(numbers[0]) + others

    def describe_edge(self, number: int) -> str:
        return f"edge {quoted(self.edges[number])}"

    def describe_node(self, number: int) -> str:
        return f"node {quoted(self.nodes[number])}"

    def describe_group(self, index: int) -> str:
        return f"group {quoted(self.groups[index].name)}"

    def label(self, number: int) -> str:
        """A component as a person reads it. The key appears only among parallel edges."""
        if number in self.group_components:
            return f"group {self.group_components[number].name}"
        if number >= len(self.edges):
            return f"node {self.nodes[self.failing[number - len(self.edges)]]}"
        u, v, *key = self.edges[number]
        suffix = f" [{key[0]}]" if len(self._edges_by_spelling[u, v]) > 1 else ""
        return f"{u} {'->' if self.directed else '--'} {v}{suffix}"

    @cached_property
    def _group_indices(self) -> dict[object, int]:
        return {group.name: index for index, group in enumerate(self.groups)}

    @cached_property
    def _node_numbers(self) -> dict[object, int]:
        return {node: number for number, node in enumerate(self.nodes)}

    @cached_property
    def _edges_by_spelling(self) -> dict[object, list[int]]:
        found: dict[object, list[int]] = {}
        for number, (u, v, *key) in enumerate(self.edges):
            backwards = set() if self.directed else {(v, u), (v, u, *key)}
            for spelling in {(u, v), (u, v, *key)} | backwards:
                found.setdefault(spelling, []).append(number)
        return found


def require_graph(graph: object) -> None:
    if not isinstance(graph, nx.Graph):
        raise InputError(
            f"expected a networkx graph, not {quoted(graph)}; read_network reads a file"
        )


def new_graph(*, directed: bool, multigraph: bool) -> Graph:
    if multigraph:
        return nx.MultiDiGraph() if directed else nx.MultiGraph()
    return nx.DiGraph() if directed else nx.Graph()


def unknown_node(name: object, nodes: Iterable[Node]) -> InputError:
    """The error for a name that is no node, with the nearest names."""
    spellings = {str(node).casefold(): node for node in nodes}
    nearest = difflib.get_close_matches(str(name).casefold(), spellings)
    hint = " or ".join(quoted(spellings[spelling]) for spelling in nearest)
    question = f"; did you mean {hint}?" if hint else ""
    return InputError(f"the network has no node {quoted(name)}{question}")


def is_unordered(things: object) -> bool:
    """Whether this is a set that iterates by hash, so differently in each process."""
    return isinstance(things, AbstractSet) and not isinstance(
        things, Mapping | MappingView | Reversible
    )


def _require_first_terminal(
    graph: Graph, terminals: object, count: int, criterion: Criterion
) -> None:
    """Where it matters which terminal is the source, the user must have chosen it."""
    if graph.is_directed():
        reason, network = "the network is directed", "a directed network"
    elif Shortcut.SYMMETRY not in criterion.shortcuts:
        reason, network = f"the network has {criterion}", f"a network with {criterion}"
    else:
        return
    if terminals is None:
        raise InputError(
            f"{reason}, so it needs a source; give sources, "
            "or terminals of which the first is the source"
        )
    if count > 1 and is_unordered(terminals):
        raise InputError(
            f"the first terminal of {network} is its source, and a set has no first; "
            "give the terminals as a list, or give sources"
        )


def _is_key(thing: object, mapping: Mapping[object, object]) -> bool:
    try:
        return thing in mapping
    except TypeError:  # it is not hashable
        return False


def _number_nodes(numbers: dict[Node, int], nodes: Iterable[Node], role: str) -> tuple[int, ...]:
    # A string would be taken apart into one-letter nodes.
    if isinstance(nodes, str | bytes) or not isinstance(nodes, Iterable):
        raise InputError(f"{role} must be a list of nodes, such as [{quoted(nodes)}]")
    found = []
    for node in nodes:
        try:
            found.append(numbers[node])
        except (KeyError, TypeError):
            raise unknown_node(node, numbers) from None
    if not found:
        raise InputError(f"the list of {role} is empty; name some, or leave it out")
    return tuple(sorted(found) if is_unordered(nodes) else dict.fromkeys(found))
