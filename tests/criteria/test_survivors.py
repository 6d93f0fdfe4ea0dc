"""`survivors` against its definition, and against published counts of connected sets."""

import pickle
import random
from fractions import Fraction
from itertools import combinations, product

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel
from polyrel import InputError
from polyrel._api.arguments import Arguments
from polyrel._solving.by_pruning import by_pruning
from polyrel._solving.chooser import choose
from polyrel._solving.judges import as_certified
from polyrel._solving.questions.reliability import Reliability
from tests.criteria import every_answer, truth
from tests.shared_risks import risky_questions, weights

SITES = {"failing": "nodes", "survivors": True}
A059525 = [1, 13, 218, 11506, 2301877, 1732082741, 4872949974666, 51016818604894742]
A059525 += [1980555831431088025753, 284374318545830329487309785]


def works(asked, down):
    graph, most = asked["G"], asked.get("max_hops", len(asked["G"]))
    lost = down.union(*(members for name, (members, _) in asked["groups"].items() if name in down))
    terminals, starts = truth.terminals_and_starts(asked)
    up = [node for node in terminals if node not in lost]
    if not (asked["sources"] or graph.is_directed() or "max_hops" in asked):
        starts = [up[:1]]
    each_hops = (truth.hops_from(asked, down, sources) for sources in starts)
    return bool(up) and any(all(hops.get(t, most + 1) <= most for t in up) for hops in each_hops)


@st.composite
def with_survivors(draw, most_edges=5):
    asked = draw(risky_questions(most_edges)) | {"survivors": True}
    nodes = draw(st.lists(st.sampled_from(list(asked["G"])), max_size=4))
    asked["node_p"] |= {node: Fraction(2 + at, 7) for at, node in enumerate(nodes)}
    if not asked["G"].is_directed() and draw(st.booleans()):
        return asked | {"sources": None}
    return asked | draw(st.sampled_from([{}, {}, {"max_hops": 2}]))


@pytest.mark.slow
@settings(max_examples=150)
@given(with_survivors(), st.sampled_from(["auto", "given"]))
def test_values_and_measures_are_those_of_the_definition(asked, order):
    every_answer.check_values(asked, works, order)


def tiny_questions(graph):
    """Every choice of terminals, of sources and of nodes that can fail."""
    subsets = [list(own) for size in range(4) for own in combinations(graph, size)]
    for terminals, sources, failing in product(subsets[1:], subsets[1:], subsets):
        for fed_by in ("any", "one")[: len(sources)]:
            asked = {"G": graph, "terminals": terminals, "sources": sources, "fed_by": fed_by}
            yield asked | {
                "p": dict.fromkeys(graph.edges, Fraction(1, 3)),
                "node_p": {node: Fraction(2 + node, 7) for node in failing},
                "groups": {},
                "survivors": True,
            }


def test_a_terminal_that_nothing_reaches_is_lost_though_only_the_source_can_fail():
    asked = {"sources": [0], "node_p": {0: "2/7"}, "survivors": True}
    assert polyrel.reliability(nx.DiGraph([(1, 0)]), p="1/2", **asked) == 0
    assert polyrel.reliability(nx.empty_graph(2), p=1, **asked) == 0
    both_fail = polyrel.build_diagram(nx.empty_graph(2), **asked | {"node_p": "1/2"})
    assert both_fail.reliability(1, node_p=asked["node_p"]) == 0


@pytest.mark.slow
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_every_question_about_one_link_and_a_node_apart(kind):
    for asked in tiny_questions(kind({0: [1], 2: []})):
        every_answer.check_values(asked, works)


@pytest.mark.slow
@settings(max_examples=60)
@given(with_survivors())
def test_pruned_sweeps_series_and_saved_diagrams_are_too(tmp_path_factory, asked):
    failing, p = truth.failing_sets(asked, works), weights(asked)
    fails = truth.unreliability(failing, p)
    question = Arguments.given(**asked).question(Reliability, 6)
    assert fails in choose([by_pruning], question, lambda b: as_certified(6, b)).unreliability

    groups = {name: (members, "p") for name, (members, _) in asked["groups"].items()}
    in_p = asked | {"p": "p", "node_p": dict.fromkeys(asked["node_p"], "p"), "groups": groups}
    cuts = polyrel.unreliability_series(**in_p, up_to=2).cut_counts
    assert list(cuts) == [sum(len(down) == size for down in failing) for size in range(3)]
    formula = sympy.sympify(polyrel.reliability(**in_p)).subs("p", sympy.Rational(1, 3))
    assert formula == 1 - truth.unreliability(failing, dict.fromkeys(p, Fraction(1, 3)))

    path, unweighed = tmp_path_factory.mktemp("saved") / "it", every_answer.without(asked, "p")
    polyrel.save(diagram := polyrel.build_diagram(**unweighed), path)
    assert polyrel.load(path).reliability(asked["p"]) == 1 - fails
    assert diagram.size == len(diagram.to_dd())
    perfect = dict.fromkeys(asked["node_p"], 1)
    assert diagram.reliability(asked["p"], node_p={}) == 1 - truth.unreliability(
        failing, p | perfect
    )
    assert (
        "enumeration"
        in polyrel.cross_validate(**unweighed, methods=["auto", "enumeration"]).confirmed_by
    )


def test_connected_sets_of_square_grids():
    for side, count in enumerate(A059525, start=1):
        grid = nx.grid_2d_graph(side, side)
        assert sum(polyrel.reliability_polynomial(grid, **SITES).counts) == count


@pytest.mark.slow
def test_connected_sets_of_the_13x13_grid():
    value = polyrel.reliability(nx.grid_2d_graph(13, 13), p=1, node_p="1/2", survivors=True)
    assert value * 2**169 == 2119097214294718323017954923662829194285541981


def test_connected_sets_of_ladders_prisms_and_petersens_graph():
    def count(graph):
        return sum(polyrel.reliability_polynomial(graph, **SITES).counts)

    assert [count(nx.ladder_graph(n)) for n in range(1, 8)] == [3, 13, 40, 108, 275, 681, 1664]
    assert [count(nx.circular_ladder_graph(n)) for n in range(3, 8)] == [51, 167, 503, 1441, 4007]
    antiprisms = (nx.circulant_graph(2 * n, [1, 2]) for n in range(3, 8))
    assert list(map(count, antiprisms)) == [60, 207, 663, 2038, 6107]
    by_size = polyrel.reliability_polynomial(nx.petersen_graph(), **SITES).counts
    assert by_size == (0, 10, 15, 30, 70, 132, 145, 110, 45, 10, 1)


def test_a_node_can_have_a_negative_measure():
    asked = {"p": "1/10", "node_p": "9/10", "survivors": True}
    exact = polyrel.birnbaum(nx.path_graph(2), **asked)
    assert exact[0] == Fraction(1, 10) + Fraction(9, 100) - Fraction(9, 10)
    bounds = polyrel.certified_importance(nx.path_graph(2), **asked)[0]
    assert exact[0] in bounds
    assert bounds.high < -0.7


@pytest.mark.parametrize("measure", ["improvement", "diagnostic", "raw", "rrw"])
def test_the_measures_that_only_compare_two_reliabilities_hold(measure):
    graph, q = nx.path_graph(3), Fraction(1, 5)

    def fails(p):
        return 1 - polyrel.reliability(graph, p="1/2", node_p={0: p, 1: "1/2"}, survivors=True)

    whole, down, up = fails(1 - q), fails(0), fails(1)
    wanted = {"improvement": whole - up, "diagnostic": q * down / whole}
    wanted |= {"raw": down / whole, "rrw": whole / up}
    asked = {"node_p": {0: 1 - q, 1: "1/2"}, "survivors": True}
    assert polyrel.importance(graph, None, measure, "1/2", **asked)[0] == wanted[measure]


RING, ASKED = nx.cycle_graph(5), {"node_p": "0.9", "survivors": True}


@pytest.mark.parametrize(
    "ask",
    [
        lambda: polyrel.build_diagram(RING, **ASKED).minimal_cuts(),
        lambda: polyrel.build_diagram(RING, **ASKED).count_minimal_paths(),
        lambda: polyrel.build_diagram(RING, **ASKED).smallest_cut(),
        lambda: polyrel.importance(RING, None, "criticality", "0.9", **ASKED),
        lambda: polyrel.importance(RING, None, "fussell_vesely", "0.9", **ASKED),
        lambda: polyrel.certified_importance(RING, None, "raw", "0.9", **ASKED),
        lambda: polyrel.availability(RING, None, 9, 1, node_mtbf=9, node_mttr=1, survivors=True),
        lambda: polyrel.best_links(RING, [(0, 2, {})], p="0.9", budget=1, **ASKED),
        lambda: polyrel.reliability_polynomial(nx.complete_graph(3), **SITES).signature(),
        lambda: polyrel.reliability_polynomial(RING, **SITES).mean_time_to_failure(),
        lambda: polyrel.reliability(RING, p="0.9", method="factoring", **ASKED),
        lambda: polyrel.reliability(RING, p="0.9", sources=[0], at_least=2, **ASKED),
        lambda: polyrel.reliability(RING, p="0.9", survivors="yes"),
    ],
)
def test_what_rests_on_monotonicity_is_refused_by_name(ask):
    with pytest.raises(InputError, match="survivors"):
        ask()


def test_a_polynomial_remembers_that_it_is_not_monotone(tmp_path):
    polyrel.save(found := polyrel.reliability_polynomial(RING, **SITES), tmp_path / "it")
    assert not polyrel.load(tmp_path / "it").monotone
    assert not pickle.loads(pickle.dumps(found)).monotone
    assert not polyrel.sharded_polynomial(RING, jobs=1, **SITES).monotone


def test_the_required_p_is_the_last_at_which_the_target_is_crossed():
    found = polyrel.reliability_polynomial(nx.path_graph(10), **SITES)
    low, high = found.required_p("0.3", digits=6)
    assert found("0.1") > Fraction(3, 10) > found("0.5")
    assert low > 0.5
    assert found(low) < Fraction(3, 10) < found(high)


def test_with_no_terminal_that_can_be_down_it_is_plain_connectivity():
    found = polyrel.reliability_polynomial(RING, survivors=True, method="factoring")
    assert found.monotone
    assert found == polyrel.reliability_polynomial(RING)


def test_a_sure_success_is_proved_at_any_width():
    grid = nx.grid_2d_graph(3, 3)
    grid.add_edges_from(("hub", node) for node in list(grid))
    node_p = {node: "0.9" for node in grid if node != "hub"}
    question = Arguments.given(grid, p=1, node_p=node_p, survivors=True).question(Reliability, 6)
    assert choose([by_pruning], question, lambda b: as_certified(6, b)).unreliability.high == 0


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_nodes_that_are_decided_late_change_no_answer(monkeypatch, engine, seed):
    monkeypatch.setattr("polyrel._sweeps.part_links._LEAST_WAIT", 1)
    rng = random.Random(seed)
    graph = nx.MultiGraph(nx.gnm_random_graph(9, 15, seed))
    graph.add_edges_from(rng.sample(list(graph.edges()), 2))
    asked = {"G": graph, "terminals": rng.sample(range(9), rng.choice([4, 9])), "survivors": True}
    asked["p"] = {edge: rng.choice(["0.7", "0.4", 1]) for edge in graph.edges(keys=True)}
    asked["node_p"] = dict.fromkeys(rng.sample(range(9), 7), "0.8")
    asked["groups"] = {"site": (rng.sample([*graph, *asked["p"]], 4), "0.9")}
    question = Arguments.given(**asked).question(Reliability, 12)
    found = choose([by_pruning], question, lambda bounds: as_certified(12, bounds))
    assert polyrel.reliability(**asked) in found.reliability
