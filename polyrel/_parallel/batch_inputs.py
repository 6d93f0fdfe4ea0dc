"""The networks of a batch, one at a time, as a worker on any machine can take them."""

import os
from collections.abc import Iterable, Iterator
from typing import IO, Any, NamedTuple

import networkx as nx

from polyrel._errors import InputError, PolyrelError, quoted
from polyrel._io.formats.graph6 import is_graph6
from polyrel._io.text import Source, name_of, naming_errors, opened, read_rest, suffix_of
from polyrel._named_graphs import named_graph
from polyrel._problem.problem import Graph, is_unordered, new_graph

_STREAM_SUFFIXES = (".g6", ".s6", ".graph6", ".sparse6")
_LONGEST_LINE = 1 << 20
_LONGEST_NAME = 1000


class BatchInput(NamedTuple):
    """Its `content` is a line of graph6, a file's bytes, a graph, or why it cannot be had."""

    name: str
    content: str | bytes | Graph | PolyrelError


def networks(sources: Iterable[Source | Graph]) -> Iterator[BatchInput]:
    if isinstance(sources, str | os.PathLike | nx.Graph) or not isinstance(sources, Iterable):
        raise InputError(f"expected a list of files or graphs, such as [{quoted(sources)}]")
    for source in sorted(sources, key=str) if is_unordered(sources) else sources:
        if isinstance(source, nx.Graph):
            yield BatchInput(str(source.name), _snapshot(source))
        elif isinstance(source, str | os.PathLike) and os.path.isdir(source):
            with naming_errors(source):
                paths = [
                    entry.path
                    for entry in os.scandir(str(source))
                    if entry.is_file() and entry.name[0] != "."
                ]
            yield from networks(sorted(paths))
        else:
            name = name_of(source)
            try:
                yield from _from_one(source, name)
            except PolyrelError as error:
                yield BatchInput(name, error)


def _snapshot(graph: Graph) -> Graph:
    """A plain copy. A batch reads ahead, and the caller may change the graph in the meantime."""
    copy = new_graph(directed=graph.is_directed(), multigraph=graph.is_multigraph())
    copy.graph.update(graph.graph)
    copy.add_nodes_from(graph.nodes(data=True))
    edges: Iterable[Any] = (
        graph.edges(keys=True, data=True)
        if isinstance(graph, nx.MultiGraph)
        else graph.edges(data=True)
    )
    copy.add_edges_from(edges)
    return copy


def _from_one(source: Source, name: str) -> Iterator[BatchInput]:
    may_be_named = isinstance(source, str) and not os.path.exists(source)
    if may_be_named and (graph := named_graph(name)) is not None:
        yield BatchInput(name, graph)
        return
    with naming_errors(source), opened(source) as stream:
        first = stream.readline(_LONGEST_LINE)
        by_name = source == "-" or suffix_of(name) in _STREAM_SUFFIXES
        if by_name or (is_graph6(_text(first)) and suffix_of(name) not in (".csv", ".tsv")):
            yield from (
                BatchInput(line[:_LONGEST_NAME], line) for line in _lines(first, stream) if line
            )
        else:
            yield BatchInput(name, read_rest(stream, name, first))


def _lines(line: bytes, stream: IO[bytes]) -> Iterator[str]:
    while line:
        text = _text(line)
        while len(line) == _LONGEST_LINE and not line.endswith(b"\n"):
            text, line = text[:_LONGEST_NAME] + " ...", stream.readline(_LONGEST_LINE)
        yield text
        line = stream.readline(_LONGEST_LINE)


def _text(line: bytes) -> str:
    text = line.decode(errors="replace").lstrip("\ufeff").strip()
    return text.removeprefix(">>graph6<<").removeprefix(">>sparse6<<")
