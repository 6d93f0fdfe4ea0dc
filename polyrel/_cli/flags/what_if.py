"""The options that take links out of a network, or add some, without a change to its file."""

from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx

from polyrel._cli.flags.request import Request
from polyrel._errors import InputError, quoted
from polyrel._io.failure_data.record import FailureRecord
from polyrel._io.link_names import LinkNames
from polyrel._io.records import Attributes, EdgeRecord
from polyrel._io.table_kinds.groups import StatedGroups
from polyrel._problem.problem import Edge, Graph, Node
from polyrel._problem.values import probability


class Changes(NamedTuple):
    """The links that are taken out and added, as a person reads them."""

    without: Sequence[str] = ()
    added: Sequence[str] = ()

    def in_heading(self) -> str:
        parts = (("Without", self.without), ("With", self.added))
        return "".join(f". {word} {'; '.join(links)}" for word, links in parts if links)

    def described(self) -> dict[str, object]:
        parts = (("without_links", self.without), ("with_links", self.added))
        return {key: links for key, links in parts if links}


def apply_what_if(
    request: Request, graph: Graph, groups: StatedGroups, failures: FailureRecord
) -> tuple[Graph, Changes]:
    """The groups lose the links that go."""
    if not (request.without_links or request.with_links):
        return graph, Changes()
    names = LinkNames(graph)
    gone: dict[Edge, str] = {}
    for word in request.without_links:
        try:
            gone |= {edge: names.label(edge) for edge in names.links(word)}
        except InputError as error:
            raise InputError(f"--without-link {quoted(word)}: {error}") from None
    new = [_new_link(names, word) for word in request.with_links]
    graph.remove_edges_from(gone)
    for group in groups.values():
        group.members[:] = [member for member in group.members if member not in gone]
    if new and not graph.is_multigraph():
        graph = nx.MultiDiGraph(graph) if graph.is_directed() else nx.MultiGraph(graph)
    give_failure_data(new, failures)
    for u, v, own in new:
        edge: Edge = u, v, _unused_key(graph, u, v, gone)
        graph.add_edge(*edge, **own)
    mark = "->" if graph.is_directed() else "--"
    return graph, Changes(list(gone.values()), [f"{u} {mark} {v}" for u, v, _ in new])


def give_failure_data(
    links: Sequence[tuple[Node, Node, Attributes]], failures: FailureRecord
) -> None:
    """To new links that no table lists."""
    places = (f"the link from {quoted(u)} to {quoted(v)}" for u, v, _ in links)
    failures.give_new_links(
        [EdgeRecord(*link, place) for link, place in zip(links, places, strict=True)]
    )


def _new_link(names: LinkNames, word: str) -> tuple[Node, Node, Attributes]:
    try:
        ends, valued, value = word.rpartition("=")
        if not valued:
            return *names.ends(word), {}
        return *names.ends(ends), {"p": probability(value)}
    except InputError as error:
        raise InputError(f"--with-link {quoted(word)}: {error}") from None


def _unused_key(graph: Graph, u: Node, v: Node, gone: dict[Edge, str]) -> int:
    """Nor that of a link that has gone, which other tables may still name."""
    keys = [edge[2] for edge in gone if {u, v} == set(edge[:2]) and len(edge) > 2]
    return 1 + max([*keys, *graph[u].get(v, ())], default=-1)
