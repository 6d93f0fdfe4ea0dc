"""From a chain or a ring of cells to its transfer matrix, whose states are the ways of the ports.

A ring also keeps its first left ports. It guesses which of them are down, and checks the guess when
the last cell meets them.
"""

from collections.abc import Container, Sequence
from typing import NamedTuple

from polyrel._errors import TooLargeError
from polyrel._families.automaton import Automaton, Row
from polyrel._families.family import Family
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
    require_short,
)
from polyrel._families.pieces import Piece
from polyrel._families.symmetry import port_symmetries
from polyrel._families.weighted import WeightedFamily, Weights
from polyrel._polynomial.generators import Polynomial
from polyrel._problem.problem import Node
from polyrel._runtime.progress import report

_MOST_STATES = 600
_MOST_LINKS = 500


class _Kept(NamedTuple):
    """A ring's first left port, for as long as it waits for the last cell."""

    position: int
    marker: object = object()  # so that no node of the user's is equal to this


def automaton_of(weighted: WeightedFamily, weights: Weights | None = None) -> Automaton:
    """The automaton whose k-th value is the reliability with k cells between its two ends."""
    if len(weighted.links) > _MOST_LINKS:
        raise TooLargeError(f"the cell is too large: it has more than {_MOST_LINKS} edges")
    weights = weights or weighted.weights(weighted.generators())
    chain = _Chain(weighted.family, weighted.spanning, weights)
    start = chain.folded(chain.start())
    numbers = {state: number for number, state in enumerate(start)}
    states = list(start)
    rows: list[Row] = []
    terms = 0
    for state in states:  # grows as states are found
        require_few(len(states), _MOST_STATES)
        report("Finding states", len(rows), len(states))
        following = chain.folded(chain.through_cell(state))
        for other in sorted(following.keys() - numbers.keys(), key=Way.rank):
            numbers[other] = len(states)
            states.append(other)
        require_short(terms := terms + sum(map(len, following.values())))
        rows.append({numbers[other]: weight for other, weight in following.items()})
    first = {numbers[state]: weight for state, weight in start.items()}
    return Automaton(
        first, rows, list(map(chain.outcomes, states)), weights.one * 0, states
    ).lumped()


class _Chain:
    def __init__(self, family: Family, spanning: bool, weights: Weights) -> None:
        self._family, self._weights, self._gluing = family, weights, weights.gluing
        self._kept: list[Node] = [_Kept(index) for index in range(len(family._closing))]
        pieces = (family._first, family._cell, family._tail)
        source, target = family._ends
        ends: list[tuple[Node, ...]] = [(source,), (), (target,)]
        terminals = [piece.nodes for piece in pieces] if spanning else ends
        self._first_terminals, self._cell_terminals, self._tail_terminals = terminals
        symmetries = port_symmetries(family, weights.of, [] if spanning else [target])
        ports = len(family._left)
        self._symmetries = [(*s, *(ports + i for i in s if self._kept)) for s in symmetries]
        self._representatives: dict[Way, Way] = {}

    def folded(self, ways: Distribution) -> Distribution:
        """Each way's weight goes to the least of its images under the cell's symmetries."""
        for way in ways.keys() - self._representatives.keys():
            is_late = way.status == FINISHED and not self._gluing.survivors  # a terminal is to come
            own = ended(way, FAILED) if is_late else way
            self._representatives[way] = min(map(own.permuted, self._symmetries), key=Way.rank)
        return gathered((self._representatives[way], weight) for way, weight in ways.items())

    def start(self) -> Distribution:
        family, weights = self._family, self._weights
        guessed = [p for p in family._left if family._closing and p not in family._lasting]
        can_fail = any(weights.of(own) != 1 for own in family._nodes())
        require_few(2 ** len(guessed) if can_fail else 1, _MOST_STATES)
        guesses = Part(guessed, dict.fromkeys(every_outage(len(guessed), can_fail), weights.one))
        outputs = family._left * (2 if family._closing else 1)
        return self._through(
            family._first, self._first_terminals, guesses, outputs, family._ends[:1]
        )

    def through_cell(self, state: Way) -> Distribution:
        family = self._family
        inputs = Part([*self._kept, *family._left], {state: self._weights.one})
        return self._through(
            family._cell, self._cell_terminals, inputs, [*self._kept, *family._right]
        )

    def outcomes(self, state: Way) -> tuple[Polynomial, Polynomial]:
        """The probabilities of success and of failure, if the network ends after this state."""
        family, ring = self._family, len(self._kept)
        inputs = Part([*self._kept, *family._tail_ports], {state: self._weights.one})
        outputs = [*self._kept, *(family._closing or family._right)]
        totals = [self._weights.one * 0] * 2
        for end, weight in self._through(
            family._tail, self._tail_terminals, inputs, outputs
        ).items():
            if end.up[:ring] == end.up[ring : 2 * ring]:
                for index in range(ring):
                    end = self._gluing.identified(end, index, ring + index)
                totals[not self._gluing.succeeds(end)] += weight
        return totals[0], totals[1]

    def _through(
        self,
        piece: Piece,
        terminals: Container[Node],
        inputs: Part,
        outputs: Sequence[Node],
        sources: Container[Node] = (),
    ) -> Distribution:
        links, nodes = self._weights.links(piece), self._weights.nodes(piece)
        return self._gluing.glued(inputs, links, nodes, terminals, outputs, sources)
