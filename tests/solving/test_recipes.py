"""A toy load and two toy questions, added just as the contributors' page says."""

from dataclasses import dataclass

import networkx as nx
import numpy as np
import pytest

import polyrel
from polyrel._api.arguments import Arguments
from polyrel._criteria.rules import CUT
from polyrel._diagram.obdd import HIGH, LOW
from polyrel._enclosures.bounds import UNKNOWN
from polyrel._solving import routes
from polyrel._solving.chooser import Proof
from polyrel._solving.judges import each_to_its_digits
from polyrel._solving.questions.question import Offer, Question
from polyrel._solving.questions.reliability import Reliability
from polyrel._solving.settings import sweep_budget
from polyrel._sweeps.factors import factors_of
from polyrel._sweeps.sweep import Load


class FewestFailures(Load):
    """For each state, the fewest failures by which it is reached."""

    def __init__(self):
        self.fewest = np.array([np.inf, 0])

    def carry(self, component, level, children):
        below = np.full(children, np.inf)
        np.minimum.at(below, level[:, LOW], self.fewest + 1)
        np.minimum.at(below, level[:, HIGH], self.fewest)
        is_kept = below < below[CUT]  # no other state can lead to a smaller cut
        is_kept[CUT] = True
        (kept,) = is_kept.nonzero()
        self.fewest = below[kept]
        return kept


class SmallestCut(Question):
    offers = Offer.EXACT

    def exactly(self):
        sizes = []
        with sweep_budget(self.plan.largest_frontier, self.settings) as budget:
            for factor in factors_of(self.problem, self.plan, budget):
                factor.sweep(load := FewestFailures(), budget)
                sizes.append(load.fewest[CUT])
        return min(sizes)


@dataclass(frozen=True, eq=False)
class TwoDays(Question):
    """The probability that the network works on one of two independent days, and not the other."""

    offers = Offer.SWEEPS

    def known(self):
        return [UNKNOWN]

    def sweeps(self, hasty=None):
        one = Reliability(self.problem, self.probabilities, self.settings, self.digits).sweeps(
            hasty
        )

        def finish(bounds):
            works, fails = one.finish(bounds)
            return [works * fails * 2]

        return one._replace(finish=finish)


@pytest.mark.parametrize(
    "graph",
    [nx.petersen_graph(), nx.barbell_graph(4, 1), nx.complete_graph(6), nx.hypercube_graph(4)],
)
def test_an_exact_question_with_a_load_of_its_own(engine, graph):
    question = Arguments.given(graph, p="0.5").question(SmallestCut)
    assert routes.answer(question) == nx.edge_connectivity(graph)


def test_a_question_with_bounds_is_taken_by_pruning_and_declined_by_the_rest():
    graph = nx.grid_2d_graph(4, 4)
    question = Arguments.given(graph, [(0, 0), (3, 3)], p="0.9").question(TwoDays, 12)
    (found,) = routes.answer(question, lambda bounds: each_to_its_digits(bounds, 12))
    exact = polyrel.reliability(graph, [(0, 0), (3, 3)], "0.9")
    assert 2 * exact * (1 - exact) in found
    assert (found.high - found.low) * 10**12 <= found.low
    proof = Proof(question, lambda bounds: (None, 0), timed=False)
    takers = [
        each.__name__ for each in routes.ROUTES["auto"] if any(True for _ in each(question, proof))
    ]
    assert takers == ["by_pruning:by_pruning"]
