"""What was read, and what about it is likely to be a mistake."""

import re
import unicodedata
from collections.abc import Collection, Hashable, Iterable, Iterator
from itertools import chain, islice

import networkx as nx

from polyrel._errors import counted, quoted
from polyrel._io.read_options import Options, flag
from polyrel._io.records import EdgeRecord, Records, line_error
from polyrel._io.tables.headings import is_id
from polyrel._problem.problem import Graph
from polyrel._problem.truths import stated_truth

_MOST_PAIRS_NAMED = 5
_FEWEST_OF_MOST = 3
_OF_A_NODE = {"p", "source", "demand", "customers"}
_MISSING = ("NA", "N/A", "n/a", "nan", "NaN", "NULL", "null", "None", "<NA>")


def summary(records: Records, graph: Graph) -> str:
    ends = list(map(records.ends_of, records.edges))
    loops = sum(edge.source == edge.target for edge in records.edges)
    sizes = [
        counted(len(graph), "node"),
        counted(len(ends), "arc" if graph.is_directed() else "link"),
        f"{len(ends) - len(set(ends))} parallel",
        *([counted(loops, "loop")] if loops else []),
    ]
    return "; ".join([f"{records.format}: {', '.join(sizes)}", *records.notes])


def drop_stranded(records: Records, graph: Graph, failing: Collection[str]) -> None:
    """In a table a node is the end of a link, so it goes with its last, unless more is known.

    The headings under `failing` are those of the nodes' failure data.
    """
    if not (records.only_edges and records.left_out):
        return
    known = {*_OF_A_NODE, *failing}
    stranded = [node for node in nx.isolates(graph) if known.isdisjoint(graph.nodes[node])]
    graph.remove_nodes_from(stranded)
    if stranded:
        records.warnings.append(
            f"{quoted(stranded)} had only links that are out of service, and so "
            f"{'is' if len(stranded) == 1 else 'are'} left out too"
        )


def doubts(records: Records, graph: Graph) -> Iterator[str]:
    if not graph.is_directed() and (share := _listed_both_ways(records)):
        yield (
            f"{share} listed in both directions, and so counts as two parallel links; "
            "give --undirected to make each pair one link, or --directed"
        )
    if not graph.is_directed() and _says_directed(records.edges):
        yield "a column says that links are directed, and is not heeded without --directed"
    yield from alike_names(graph, "nodes")
    if records.only_edges:
        yield from _strays(records, graph)


def idle_options(records: Records, options: Options) -> Iterator[str]:
    """About those for tables and matrices, given for a file that is neither."""
    is_matrix = "atrix" in records.format
    idle = [] if is_matrix else options.given("matrix_values")
    if not (records.only_edges or records.header or is_matrix or "JSON" in records.format):
        idle += options.given("no_header", "source_column")
    for keyword in idle:
        yield f"{flag(keyword)} plays no part in reading {records.format}"


def _listed_both_ways(records: Records) -> str | None:
    if records.lists_both_ways():
        return "every link is"
    arcs = {edge[:2] for edge in records.edges if edge.source != edge.target}
    twice = sum((v, u) in arcs for u, v in arcs) // 2
    links = len(arcs) - twice
    most = twice >= _FEWEST_OF_MOST and 2 * twice > links
    if most:
        return f"each of {twice} links in {links} is"
    # Links that lie side by side have ids, as a rule, or are listed the same way round.
    plain_rows = records.only_edges and not any(map(is_id, records.header))
    edges = [edge[:2] for edge in records.edges if edge.source != edge.target]
    if twice and plain_rows and len(arcs) == len(edges):
        pair = next((u, v) for u, v in edges if (v, u) in arcs)
        return f"the pair {quoted(pair)}{f', like {twice - 1} more,' * (twice > 1)} is"
    return None


def _says_directed(edges: list[EdgeRecord]) -> bool:
    for key in set(chain.from_iterable(edge.attributes for edge in edges)):
        if (name := key.lower()) in ("type", "directed"):
            cells = {str(edge.attributes.get(key)).lower() for edge in edges}
            if "directed" in cells if name == "type" else any(map(stated_truth, cells)):
                return True
    return False


def _strays(records: Records, graph: Graph) -> Iterator[str]:
    """A total, a footnote or a comment looks like a link to nowhere."""
    lines = {node.id: node.line for node in records.nodes}
    for node in islice((node for node in graph if " # " in str(node)), _MOST_PAIRS_NAMED):
        yield str(line_error(lines[node], f"{quoted(node)} is read as a name, comment and all"))
    for node in (node for node in _MISSING if node in graph):
        yield str(
            line_error(lines[node], f"{quoted(node)} is read as a node, not as a missing one")
        )
    pieces = sorted(nx.connected_components(graph.to_undirected(as_view=True)), key=len)
    if len(pieces) > 1:
        stray = min(pieces[0], key=lambda node: (lines[node], str(node)))
        message = f"{quoted(stray)} is in the smallest of {len(pieces)} pieces that no link joins"
        yield str(line_error(lines[stray], message))


def alike_names(names: Iterable[Hashable], things: str) -> Iterator[str]:
    first_spellings: dict[str, Hashable] = {}
    alike = [
        (first, node)
        for node in names
        if (first := first_spellings.setdefault(_essence(node), node)) != node
    ]
    for first, second in alike[:_MOST_PAIRS_NAMED]:
        yield f"{quoted(first)} and {quoted(second)} are two {things}, though their names are alike"


def _essence(node: Hashable) -> str:
    """A name without its case, spacing and quotes, or the zeros that Excel adds or drops."""
    name = unicodedata.normalize("NFKC", str(node)).casefold()
    name = re.sub(
        r"""[\s_'"]""", "", re.sub(r"(?<=\d)[\s_]+(?=\d)", "\0", name)
    )  # 1_11 is not 11_1
    number = re.fullmatch(r"(\d+)(?:[.,]0+)?", name)
    return number.group(1).lstrip("0") if number else name
