"""Choices in networks with devices, against every state of every choice."""

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel
from polyrel._design import planner
from tests.design.truth import subsets
from tests.three_way import Protected, protected

times = st.tuples(st.integers(1, 9), st.integers(0, 4), st.integers(0, 3))
KINDS = ["tie", "tie", "breaker", "switch", None]


@st.composite
def questions(draw):
    network = draw(protected(most_components=3))
    node, candidates = st.sampled_from(list(network.graph)), []
    for _ in range(draw(st.integers(1, 3))):
        ends = draw(node), draw(node)
        own = dict(zip(("mtbf", "mttr", "switching_time"), draw(times), strict=True))
        role = draw(st.sampled_from(["new", "new", "upgrade", "moved"]))
        if role != "new":
            own["replaces"] = draw(st.sampled_from(network.edges))
            ends = own["replaces"][:2] if role == "upgrade" else ends
        if role != "upgrade":
            first = draw(st.sampled_from(KINDS))
            kinds = first, draw(st.just(first) | st.sampled_from(KINDS))
            own["devices"] = [(end, kind) for end, kind in zip(ends, kinds, strict=True) if kind]
        candidates.append((*ends, own))
    return network, candidates, draw(st.sampled_from(["supply", "reliability"]))


def true_loss(network, candidates, goal):
    graph, devices, times = network.graph.copy(), list(network.devices), dict(network.times)
    groups = {name: list(members) for name, members in network.groups.items()}
    for n, (u, v, own) in enumerate(candidates):
        graph.add_edge(u, v, f"new {n}")
        new = next(edge for edge in graph.edges if edge[2] == f"new {n}")
        old = own.get("replaces")
        times[new] = own["mtbf"], own["mttr"], own["switching_time"]
        inherited = [device[1:] for device in devices if device[0] == old]
        devices += [(new, *device) for device in own.get("devices", inherited)]
        if old:
            graph.remove_edge(*old)
            times.pop(old, None)
            devices = [device for device in devices if device[0] != old]
            in_place = old[:2] == (u, v) or (old[:2] == (v, u) and not graph.is_directed())
            for name, members in groups.items():
                heirs = [new] * (in_place and old in members)
                groups[name] = [each for each in members if each != old] + heirs
    built = Protected(graph, network.sources, devices, groups, times)

    def lost(down):
        unreached = len(graph) - len(built.reached(down))
        return unreached if goal == "supply" else int(unreached > 0)

    return built.mean(built.losses(lost))


def check(question, budget):
    network, candidates, goal = question
    true = {}
    for choice in subsets(range(len(candidates))):
        old = [candidates[n][2]["replaces"] for n in choice if "replaces" in candidates[n][2]]
        if len(set(old)) == len(old):
            true[choice] = true_loss(network, [candidates[n] for n in choice], goal)
    asked = {"demand": dict.fromkeys(network.graph, 1)} if goal == "supply" else {"fed_by": "any"}
    found = polyrel.best_links(
        candidates=candidates, budget=budget, goal=goal, **asked, **network.arguments()
    )
    best = min((loss, len(choice)) for choice, loss in true.items() if len(choice) <= budget)
    assert (found.loss, found.cost, found.optimal) == (*best, True)
    choices, model = found._planner.choices, found._planner.model
    for choice, loss in true.items():
        assert found._planner.losses.low(choice) == loss
        floor = model.floor(choice, (), 0, None).own
        assert floor <= loss
        if choices.faithful and not isinstance(model, planner.CutModel):
            assert float(floor) == pytest.approx(float(loss))


@settings(max_examples=15)
@given(questions(), st.integers(1, 3))
def test_a_few_networks(question, budget):
    check(question, budget)


@pytest.mark.slow
@pytest.mark.parametrize("wide", [False, True])
@given(questions(), st.integers(1, 3))
def test_many_networks(monkeypatch, wide, question, budget):
    if wide:
        monkeypatch.setattr(planner.Planner, "diagram_model", lambda *_: None)
    check(question, budget)


def test_a_link_without_devices_does_harm_and_is_not_built():
    feeders = nx.Graph([("s", "a"), ("s", "b")])
    asked = {"sources": ["s"], "goal": "supply", "budget": 1, "mtbf": 100, "mttr": 4}
    asked |= {"devices": [(edge, "s", "breaker") for edge in feeders.edges], "switching_time": 1}
    assert polyrel.best_links(feeders, [("a", "b")], **asked).chosen == ()
    asked["devices"] += [(edge, edge[1], "switch") for edge in feeders.edges]
    asked["devices"] += [(("b", "a"), "a", "tie")]
    assert polyrel.best_links(feeders, [("a", "b")], **asked).chosen == (0,)
