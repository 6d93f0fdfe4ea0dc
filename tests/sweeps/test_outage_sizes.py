"""The question of an outage's size, put to the routes directly, against every set of links."""

from itertools import product
from math import prod

import networkx as nx
import pytest
from gmpy2 import mpq

from polyrel._api.arguments import Arguments
from polyrel._solving.questions.outage_sizes import OutageSizes
from polyrel._solving.routes import answer


@pytest.mark.slow
@pytest.mark.parametrize("digits", [None, 12])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_every_size_of_a_small_mesh(kind, digits, engine):
    graph = kind([(0, 1), (0, 2), (1, 2), (2, 3), (3, 1), (3, 4), (4, 2), (4, 5)])
    weights, amounts = [mpq(node, 3) for node in graph], [mpq(k, 3) for k in range(17)]
    tail = [mpq(0)] * len(amounts)
    for up in product([0, 1], repeat=graph.size()):
        working = nx.restricted_view(
            graph, [], [e for e, x in zip(graph.edges, up, strict=True) if not x]
        )
        size = sum(weights[node] for node in set(graph) - nx.descendants(working, 0))
        for at, amount in enumerate(amounts):
            tail[at] += (size >= amount) * prod(mpq(1 + 8 * x, 10) for x in up)
    given = Arguments.given(graph, sources=[0], p="0.9")
    asked = OutageSizes(
        given.problem, given.probabilities, given.settings, digits, weights=weights, amounts=amounts
    )
    found = answer(asked, asked.enclosed, exactly=asked.exact_figures)
    if digits is None:
        assert found == tail
    else:
        assert all(x in each for x, each in zip(tail, found, strict=True))
        assert all((each.high - each.low) * 10**digits <= each.low for each in found)
