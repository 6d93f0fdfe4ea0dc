"""yEd calls every graph directed. What the drawing means is in its arrowheads."""

from polyrel._io.read_options import Options
from polyrel._io.records import Records

Heads = tuple[bool, bool]  # whether there is one at the source, and at the target


def heed_arrowheads(records: Records, heads: list[Heads], options: Options) -> None:
    """A line with none, or with two, is a link. The `heads` are those of each edge."""
    if not (records.directed and heads) or options.undirected:
        return
    records.edges = [
        edge._replace(source=edge.target, target=edge.source) if own == (True, False) else edge
        for edge, own in zip(records.edges, heads, strict=True)
    ]
    lines = sum(at_source == at_target for at_source, at_target in heads)
    if options.directed or not lines:
        return
    if lines == len(heads):
        records.directed = False
        records.notes.append("undirected, since no line has just one arrowhead")
    else:
        records.warnings.append(
            f"{lines} of its {len(heads)} lines have no arrowhead, or two, but all are read as "
            "arcs; for links, give --undirected, or draw an arrow each way"
        )
