"""graph6 and sparse6, the formats of nauty, read with networkx."""

import re
from typing import Any

import networkx as nx

from polyrel._errors import InputError
from polyrel._io.limits import MOST_EDGES, MOST_NODES, require_at_most
from polyrel._io.read_options import Options
from polyrel._io.records import EdgeRecord, NodeRecord, Records
from polyrel._problem.problem import Graph

_LINE = re.compile(r"(?:>>(?:graph|sparse)6<<)?(:?)([?-~]+)")
_BITS_PER_CHARACTER = 6


def is_graph6(line: str) -> bool:
    """Whether a line is sparse6, or graph6 of just the length that it should have."""
    match = _LINE.fullmatch(line.strip())
    if not match:
        return False
    nodes, rest = _size(match.group(2))
    pairs = nodes * (nodes - 1) // 2
    return nodes > 0 and (bool(match.group(1)) or rest == -(-pairs // _BITS_PER_CHARACTER))


def decode_graph6(line: str) -> Graph:
    if not (match := _LINE.fullmatch(line.strip())) or not is_graph6(line):
        raise InputError("this is not graph6 or sparse6")
    sparse, data = match.groups()
    require_at_most(_size(data)[0], MOST_NODES, "nodes")  # a few bytes can claim 2^36
    require_at_most(len(data), MOST_EDGES, "characters")
    read: Any = nx.from_sparse6_bytes if sparse else nx.from_graph6_bytes
    try:
        graph: Graph = read((sparse + data).encode())
    except (nx.NetworkXError, ValueError, IndexError) as error:
        raise InputError(f"bad sparse6: {error}") from None
    return graph


def recognises(text: str) -> bool:
    words = text.split(None, 2)[:2]
    return bool(words) and all(map(is_graph6, words)) and f" {words[-1]}" not in text


def parse(text: str, options: Options) -> Records:
    lines = text.split()
    if len(lines) != 1:
        raise InputError(f"it has {len(lines)} graphs; polyrel batch takes any number")
    graph = decode_graph6(lines[0])
    nodes = [NodeRecord(node, {}, 1) for node in graph]
    edges = [EdgeRecord(u, v, {}, 1) for u, v in graph.edges()]
    return Records(nodes, edges, format="sparse6" if ":" in text else "graph6")


def _size(data: str) -> tuple[int, int]:
    """The number of nodes, and how many characters follow it."""
    start, stop = (0, 1) if data[0] != "~" else (1, 4) if data[:2] != "~~" else (2, 8)
    nodes = 0
    for character in data[start:stop]:
        nodes = nodes << _BITS_PER_CHARACTER | ord(character) - ord("?")
    return nodes if len(data) >= stop else 0, len(data) - stop
