"""A criterion that is added by the contributor's recipe alone gets right answers, or none.

This one is unlike connectivity in every way that a shortcut assumes.
"""

import random
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import NamedTuple

import networkx as nx
import pytest
from hypothesis import given, settings

import polyrel
from polyrel._api.arguments import Arguments
from polyrel._criteria.catalogue import KEYWORDS, Keyword
from polyrel._criteria.criterion import Criterion
from polyrel._criteria.rules import CONNECTED, CUT
from polyrel._runtime.compiler import compilable
from polyrel._solving import by_parts, by_streaming, routes
from polyrel._solving.chooser import Proof
from polyrel._solving.judges import as_certified
from polyrel._solving.questions.gradient import Gradient
from polyrel._solving.questions.reliability import Reliability
from tests.criteria import truth
from tests.criteria.every_answer import check_formulas, check_values
from tests.shared_risks import risky_questions


@dataclass(frozen=True)
class Neighbour(Criterion):
    """Some terminal is the source, or next to it."""

    neighbour: int

    def holds(self, outcomes):
        reached = outcomes.reached(1)
        return reduce(or_, (reached[terminal] for terminal in outcomes.terminals))

    def schedule(self, network):
        return NeighbourSchedule(network)


class Step(NamedTuple):
    is_enough: int
    is_last: int


@compilable
def neighbour_children(state, step):
    if state in (CUT, CONNECTED):
        return state, state
    undecided = CUT if step.is_last != 0 else state
    return undecided, CONNECTED if step.is_enough != 0 else undecided


class NeighbourSchedule:
    root = state_bits = 2

    def __init__(self, network):
        self.network = network

    def steps(self):
        links, terminals = self.network.links, self.network.terminals
        for position, ends in enumerate(links, start=1):
            ways = [ends] if self.network.directed else [ends, ends[::-1]]
            is_enough = any(u in self.network.sources and v in terminals for u, v in ways)
            yield neighbour_children, Step(is_enough, position == len(links))


@pytest.fixture(autouse=True)
def _listed(monkeypatch):
    monkeypatch.setitem(KEYWORDS, "neighbour", Keyword(f"{__name__}:Neighbour", "N", "", ""))


def works(asked, down):
    terminals, starts = truth.terminals_and_starts(asked)
    each_hops = (truth.hops_from(asked, down, sources) for sources in starts)
    return any(hops.get(terminal, 2) <= 1 for hops in each_hops for terminal in terminals)


@pytest.mark.slow
@settings(max_examples=30)
@given(risky_questions(most_edges=5))
def test_every_kind_of_answer(interpreted, tmp_path, asked):
    check_values(asked | {"neighbour": 1}, works)
    check_formulas(asked | {"neighbour": 1}, tmp_path, works)


@pytest.mark.slow
def test_streamed_and_compiled(engine, monkeypatch):
    for module in (by_parts, by_streaming):
        monkeypatch.setattr(module, "worth_streaming", lambda *_: True)
    rng = random.Random(0)
    for _ in range(20):
        asked = truth.blocky(rng) | {"neighbour": 1}
        assert polyrel.reliability(**asked) == polyrel.reliability(**asked, method="enumeration")


def test_a_dense_network_with_all_nodes_as_terminals():
    """`subsets` and the H-vector would take this one, if they were allowed."""
    graph = nx.complete_graph(12)
    graph.add_edge(0, "source")
    assert str(polyrel.reliability_polynomial(graph, sources=["source"], neighbour=1)) == "1"
    found = polyrel.reliability_polynomial(graph, range(1, 12), sources=[0], neighbour=1)
    assert found.unreliability("1/2") * 2**11 == 1


@pytest.mark.parametrize("kind", [Reliability, Gradient])
@pytest.mark.parametrize("route", routes.ROUTES["auto"], ids=lambda route: route.__name__)
def test_each_route_by_itself_is_right_or_declines(route, kind):
    graph = nx.grid_2d_graph(3, 3)
    asked = {"sources": [(1, 1)], "p": "0.9", "neighbour": 1}
    terminals = [(0, 1), (1, 0), (2, 2)]
    exact = polyrel.reliability(graph, terminals, **asked, method="enumeration")
    truths = [exact, 1 - exact, *polyrel.birnbaum(graph, terminals, **asked).values()]
    question = Arguments.given(graph, terminals, **asked).question(kind, 6)
    proof = Proof(question, lambda bounds: as_certified(6, bounds[:2]), timed=True)
    for _ in route(question, proof):
        if proof.excess <= 0:
            break
    assert all(x in bounds.enclosure(9) for x, bounds in zip(truths, proof.best, strict=False))
    assert proof.excess <= 0 or proof.best == question.known()


@pytest.mark.parametrize(
    "method", sorted(routes.ROUTES.keys() - {"auto", "frontier", "enumeration"})
)
def test_the_other_methods_decline(method):
    with pytest.raises(polyrel.InputError, match="cannot take neighbour"):
        polyrel.reliability(nx.path_graph(3), [1], sources=[0], neighbour=1, method=method)


def test_it_goes_with_no_other():
    with pytest.raises(polyrel.InputError, match="max_hops cannot go with neighbour"):
        polyrel.reliability(nx.path_graph(3), [1], sources=[0], neighbour=1, max_hops=2)
