"""Every link that is there or could be, side by side, and the choices that they make."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from gmpy2 import mpq

from polyrel._design.choices import Choices, LossProblem


class Listed(NamedTuple):
    """A candidate, and the link that it replaces, by their numbers as links."""

    link: int
    cost: mpq
    replaced: int | None
    in_place: bool  # whether it differs from that link in its failure data alone


@dataclass(frozen=True)
class Listing:
    network: LossProblem  # in which each candidate has its own probability
    candidates: Sequence[Listed]

    def choices(self) -> Choices:
        """An upgrade in place needs no link of its own, and only changes a probability."""
        p, kept = self.network.probabilities, self.without_upgrades()
        numbers = {link: number for number, link in enumerate(kept)}
        changes = []
        for link, _, replaced, in_place in self.candidates:
            own = {replaced: p[link]} if in_place else {replaced: mpq(0), link: p[link]}
            changes.append({numbers[each]: own[each] for each in own if each is not None})
        unbuilt = self.network.changed((each.link, mpq(0)) for each in self.candidates)
        return Choices(unbuilt.with_links(kept), changes, **self.terms())

    def without_upgrades(self) -> list[int]:
        """The links, but for the candidates that stand in another's place."""
        upgrades = {each.link for each in self.candidates if each.in_place}
        return [link for link in range(len(self.network.problem.edges)) if link not in upgrades]

    def terms(self) -> dict[str, Any]:
        """The rivals, the costs and their unit."""
        replacing: dict[int | None, set[int]] = defaultdict(set)
        for position, each in enumerate(self.candidates):
            if each.replaced is not None:
                replacing[each.replaced].add(position)
        rivals = [
            replacing.get(each.replaced, set()) - {n} for n, each in enumerate(self.candidates)
        ]
        unit = mpq(1, math.lcm(*(int(each.cost.denominator) for each in self.candidates)))
        costs = [int(each.cost / unit) for each in self.candidates]
        return {"rivals": list(map(frozenset, rivals)), "costs": costs, "unit": unit}
