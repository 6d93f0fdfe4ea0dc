"""The options that take links out of a network, or add some, without a change to its file."""

from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx

from polyrel._cli.flags.request import Request
from polyrel._cli.group_flags import StatedGroups
from polyrel._cli.mean_time_flags import typed_time
from polyrel._errors import InputError, quoted
from polyrel._io.link_names import LinkNames
from polyrel._io.records import Attributes, EdgeRecord
from polyrel._io.tables.attribute_columns import Table
from polyrel._io.tables.new_links import NewLinks
from polyrel._problem.coordinates import Atlas
from polyrel._problem.problem import Edge, Graph, Node, Problem
from polyrel._problem.repairs import share_up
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
    request: Request, graph: Graph, groups: StatedGroups
) -> tuple[Request, Graph, Changes]:
    """The groups lose the links that go. A link with its own probability keeps it, despite -p."""
    if not (request.without_links or request.with_links):
        return request, graph, Changes()
    names, problem = LinkNames(graph), Problem.from_graph(graph, None, sources=graph)
    gone: dict[Edge, str] = {}
    for word in request.without_links:
        try:
            gone |= {edge: problem.label(problem.edge_number(edge)) for edge in names.links(word)}
        except InputError as error:
            raise InputError(f"--without-link {quoted(word)}: {error}") from None
    new = [_new_link(names, word) for word in request.with_links]
    graph.remove_edges_from(gone)
    for group in groups.values():
        group.members[:] = [member for member in group.members if member not in gone]
    if new and not graph.is_multigraph():
        graph = nx.MultiDiGraph(graph) if graph.is_directed() else nx.MultiGraph(graph)
    usual = typed_failure_data(request, graph, [(u, v) for u, v, _ in new])
    if (p := request.probabilities.p) is not None and any(own for *_, own in new):
        nx.set_edge_attributes(graph, p, "p")
        usual = [{"p": p}] * len(new)
        request = request._replace(probabilities=request.probabilities._replace(p=None))
    for (u, v, own), typed in zip(new, usual, strict=True):
        edge: Edge = u, v, _unused_key(graph, u, v, gone)
        graph.add_edge(*edge, **own or typed)
    mark = "->" if graph.is_directed() else "--"
    return request, graph, Changes(list(gone.values()), [f"{u} {mark} {v}" for u, v, _ in new])


def typed_failure_data(
    request: Request, graph: Graph, pairs: Sequence[tuple[Node, Node]]
) -> list[Attributes]:
    """What the options say of a new link between each pair of nodes."""
    links = [EdgeRecord(u, v, {}, f"the link from {quoted(u)} to {quoted(v)}") for u, v in pairs]
    found = NewLinks(links, Table(links, (), True), Atlas.of(graph), request.reading).found
    return [with_typed_times(request, own) for own in found]


def with_typed_times(request: Request, own: Attributes) -> Attributes:
    """A new link's failure data, with what it lacks from --mtbf and --mttr."""
    if "p" in own:
        return own
    typed = {key: text for key in ("mtbf", "mttr") if (text := getattr(request.times, key))}
    found = {key: typed_time(text, f"--{key}") for key, text in typed.items()} | own
    if "mtbf" in found and "mttr" in found:
        found["p"] = share_up(found["mtbf"], found["mttr"], "a new link")
    return found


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
