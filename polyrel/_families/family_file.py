"""A family's definition in TOML."""

import os
import tomllib
from typing import Any

from polyrel._errors import InputError, quoted
from polyrel._families.family import Family
from polyrel._families.self_similar import SelfSimilar
from polyrel._io.text import naming_errors, read_text
from polyrel._problem.problem import Graph, new_graph

_GRAPHS = ("cell", "first", "last", "base", "links")
_SHARED = ("directed", "node_classes")
_CHAIN = ("cell", "left", "right", "first", "last", "ring", "ends", "offset")  # three are needed
_SELF_SIMILAR = ("base", "ports", "copies", "links", "last")


def read_family(path: str | os.PathLike[str]) -> Family | SelfSimilar:
    """Read a TOML file whose keys are the arguments of `Family`, or those of `SelfSimilar`.

    A graph is a list of edges, each with two nodes and perhaps a class. With ``directed = true``
    they are arcs. The table ``node_classes`` lists the nodes of each class.

    >>> read_family("examples/diamonds.toml").classes
    ('side', 'brace')
    """
    with naming_errors(path):
        try:
            fields = tomllib.loads(read_text(path))
        except (ValueError, RecursionError) as error:
            raise InputError(f"bad TOML: {error}") from None
        keys = _SELF_SIMILAR if fields.keys() & _SELF_SIMILAR[:3] else _CHAIN
        for key in (key for key in fields if key not in (*keys, *_SHARED)):
            raise InputError(f"unknown key {quoted(key)}; use {', '.join(keys + _SHARED)}")
        for key in (key for key in keys[:3] if key not in fields):
            raise InputError(f"the key {key} is missing")
        if not isinstance(directed := fields.pop("directed", False), bool):
            raise InputError(f"directed must be true or false, not {quoted(directed)}")
        graphs = {key: _graph(key, fields[key], directed) for key in _GRAPHS if key in fields}
        if keys is _CHAIN:  # a port may pass through a cell untouched
            shared = set(_names(fields["right"])).__contains__
            graphs["cell"].add_nodes_from(filter(shared, _names(fields["left"])))
        else:
            graphs["base"].add_nodes_from(_names(fields["ports"]))
            copies = fields["copies"] if isinstance(fields["copies"], list) else []
            placed = [
                node
                for copy in copies
                for node in _names([*copy] if isinstance(copy, str) else copy)
            ]
            graphs.setdefault("links", _graph("links", [], directed)).add_nodes_from(placed)
        _classify(fields.pop("node_classes", {}), list(graphs.values()))
        fields.update(graphs)
        return (Family if keys is _CHAIN else SelfSimilar)(**fields)


def _graph(key: str, edges: Any, directed: bool) -> Graph:
    graph = new_graph(directed=directed, multigraph=True)
    for edge in edges if isinstance(edges, list) else [edges]:
        if not (isinstance(edge, list) and len(edge) in (2, 3) and _names(edge) == edge):
            raise InputError(f'{key}: an edge is like ["a", "b", "class"], not {quoted(edge)}')
        graph.add_edges_from([(edge[0], edge[1], {"class": edge[2]} if edge[2:] else {})])
    return graph


def _classify(classes: object, graphs: list[Graph]) -> None:
    if not (isinstance(classes, dict) and all(_names(own) == own for own in classes.values())):
        raise InputError(f'node_classes is like {{hub = ["a", "b"]}}, not {quoted(classes)}')
    for kind, nodes in classes.items():
        for node in nodes:
            if not (owners := [graph.nodes[node] for graph in graphs if node in graph]):
                raise InputError(f"node_classes: the family has no node {quoted(node)}")
            if any(own.setdefault("class", kind) != kind for own in owners):
                raise InputError(f"node_classes: {quoted(node)} is in two classes")


def _names(values: object) -> list[Any]:
    """Those of a list that can name a node."""
    listed = values if isinstance(values, list) else []
    return [value for value in listed if isinstance(value, str | int)]
