"""A diagram as JSON and one array. Kernels check no bounds, so every arc is checked here."""

from dataclasses import replace
from decimal import Decimal
from numbers import Integral
from typing import Any

import numpy as np
from gmpy2 import mpq

from polyrel._criteria.catalogue import KEYWORDS
from polyrel._diagram.obdd import FALSE, Obdd
from polyrel._errors import InputError, quoted
from polyrel._expansions.expansion_methods import Effort
from polyrel._ordering.plan import make_plan
from polyrel._polynomial.display import write_number
from polyrel._problem.criteria import read_criterion
from polyrel._problem.problem import Group, Problem
from polyrel._problem.values import exact_value, probability
from polyrel._solving.built import BuiltDiagram
from polyrel._solving.methods import DIAGRAM_METHODS
from polyrel._solving.settings import Settings

_ARC = np.dtype("<i4")


def format_version(problem: Problem) -> int:
    """The lowest that serves, for older releases: 2 adds `fed_by` and groups, and 3 a criterion.

    4 adds perfect links. An older release would take them for links that cannot matter.
    """
    if problem.perfect:
        return 4
    if len(problem.keywords) > 1:
        return 3
    return 2 if problem.groups or problem.fed_by != "one" else 1


def pack_diagram(built: BuiltDiagram) -> tuple[dict[str, Any], bytes]:
    problem, diagram = built.problem, built.reduced()
    fields = {
        "nodes": list(map(_packed_name, problem.nodes)),
        "edges": [
            [*ends, *map(_packed_name, edge[2:])]
            for ends, edge in zip(problem.ends, problem.edges, strict=True)
        ],
        "directed": problem.directed,
        "terminals": problem.terminals,
        "sources": problem.sources,
        "failing": problem.failing,
        "p": list(map(_packed_probability, problem.stated_probabilities)),
        "node_p": list(map(_packed_probability, problem.stated_node_probabilities)),
        "method": built.method,
        "effort": built.effort,
        "largest_frontier": built.plan.largest_frontier,
        "order": diagram.order,
        "rows": list(map(len, diagram.levels)),
        "root": diagram.root,
    }
    if problem.shares_p:
        fields["shares_p"] = True
    if problem.perfect:
        fields |= {"perfect": sorted(problem.perfect), "edge_order": built.plan.order}
    if format_version(problem) >= 3:
        fields["criterion"] = problem.keywords
    elif format_version(problem) == 2:
        fields["fed_by"] = problem.fed_by
    if format_version(problem) > 1:
        fields["groups"] = [
            [_packed_name(name), edges, nodes, _packed_probability(p)]
            for name, edges, nodes, p in problem.groups
        ]
    return fields, b"".join(level.astype(_ARC).tobytes() for level in diagram.levels)


def unpack_diagram(fields: Any, arrays: bytes, memory_limit: int | str | None) -> BuiltDiagram:
    """Raises `ValueError` or the like, if these are not what `pack_diagram` gives."""
    problem = _problem(fields)
    diagram = _obdd(fields, arrays, problem.component_count)
    _require(set(diagram.order[problem.variable_count :]) == problem.perfect)
    _require(all(len(level) <= 2 for level in diagram.levels[problem.variable_count :]))
    edges = fields.get("edge_order", [n for n in diagram.order if n < len(problem.edges)])
    _require(sorted(edges) == list(range(len(problem.edges))))
    plan = make_plan(problem, [problem.edges[number] for number in edges])
    plan = replace(plan, largest_frontier=int(fields["largest_frontier"]))
    _require(fields["method"] in DIAGRAM_METHODS)
    effort = fields["effort"] and Effort(*map(int, fields["effort"]))
    return BuiltDiagram(
        problem, Settings(fields["method"], plan, memory_limit), built=(diagram, effort)
    )


def _problem(fields: Any) -> Problem:
    nodes = tuple(map(_name, fields["nodes"]))

    def numbers(listed: Any, limit: int = len(nodes)) -> tuple[int, ...]:
        _require(all(type(number) is int and 0 <= number < limit for number in listed))
        return tuple(listed)

    ends = [numbers(edge[:2]) for edge in fields["edges"]]
    groups = tuple(
        Group(_name(name), numbers(own_edges, len(ends)), numbers(own_nodes), probability(p))
        for name, own_edges, own_nodes, p in fields.get("groups", ())
    )
    keywords = fields.get("criterion", {"fed_by": fields.get("fed_by", "one")})
    if unknown := sorted(keywords.keys() - {"fed_by", *KEYWORDS}):
        raise InputError(f"this release has no criterion {quoted(unknown[0])}; upgrade polyrel")
    try:
        fed_by, criterion = read_criterion(keywords)
    except InputError:
        raise ValueError from None
    problem = Problem(
        nodes,
        tuple((nodes[u], nodes[v], *map(_name, key)) for u, v, *key in fields["edges"]),
        tuple((u, v) for u, v in ends),
        bool(fields["directed"]),
        numbers(fields["terminals"]),
        numbers(fields["sources"]),
        tuple(fields["p"]),
        tuple(fields["node_p"]),
        numbers(fields["failing"]),
        fed_by,
        groups,
        criterion,
        frozenset(numbers(fields.get("perfect", ()), len(ends))),
        bool(fields.get("shares_p")),
    )
    _require(
        len(set(nodes)) == len(nodes) == len(fields["node_p"]) and len(ends) == len(fields["p"])
    )
    _require(bool(problem.terminals and problem.sources))
    _require(len({group.name for group in groups}) == len(groups))
    return problem


def _obdd(fields: Any, arrays: bytes, components: int) -> Obdd:
    order, rows, root = (
        tuple(map(int, fields["order"])),
        list(map(int, fields["rows"])),
        int(fields["root"]),
    )
    _require(sorted(order) == list(range(components)) and len(rows) == components)
    arcs = np.frombuffer(arrays, _ARC).astype(np.int32).reshape(-1, 2)
    _require(sum(rows) == len(arcs) and root in (0, 1) and all(count > root for count in rows))
    _require(root == FALSE or rows[:1] in ([], [2]))
    levels = tuple(np.split(arcs, np.cumsum(rows)[:-1])) if rows else ()
    for level, below in zip(levels, [*rows[1:], 2], strict=False):
        _require(not level[FALSE].any() and 0 <= level.min() <= level.max() < below)
    return Obdd(order, levels, root)


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError


def _packed_name(name: object) -> object:
    if isinstance(name, tuple):
        return list(map(_packed_name, name))
    if isinstance(name, frozenset):
        return {"set": sorted(map(_packed_name, name), key=repr)}
    if isinstance(name, Decimal):
        return {"decimal": str(name)}
    if isinstance(name, str | bool | float):
        return name
    if isinstance(name, Integral):
        return int(name)
    raise InputError(
        f"{quoted(name)} cannot be saved; name nodes and groups by text, numbers or tuples"
    )


def _name(packed: Any) -> Any:
    if isinstance(packed, list):
        return tuple(map(_name, packed))
    if isinstance(packed, dict):
        return (
            frozenset(map(_name, packed["set"])) if "set" in packed else Decimal(packed["decimal"])
        )
    return packed


def _packed_probability(stated: object) -> str | None:
    """Text that reads back as the same value. A formula would have to be run to be read."""
    if stated is None or isinstance(stated, str):
        return stated
    value = exact_value(stated)
    if value is None:
        return quoted(str(stated))  # in quotes, it is still no probability
    text = write_number(value) if isinstance(value, mpq) else str(value)
    if not isinstance(value, mpq) and exact_value(text) != value:
        raise InputError(
            f"the probability {quoted(stated)} cannot be saved; give it as p= or group_p= instead"
        )
    return text
