"""Lists that come beside a network: of its probabilities, or of its terminals."""

import re

from polyrel._errors import InputError
from polyrel._io.node_finder import NodeFinder
from polyrel._io.quantities.numerals import with_point
from polyrel._io.read_options import Options
from polyrel._io.records import Records, on_line
from polyrel._io.text import Source, naming_errors, read_text
from polyrel._problem.problem import Graph, Node
from polyrel._problem.values import probability

LISTED = "--p-file"  # among the cells that are added to a link


def apply_p_file(records: Records, path: Source, options: Options) -> None:
    """One probability for each edge, in the order of the network's file."""
    with naming_errors(path):
        words = _words(read_text(path, options.encoding))
        if len(words) != len(records.edges):
            raise InputError(f"it has {len(words)} probabilities, for {len(records.edges)} edges")
        for place, (edge, (word, line)) in enumerate(zip(records.edges, words, strict=True)):
            with on_line(line):
                p = probability(with_point(word) + "%" * bool(options.percent))
            edge.attributes["p"] = p
            records.edges[place] = edge._replace(added={**edge.added, LISTED: p})


def read_terminals(path: Source, graph: Graph, encoding: str | None) -> list[Node]:
    """Names between spaces or line ends. A name with spaces has a line to itself, or quotes."""
    with naming_errors(path):
        text = read_text(path, encoding)
        lines = (
            f'"{line.strip()}"' if line.strip() in graph else line for line in text.split("\n")
        )
        find_node = NodeFinder(graph.nodes)
        nodes = [find_node(word) for word, _ in _words("\n".join(lines))]
        if not nodes:
            raise InputError("it names no terminal")
        return nodes


def _words(text: str) -> list[tuple[str, int]]:
    return [
        (in_quotes or bare, number)
        for number, line in enumerate(text.split("\n"), start=1)
        for in_quotes, bare in re.findall(r'"([^"]+)"|(#.*|\S+)', line)
        if not bare.startswith("#")
    ]
