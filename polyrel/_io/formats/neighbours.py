"""From each node's list of neighbours to edges."""

from collections.abc import Mapping, Sequence

from polyrel._io.limits import MOST_EDGES, require_at_most
from polyrel._io.records import EdgeRecord, NodeRecord, Records, Row
from polyrel._runtime.budget import Budget

_BYTES_PER_ENTRY = 700


def is_symmetric(lists: Mapping[str, Sequence[str]]) -> bool:
    """Whether each node is once among the neighbours of its neighbours, and never its own."""
    if not all(other in lists and other != node for node in lists for other in lists[node]):
        return False
    arcs = {(node, other) for node in lists for other in lists[node]}
    return len(arcs) == sum(map(len, lists.values())) and all((v, u) in arcs for u, v in arcs)


def read_neighbours(rows: list[Row], directed: bool) -> Records:
    """Each row is a node and its neighbours. A link that both its ends list is one link."""
    entries = sum(len(row.cells) - 1 for row in rows)
    require_at_most(entries, 2 * MOST_EDGES, "neighbours")
    Budget().require((entries + len(rows)) * _BYTES_PER_ENTRY, "its graph")
    lines = {row.cells[0]: row.line for row in rows}
    lines |= {node: row.line for row in rows for node in row.cells if node not in lines}
    nodes = [NodeRecord(node, {"label": node}, line) for node, line in lines.items()]
    edges = [EdgeRecord(cells[0], other, {}, line) for cells, line in rows for other in cells[1:]]
    records = Records(nodes, edges, directed=directed)
    if not directed:
        symmetric = records.lists_both_ways()
        records.merge_opposite_arcs()
        if not symmetric and len(records.edges) < len(edges):
            records.warnings.append(
                "some links are listed at both their ends, and others at one; "
                "if they are one-way, give --directed"
            )
    return records
