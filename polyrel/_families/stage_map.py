"""The polynomial map that takes one stage of a self-similar family to the next.

Each way in which a stage can connect its ports has a variable: its probability, given that just the
ports that are up in it are up. Gluing copies gives the next stage's as polynomials in these. Ways
share a variable if they are equal at stage 0, and have one polynomial whenever those that share are
equal. By induction they are then equal at every stage, as symmetric ways are.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property

import sympy

from polyrel._errors import TooLargeError
from polyrel._families.gluing import (
    FAILED,
    FINISHED,
    Distribution,
    Part,
    Way,
    ended,
    every_outage,
    gathered,
    require_few,
)
from polyrel._families.pieces import Piece
from polyrel._families.self_similar import SelfSimilar
from polyrel._families.weighted import WeightedFamily, Weights
from polyrel._polynomial.generators import Generators, Polynomial

_MOST_WAYS = 600
_MOST_PARTS = 500


class StageMap:
    """All its polynomials are in the `generators`: those of the probabilities, and the `variables`.

    The `steps` are homogeneous in the variables, and those of failed ways make it whole: nothing
    need be subtracted to get the `failure`.
    """

    def __init__(self, weighted: WeightedFamily) -> None:
        self._weighted, self._family = weighted, weighted.family
        family: SelfSimilar = weighted.family
        if len(weighted.links) + len(family._copies) > _MOST_PARTS:
            raise TooLargeError(f"the rule is too large: it has more than {_MOST_PARTS} parts")
        self._use(0)
        start = self._stage(family._base, [])
        classes = _classes({way: str(weight) for way, weight in start.items()})
        while True:
            self._use(len(classes))
            shares = self._shares(classes)
            following = self._stage(family._rule, [Part(copy, shares) for copy in family._copies])
            require_few(len(ways := shares.keys() | following.keys()), _MOST_WAYS)
            finer = _classes({way: f"{shares.get(way)} {following.get(way)}" for way in ways})
            if finer == classes:
                break
            classes = finer
        self.classes, zero = classes, self.generators.polynomial(0)
        self.steps: list[Polynomial] = [following.get(own[0], zero) for own in classes]
        start = self._stage(family._base, [])
        self.start = [start.get(own[0], zero) for own in classes]
        self.success: Polynomial
        self.success, self.failure = self._outcomes(shares)

    @cached_property
    def places(self) -> list[int]:
        """That of each variable among the generators."""
        return [self.generators.expressions.index(symbol) for symbol in self.variables]

    def variables_in(self, polynomials: Iterable[Polynomial]) -> set[int]:
        degrees = [each.degrees() for each in polynomials]
        return {own for own, at in enumerate(self.places) if any(each[at] > 0 for each in degrees)}

    def needed(self, success: Polynomial, steps: Sequence[Polynomial]) -> list[int]:
        """The variables on which the reliability of some stage depends."""
        found = self.variables_in([success])
        while more := self.variables_in(steps[own] for own in found) - found:
            found |= more
        return sorted(found)

    def shortest(self) -> tuple[list[int], list[Polynomial], Polynomial]:
        """The variables that are needed, their steps, and the reliability.

        The ways of some ports that are up add up to 1. That is used if it leaves one variable.
        """
        needed = self.needed(self.success, self.steps)
        images = list(self.success.context().gens())
        totals = gathered((Way.apart(way.up), x) for way, x in self._shares(self.classes).items())
        for total in totals.values():
            excess = total.compose(*images) - 1
            if (own := self.variables_in([excess])) and own <= {*needed}:
                gens, at = list(self.success.context().gens()), self.places[min(own)]
                gens[at] -= excess / excess.derivative(at)
                images = [image.compose(*gens) for image in images]
        success, steps = (
            self.success.compose(*images),
            [each.compose(*images) for each in self.steps],
        )
        if len(fewer := self.needed(success, steps)) <= 1:
            return fewer, [steps[own] for own in fewer], success
        return needed, [self.steps[own] for own in needed], self.success

    def _use(self, count: int) -> None:
        """Change to a ring with so many variables."""
        self.variables = [sympy.Dummy(f"x{number}") for number in range(count)]
        self.generators = Generators([*self._weighted.values, *self.variables])
        self._weights: Weights = self._weighted.weights(self.generators)

    def _shares(self, classes: Sequence[Sequence[Way]]) -> Distribution:
        variables = map(self.generators.polynomial, self.variables)
        return {way: x for own, x in zip(classes, variables, strict=True) for way in own}

    def _stage(self, piece: Piece, copies: list[Part]) -> Distribution:
        weighted, weights, ports = self._weighted, self._weights, self._family._ports
        inputs = dict.fromkeys(every_outage(len(ports), weighted.nodes_fail), weights.one)
        parts, terminals = [*copies, *weights.links(piece)], piece.nodes * weighted.spanning
        ways = weights.gluing.glued(
            Part(ports, inputs), parts, weights.nodes(piece), terminals, ports
        )
        # Unless it may be down, a port is a terminal too.
        return gathered(
            (
                ended(way, FAILED) if way.status == FINISHED and not weighted.survivors else way,
                weight,
            )
            for way, weight in ways.items()
        )

    def _outcomes(self, shares: Distribution) -> tuple[Polynomial, Polynomial]:
        """The reliability of a whole stage, and its unreliability."""
        family, weights, ports = self._family, self._weights, self._family._ports
        nodes = weights.nodes(family._last) | {
            p: weights.of(family._base.of_node(p)) for p in ports
        }
        terminals = family._last.nodes if self._weighted.spanning else ports[:2]
        parts = [Part(ports, shares), *weights.links(family._last)]
        nothing = Part((), {Way.apart([]): weights.one})
        totals = [weights.one * 0] * 2
        for way, weight in weights.gluing.glued(
            nothing, parts, nodes, terminals, ports, ports[:1]
        ).items():
            totals[not weights.gluing.succeeds(way)] += weight
        return totals[0], totals[1]


def _classes(descriptions: dict[Way, str]) -> list[list[Way]]:
    """The ways that have one description. Those with the fewest connections come first."""
    found: dict[str, list[Way]] = {}
    for way in sorted(descriptions, key=lambda way: (_order(way), way)):
        found.setdefault(descriptions[way], []).append(way)
    return list(found.values())


def _order(way: Way) -> tuple[int, int, int]:
    return way.up.count(False), way.status, sum(row.bit_count() for row in way.rows)
