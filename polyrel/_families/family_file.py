"""A family's definition in TOML."""

import os
import tomllib
from typing import Any

import networkx as nx

from polyrel._errors import InputError, quoted
from polyrel._families.family import Family
from polyrel._io.text import naming_errors, read_text
from polyrel._problem.problem import Graph

_GRAPHS = ("cell", "first", "last")
_KEYS = (*_GRAPHS, "left", "right", "ring", "ends", "offset")


def read_family(path: str | os.PathLike[str]) -> Family:
    """Read a TOML file whose keys are the arguments of `polyrel.families.Family`.

    A graph is a list of edges, each with two nodes and perhaps a class.

    >>> read_family("examples/diamonds.toml").classes
    ('side', 'brace')
    """
    with naming_errors(path):
        try:
            fields = tomllib.loads(read_text(path))
        except (ValueError, RecursionError) as error:
            raise InputError(f"bad TOML: {error}") from None
        for key in (key for key in fields if key not in _KEYS):
            raise InputError(f"unknown key {quoted(key)}; use {', '.join(_KEYS)}")
        for key in ("cell", "left", "right"):
            if key not in fields:
                raise InputError(f"the key {key} is missing")
        graphs = {key: _graph(key, fields[key]) for key in _GRAPHS if key in fields}
        if isinstance(fields["left"], list) and isinstance(fields["right"], list):
            shared = [port for port in fields["left"] if _is_name(port) and port in fields["right"]]
            graphs["cell"].add_nodes_from(shared)  # a port may pass through a cell untouched
        fields.update(graphs)
        return Family(**fields)


def _graph(key: str, edges: Any) -> Graph:
    graph: Graph = nx.MultiGraph()
    for edge in edges if isinstance(edges, list) else [edges]:
        if not (isinstance(edge, list) and len(edge) in (2, 3) and all(map(_is_name, edge))):
            raise InputError(f'{key}: an edge is like ["a", "b", "class"], not {quoted(edge)}')
        graph.add_edges_from([(edge[0], edge[1], {"class": edge[2]} if edge[2:] else {})])
    return graph


def _is_name(value: object) -> bool:
    return isinstance(value, str | int)
