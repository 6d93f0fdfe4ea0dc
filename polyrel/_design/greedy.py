"""Good choices, found quickly, for the search to beat. Nothing here is part of a proof."""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import networkx as nx
import numpy as np

from polyrel._design.choices import Choice, Choices, adding, without
from polyrel._design.floors import Model
from polyrel._design.losses import Losses
from polyrel._design.standing import Standing

# From what is built and what is free: each free candidate's gain.
Gains: TypeAlias = Callable[[Choice, Choice], list[float]]

_RETRIED, _FEW_CANDIDATES = 5, 100


@dataclass(frozen=True)
class Greedy:
    """Adds the candidate with the most `gains` in turn, within the budget of the standing."""

    choices: Choices
    standing: Standing
    gains: Gains

    def finds(self) -> Iterator[tuple[Choice, bool]]:
        """Each choice on the way, and whether no more candidates will be added to it."""
        choices, every = self.choices, tuple(range(len(self.choices)))
        for start in dict.fromkeys([cheap_connection(choices), ()]):
            for per_cost in (True, False) if len(set(choices.costs)) > 1 else (True,):
                if choices.cost(start) <= self._budget:
                    yield from self._additions(start, every, per_cost)
        # Give up each link of the best in turn, and spend what that saves on others.
        tried: set[int] = set()
        while untried := sorted(set(best := self.standing.best or ()) - tried):
            yield from self._additions(without(best, untried[0]), without(every, untried[0]), True)
            tried = {*tried, untried[0]} if self.standing.best == best else set()

    @property
    def _budget(self) -> int:
        return self.standing.openings()[0].cost

    def _additions(
        self, built: Choice, free: Choice, per_cost: bool
    ) -> Iterator[tuple[Choice, bool]]:
        """Add the candidate that gains most, or most for its cost, while one gains and fits."""
        prices = self.choices.prices if per_cost else np.ones(len(self.choices))
        yield built, False
        while free := self.choices.still_free(built, free, self._budget):
            worth = np.array(self.gains(built, free)) / prices[list(free)]
            if worth.max() <= 0:
                break
            built = adding(built, free[worth.argmax()])
            yield built, False
        yield built, True


def modelled_gains(model: Model) -> Gains:
    return lambda built, free: model.single_gains(built)[list(free)].tolist()


def true_gains(choices: Choices, losses: Losses, tick: Callable[[], None]) -> Gains:
    """Gains from the true losses. Where those are slow, only the best so far are tried again."""
    earlier: dict[int, float] = {}

    def gains(built: Choice, free: Choice) -> list[float]:
        thorough = losses.quick and len(choices) <= _FEW_CANDIDATES
        fresh = {each for each in free if thorough or each not in earlier}
        for prices in (choices.prices, np.ones(len(choices))):
            worth = {each: earlier.get(each, 0) / prices[each] for each in free}
            fresh.update(heapq.nlargest(_RETRIED, free, worth.__getitem__))
        for each in sorted(fresh):
            tick()
            earlier[each] = float(losses.high(built) - losses.high(adding(built, each)))
        return [earlier[each] * (each in fresh) for each in free]

    return gains


def cheap_connection(choices: Choices) -> Choice:
    """New links that join the terminals to a source, where no one link would gain anything.

    Arcs are taken for links, so over arcs this is only a guess.
    """
    problem, p, _ = choices.whole
    graph: nx.MultiGraph[int] = nx.MultiGraph()
    graph.add_nodes_from(range(len(problem.nodes)))
    graph.add_edges_from((ends for link, ends in enumerate(problem.ends) if p[link]), cost=-1)
    graph.add_edges_from(((problem.sources[0], node) for node in problem.sources), cost=-1)
    needed = {problem.sources[0], *choices.whole.wanted}
    if needed <= nx.node_connected_component(graph, problem.sources[0]):
        return ()
    for candidate, changes in enumerate(choices.changes):
        link, *others = changes
        if not (others or choices.rivals[candidate] or p[link]) and changes[link]:
            graph.add_edge(*problem.ends[link], cost=choices.costs[candidate], candidate=candidate)
    tree = nx.minimum_spanning_tree(graph, weight="cost")
    while spare := [node for node, degree in tree.degree if degree == 1 and node not in needed]:
        tree.remove_nodes_from(spare)
    return tuple(sorted(own["candidate"] for *_, own in tree.edges.data() if "candidate" in own))
