"""A network with every candidate as a link of its own, and users' arguments restated for it.

An argument may name a candidate by its ends, if no link of the network has them. What has the
wrong shape is passed on as it is, to be refused where it is read.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import networkx as nx

from polyrel._design.candidates import Candidate
from polyrel._errors import InputError, quoted
from polyrel._problem.probabilities import ByComponent
from polyrel._problem.problem import Edge, Graph, Problem, new_graph


class Prospect:
    """`graph` is a multigraph, and `new` has each candidate under its edge there."""

    def __init__(self, old: Graph, candidates: Sequence[Candidate]) -> None:
        self._old = Problem.from_graph(old, None, sources=old)
        self._attributes = {keyed(edge): old.edges[edge] for edge in self._old.edges}
        self.new: dict[Edge, Candidate] = {
            (each.u, each.v, f"candidate {n}"): each for n, each in enumerate(candidates)
        }
        self._by_ends: dict[Hashable, list[Edge]] = defaultdict(list)
        for edge in self.new:
            self._by_ends[self._ends(edge)].append(edge)
        self.graph = new_graph(directed=old.is_directed(), multigraph=True)
        self.graph.add_nodes_from(old.nodes(data=True))
        for edge in [*self._attributes, *self.new]:
            self.graph.add_edge(*edge)
        nx.set_edge_attributes(self.graph, {e: each.attributes for e, each in self.new.items()})

    def by_link(self, name: str, given: ByComponent, default: object = None) -> dict[Edge, Any]:
        """The argument or attribute `name`, for each link that has a value.

        A candidate's own comes first, then its twin's, the arguments, and the replaced link's.
        """
        found: dict[Edge, Any] = {}
        if given is None:
            found = {edge: own.get(name) for edge, own in self._attributes.items()}
        elif isinstance(given, Mapping):
            for stated, value in given.items():
                for edge in self._links(stated):
                    if found.setdefault(edge, value) != value:
                        raise InputError(f"edge {quoted(stated)} is given its {name} twice")
        else:
            found = dict.fromkeys([*self._attributes, *self.new], given)
        for edge, each in self.new.items():
            twin, old = (link and found.get(keyed(link)) for link in (each.twin_of, each.replaces))
            values = each.attributes.get(name), twin, found.get(edge), default, old
            found[edge] = next((value for value in values if value is not None), None)
        return {edge: value for edge, value in found.items() if value is not None}

    def groups(self, groups: Any) -> Any:
        """A link that takes another's place, between the same ends, shares its risks."""
        if groups is not None and not isinstance(groups, Mapping):
            return groups
        found = dict(groups or {})
        joining, heirs = defaultdict(list), defaultdict(list)
        for edge, each in self.new.items():
            names = each.attributes.get("groups", ())
            for name in names if isinstance(names, list | tuple | set | frozenset) else [names]:
                if not isinstance(name, Hashable) or name not in found:
                    raise InputError(f"{edge[2]}: the network has no group {quoted(name)}")
                joining[name].append(edge)
            if each.replaces and self.lies_along(each, each.replaces):
                heirs[keyed(each.replaces)].append(edge)
        for name, stated in found.items():
            if isinstance(stated, tuple | list) and stated and _is_list(stated[0]):
                members: list[Any] = joining[name]
                try:
                    for member in stated[0]:
                        if self._old.has_node(member) or not isinstance(member, tuple | list):
                            members.append(member)
                        else:
                            members += [
                                e for own in self._links(member) for e in (own, *heirs[own])
                            ]
                except InputError as error:
                    raise InputError(f"group {quoted(name)}: {error}") from None
                found[name] = (members, *stated[1:])
        return found

    def devices(self, devices: Any) -> Any:
        """A twin, or a link that takes another's place, has its devices unless it is given any."""
        if not _is_list(devices):
            return devices
        found: dict[Edge, list[Any]] = defaultdict(list)
        for stated in devices:
            if not isinstance(stated, tuple | list) or len(stated) != 3:
                return [stated]
            try:
                for edge in self._links(stated[0]):
                    found[edge].append(stated[1:])
            except InputError as error:
                raise InputError(f"device {quoted(stated)}: {error}") from None
        for edge, each in self.new.items():
            own, like = each.attributes.get("devices"), each.twin_of or each.replaces
            if isinstance(own, str):
                own = [(each.u, own), (each.v, own)]
            if not (own is None or (isinstance(own, list | tuple) and all(map(_is_list, own)))):
                raise InputError(f"{edge[2]}: its devices are a kind, or a list of (node, kind)")
            if own is None and edge not in found and like and self.lies_along(each, like):
                own = found[keyed(like)]
            found[edge] += own or ()
        return [(edge, *device) for edge, own in found.items() for device in own]

    def lies_along(self, candidate: Candidate, link: Edge) -> bool:
        return self._ends(candidate) == self._ends(link)

    def _links(self, stated: Any) -> list[Edge]:
        """The link of the network that has this name, or else the candidates that do."""
        if isinstance(stated, tuple | list) and len(stated) == 2:
            known = all(map(self._old.has_node, stated)) and not self._old.has_edge(tuple(stated))
            if known and (found := self._by_ends.get(self._ends(stated))):
                return found
        return [keyed(self._old.edges[self._old.edge_number(stated)])]

    def _ends(self, edge: Sequence[Any]) -> Hashable:
        return tuple(edge[:2]) if self._old.directed else frozenset(edge[:2])


def keyed(edge: Edge) -> Edge:
    """As a multigraph has it."""
    return (*edge, 0)[:3]


def _is_list(thing: object) -> bool:
    return isinstance(thing, Iterable) and not isinstance(thing, str | bytes)
