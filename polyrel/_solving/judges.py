"""From bounds to answers. Each judge also says by how many bits its answer is too wide."""

import math
from collections.abc import Sequence
from functools import cached_property

from polyrel._enclosures.bounds import INFINITE, Bounds
from polyrel._enclosures.enclosure import Certified, Enclosure
from polyrel._ordering.reach import works_if
from polyrel._problem.probabilities import denominator_bits
from polyrel._problem.problem import Component
from polyrel._solving import measures
from polyrel._solving.questions.gradient import Gradient
from polyrel._sweeps.tightening import excess_among

Enclosures = dict[Component, Enclosure]


def each_to_its_digits(bounds: Sequence[Bounds], digits: int) -> tuple[list[Enclosure], float]:
    excess = max(excess_among([each], digits) for each in bounds)
    return [each.enclosure(digits) for each in bounds], excess


def all_to_the_largest(bounds: Sequence[Bounds], digits: int) -> tuple[list[Enclosure], float]:
    return [each.enclosure(digits) for each in bounds], excess_among(bounds, digits)


def as_certified(digits: int, bounds: list[Bounds]) -> tuple[Certified, float]:
    enclosures, excess = each_to_its_digits(bounds, digits)
    return Certified(*enclosures), excess


class AsMeasures:
    """The measures with these `names`, each for every component."""

    def __init__(self, question: Gradient, names: Sequence[str], digits: int) -> None:
        self._problem, self._p = question.problem, question.probabilities.values
        self._components, self._names, self._digits = self._problem.components, names, digits
        self._grain = denominator_bits(self._p)  # any probability here is 0, or at least 2^-grain

    def __call__(self, gradient: list[Bounds]) -> tuple[dict[str, Enclosures], float]:
        found, excess = {}, -math.inf
        _, unreliability, *birnbaum = gradient
        for name in self._names:
            measures.require_failure(name, unreliability.high)
            bounds: list[Bounds] = []
            for measure, p in zip(birnbaum, self._p, strict=True):
                value, *divisors = measures.FORMULAS[name](measure, p, unreliability)
                for divisor in divisors:
                    value /= divisor.zero_below(self._grain)
                bounds.append(value)
            for component in self._saviours if name == "rrw" else ():
                bounds[component] = INFINITE
            enclosures, own_excess = all_to_the_largest(bounds, self._digits)
            found[name] = dict(zip(self._components, enclosures, strict=True))
            excess = max(excess, own_excess)
        return found, excess

    @cached_property
    def _saviours(self) -> list[int]:
        """The components with which perfect the network could no longer fail. No sweep shows that.

        If a set of them is not enough, none of its members is. So sets are halved.
        """
        perfect = {component for component, p in enumerate(self._p) if p == 1}
        if works_if(self._problem, perfect.__contains__):
            return []
        found, sets = [], [[c for c in range(len(self._p)) if c not in perfect]]
        while sets:
            members = sets.pop()
            if works_if(self._problem, perfect.union(members).__contains__):
                half = len(members) // 2
                sets += [members[:half], members[half:]] if half else []
                found += [] if half else members
        return found
