"""A network and its candidates, restated in integers: what each choice would make of it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from polyrel._problem.problem import Problem

Choice: TypeAlias = tuple[int, ...]  # positions among the candidates, in rising order


class LossProblem(NamedTuple):
    """All that a loss depends on. With a `demand`, the loss is what goes unserved; else 1 - R."""

    problem: Problem
    probabilities: Sequence[mpq]  # of each component
    demand: Sequence[mpq] | None

    @property
    def worst_loss(self) -> mpq:
        return mpq(1) if self.demand is None else sum(self.demand, mpq(0))

    @property
    def wanted(self) -> Sequence[int]:
        """The nodes whose supply counts."""
        if self.demand is None:
            return self.problem.terminals
        return [node for node, amount in enumerate(self.demand) if amount]

    def changed(self, changes: Iterable[tuple[int, mpq]]) -> "LossProblem":
        probabilities = list(self.probabilities)
        for component, p in changes:
            probabilities[component] = p
        return self._replace(probabilities=probabilities)

    def with_links(self, kept: Sequence[int]) -> "LossProblem":
        """The problem with only these links, which are numbered afresh."""
        problem, p = self.problem, self.probabilities
        numbers = {edge: number for number, edge in enumerate(kept)}
        smaller = replace(
            problem,
            edges=tuple(problem.edges[edge] for edge in kept),
            ends=tuple(problem.ends[edge] for edge in kept),
            stated_probabilities=(None,) * len(kept),
            groups=tuple(
                group._replace(edges=tuple(numbers[e] for e in group.edges if e in numbers))
                for group in problem.groups
            ),
        )
        causes = p[len(problem.edges) :]
        return LossProblem(smaller, [*(p[edge] for edge in kept), *causes], self.demand)


Network = LossProblem  # as the pickles of version 0.3 name it


@dataclass(frozen=True)
class Choices:
    """`whole` has every link that is there or could be. One that is not built never works.

    To build a candidate is to give some components other probabilities: its `changes`. Candidates
    that replace the same link are `rivals`, and no choice holds two of them. No others change the
    same component. Costs are whole multiples of `unit`.
    """

    whole: LossProblem
    changes: Sequence[dict[int, mpq]]
    rivals: Sequence[frozenset[int]]
    costs: Sequence[int]
    unit: mpq
    faithful: bool = True  # whether these give the true losses, and not only lower bounds

    def __len__(self) -> int:
        return len(self.costs)

    @cached_property
    def prices(self) -> NDArray[np.float64]:
        """Roughly each cost over the largest, but never 0. These only steer."""
        dearest = max(self.costs, default=0) or 1
        return np.array([max(cost / dearest, 1e-12) for cost in self.costs])

    @property
    def can_harm(self) -> bool:
        """Whether to build some candidate might raise the loss."""
        p = self.whole.probabilities
        return not self.faithful or any(
            new < p[c] for own in self.changes for c, new in own.items()
        )

    def cost(self, choice: Iterable[int]) -> int:
        return sum(self.costs[candidate] for candidate in choice)

    def network(self, choice: Choice) -> LossProblem:
        """The network once these are built."""
        built = self.whole.changed(item for each in choice for item in self.changes[each].items())
        links = range(len(built.problem.edges))
        return built.with_links([link for link in links if built.probabilities[link]])

    def among(self, candidates: Iterable[int]) -> LossProblem:
        """`whole`, in which each link that only the other candidates would build is a mere loop."""
        problem, p, _ = self.whole
        possible = {link for each in candidates for link in self.changes[each]}
        ends = [(u, v if p[e] or e in possible else u) for e, (u, v) in enumerate(problem.ends)]
        return self.whole._replace(problem=replace(problem, ends=tuple(ends)))

    def ideal(self) -> LossProblem:
        """The network if every component were as good as any candidate makes it."""
        rising = sorted((p, component) for each in self.changes for component, p in each.items())
        return self.whole.changed((c, p) for p, c in rising if p > self.whole.probabilities[c])

    def still_free(self, built: Choice, free: Iterable[int], budget: int) -> Choice:
        """The free candidates that the budget and the rivals allow beside the ones built."""
        room = budget - self.cost(built)
        barred = set(built).union(*(self.rivals[each] for each in built))
        return tuple(each for each in free if self.costs[each] <= room and each not in barred)


def adding(choice: Choice, candidate: int) -> Choice:
    return tuple(sorted((*choice, candidate)))


def without(choice: Choice, candidate: int) -> Choice:
    return tuple(each for each in choice if each != candidate)
