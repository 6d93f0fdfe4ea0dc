"""Orders of arcs run with the arcs, and away from the sources."""

import networkx as nx
import pytest

from polyrel._ordering.arc_frontiers import arc_frontiers
from polyrel._ordering.blocks import Part
from polyrel._ordering.plan import make_plan
from polyrel._ordering.search import Aim
from polyrel._ordering.supply_order import supply_order
from polyrel._problem.problem import Problem


def test_entries_and_exits_of_a_ring_with_one_link():
    ends = [(2, 3), (1, 2), (0, 1), (3, 0)]
    part = Part([0, 1, 2, 3], frozenset([3]), (0,), two_way=frozenset([1]))
    assert list(map(tuple, arc_frontiers(part, ends))) == [
        (1, 1, 0, 0, False),  # node 2 is an entry, and the terminal an exit
        (1, 1, 0, 0, False),
        (1, 1, 0, 0, True),
        (0, 0, 0, 0, True),
    ]


def test_one_way_streets_keep_half_their_frontier_as_entries():
    """Rows and columns run each way in turn. On a plain diagonal, every node would be both."""
    graph = nx.DiGraph(
        (v, u) if (u[0] if u[0] == v[0] else u[1]) % 2 else (u, v)
        for u, v in nx.grid_2d_graph(13, 13).edges
    )
    problem = Problem.from_graph(graph, [(0, 0), (12, 12)])
    (part,) = make_plan(problem, "auto", Aim(pruned=True)).parts
    frontiers = arc_frontiers(part, [problem.ends[arc] for arc in part.edges])
    assert max(each.entries + each.exits for each in frontiers) <= 17


@pytest.mark.parametrize("source", [(0, 0), (0, 11), (11, 0), (11, 11)])
def test_supply_by_arcs_begins_at_its_source(source):
    problem = Problem.from_graph(nx.grid_2d_graph(12, 12).to_directed(), None, [source])
    order = supply_order(problem, "auto", Aim(pruned=True), None).edges
    assert any(problem.edges[arc][0] == source for arc in order[:30])
