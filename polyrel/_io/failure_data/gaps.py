"""What to tell a user about components that lack failure data. Each remedy here has a test."""

from collections.abc import Hashable, Mapping, Sequence

from polyrel._errors import counted, quoted
from polyrel._io.failure_data.layers import Layer
from polyrel._io.records import Attributes, Place, Record, line_error
from polyrel._problem.problem import Graph, Problem
from polyrel._problem.repairs import is_perfect

_WAYS = {
    "MTBF": "--mtbf 2years, or with --failure-rate, --mtbf-column or --rate-column",
    "MTTR": "--mttr 12h, or with --mttr-column",
    "MTBF and MTTR": "--mtbf 2years and --mttr 12h, or with --failure-rate, --mtbf-column or "
    "--rate-column and --mttr-column",
}


def no_mean_times(which: str) -> str:
    verb, them = ("are", "them") if " and " in which else ("is", "it")
    fault = f"no mean times for the links: their {which} {verb} missing"
    return f"{fault}; give {them}, as in {_WAYS[which]}"


def no_repair_time(record: Record, kind: str, layers: Sequence[Layer]) -> str:
    if kind != "link":
        return f"no mean time to repair for {kind} {quoted(record[0])}; give --{kind}-mttr"
    if not (columns := [layer.name for layer in layers if layer.measure]):
        return no_mean_times("MTTR")
    message = (
        f"{' and '.join(columns)}: an empty cell is not a number, so the link has no repair time; "
        "give it one in a column repair time of --link-table, or give --mttr for every link"
    )
    return str(line_error(record.line, message))


def no_data(graph: Graph, lines: Mapping[Hashable, Place], by_length: bool, timed: bool) -> str:
    """Empty if every link has what is needed, or if none has and no rate was to give them it."""
    links = [own for *_, own in graph.edges(data=True)]
    stated = [_has_times(own) or is_perfect(own) if timed else "p" in own for own in links]
    if all(stated) or not (any(stated) or by_length):
        return ""
    edge = Problem.from_graph(graph, None, sources=graph).edges[stated.index(False)]
    own, others = graph.edges[edge], stated.count(False) - 1
    name = f"edge {quoted(edge)}"
    if "id" in own:
        name = f"the {own.get('kind', 'link')} {quoted(own['id'])}"
    fault = f"no {'mean times' if timed else 'probability'} for {name}"
    if by_length and "p" not in own:
        fault = f"{name} has no length, so the rate gives it no probability"
    key = "kind" if "kind" in own else "id" if "id" in own else "from, to"
    data = (
        ", failure rate per piece and repair time"
        if by_length or any(map(_has_times, links))
        else " and p"
    )
    default = "--default-p 1 if it never fails" if timed else "--default-p (1 if it never fails)"
    fault += f" (nor {counted(others, 'other')})" * bool(others)
    message = f"{fault}; give {default}, or give --link-table with the columns {key}{data}"
    line = lines.get(frozenset(edge[:2]))
    return str(line_error(line, message)) if line else message


def _has_times(attributes: Attributes) -> bool:
    return not isinstance(attributes.get("mtbf"), str | None)
