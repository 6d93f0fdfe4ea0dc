"""From a family to its transfer matrix, whose states say how the ports are connected.

A state has a label for each node in the frontier: 0 if the node is down, else the number of its
piece, negative if the piece holds a terminal. A ring also keeps its first left ports in the
frontier. It guesses which of them are down, and checks the guess when the last cell meets them.
"""

from collections import Counter
from collections.abc import Callable, Container, Hashable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from polyrel._errors import TooLargeError
from polyrel._families.automaton import Automaton, Row
from polyrel._families.family import Family, Link, Piece
from polyrel._families.symmetry import port_symmetries
from polyrel._polynomial.generators import Polynomial
from polyrel._problem.problem import Node
from polyrel._runtime.progress import report

_DOWN = 0
_MOST_STATES = 600
_MOST_STATES_INSIDE_A_CELL = 30_000
_MOST_LINKS = 500
_MOST_TERMS = 2_000_000  # FLINT aborts when memory runs out


class CellProbabilities(NamedTuple):
    """The probabilities of working."""

    link: Callable[[Link], Polynomial]
    node: Polynomial


class _State(NamedTuple):
    failed: bool
    labels: tuple[int, ...]


class _Kept(NamedTuple):
    """A ring's first left port, for as long as it waits for the last cell."""

    position: int
    marker: object = object()  # so that no node of the user's is equal to this


_Distribution = dict[_State, Polynomial]


def automaton_of(family: Family, spanning: bool, weights: CellProbabilities) -> Automaton:
    """The automaton whose k-th value is the reliability with k cells between its two ends."""
    if len(family._links()) > _MOST_LINKS:
        raise TooLargeError(f"the cell is too large: it has more than {_MOST_LINKS} edges")
    sweep = _Sweep(family, spanning, weights)
    start = sweep.folded(sweep.start())
    numbers = {state: number for number, state in enumerate(start)}
    states = list(start)
    rows: list[Row] = []
    terms = 0
    for state in states:  # grows as states are found
        _admit(len(states), _MOST_STATES)
        report("Finding states", len(rows), len(states))
        following = sweep.folded(sweep.through_cell(state))
        for other in sorted(following.keys() - numbers.keys()):
            numbers[other] = len(states)
            states.append(other)
        _admit_terms(terms := terms + sum(map(len, following.values())))
        rows.append({numbers[other]: weight for other, weight in following.items()})
    first = {numbers[state]: weight for state, weight in start.items()}
    outcomes = [sweep.outcomes(state) for state in states]
    return Automaton(first, rows, outcomes, weights.node * 0, [state.labels for state in states])


class _Sweep:
    def __init__(self, family: Family, spanning: bool, weights: CellProbabilities) -> None:
        self._family, self._weights, self._one = family, weights, weights.node**0
        self._kept: list[Node] = [_Kept(index) for index in range(len(family._closing))]
        pieces = (family._first, family._cell, family._tail)
        source, target = family._ends
        ends: list[tuple[Node, ...]] = [(source,), (), (target,)]
        terminals = [piece.nodes for piece in pieces] if spanning else ends
        self._first_terminals, self._cell_terminals, self._tail_terminals = terminals
        self._target = [] if spanning else [target]
        symmetries = port_symmetries(family, weights.link, self._target)
        ports = len(family._left)
        self._symmetries = [(*s, *(ports + i for i in s if self._kept)) for s in symmetries]
        self._representatives: dict[_State, _State] = {}

    def folded(self, weights: _Distribution) -> _Distribution:
        """Each state's weight goes to the least of its images under the cell's symmetries."""
        found: _Distribution = {}
        for state, weight in weights.items():
            if state not in self._representatives:
                images = (tuple(state.labels[i] for i in order) for order in self._symmetries)
                least = min(_canonical(_State(state.failed, labels)) for labels in images)
                self._representatives[state] = least
            state = self._representatives[state]
            found[state] = found[state] + weight if state in found else weight
        return found

    def start(self) -> _Distribution:
        family = self._family
        guessed = [p for p in family._left if family._closing and p not in family._lasting]
        _admit(1 if self._weights.node == 1 else 2 ** len(guessed), _MOST_STATES)
        ups = [True] if self._weights.node == 1 else [True, False]
        distribution = {}
        for guess in product(ups, repeat=len(guessed)):
            labels = tuple(number * up for number, up in enumerate(guess, start=1))
            distribution[_State(False, labels)] = self._one
        outputs = family._left * (2 if family._closing else 1)
        return self._through(family._first, self._first_terminals, distribution, guessed, outputs)

    def through_cell(self, state: _State) -> _Distribution:
        family = self._family
        inputs, outputs = [*self._kept, *family._left], [*self._kept, *family._right]
        return self._through(
            family._cell, self._cell_terminals, {state: self._one}, inputs, outputs
        )

    def outcomes(self, state: _State) -> tuple[Polynomial, Polynomial]:
        """The probabilities of success and of failure, if the network ends after this state."""
        family, ring = self._family, len(self._kept)
        inputs = [*self._kept, *family._tail_ports]
        outputs = [*self._kept, *(family._closing or family._right), *self._target]
        distribution = self._through(
            family._tail, self._tail_terminals, {state: self._one}, inputs, outputs
        )
        totals = [self._one * 0, self._one * 0]
        for end, weight in distribution.items():
            if all(bool(end.labels[i]) == bool(end.labels[ring + i]) for i in range(ring)):
                for index in range(ring):
                    end = _joined(end, index, ring + index)
                totals[end.failed or len({label for label in end.labels if label < 0}) > 1] += (
                    weight
                )
        return totals[0], totals[1]

    def _through(
        self,
        piece: Piece,
        terminals: Container[Node],
        distribution: _Distribution,
        inputs: Sequence[Node],
        outputs: Sequence[Node],
    ) -> _Distribution:
        """Decide a piece, given states of its `inputs`, and give those of its `outputs`."""
        frontier = _Frontier(list(inputs), distribution)
        for node in inputs:
            if node in terminals:
                frontier.mark(node)
        links_left = Counter(node for link in piece.links for node in link[:2])
        for step in _steps(piece, inputs):
            if isinstance(step, Link):
                frontier.decide_link(step.u, step.v, self._weights.link(step))
                links_left.subtract(step[:2])
            else:
                frontier.decide_node(step.node, self._weights.node)
                if step.node in terminals:
                    frontier.mark(step.node)
            frontier.keep([n for n in frontier.nodes if links_left[n] or n in outputs])
        frontier.keep(list(outputs))
        return frontier.distribution


class _Entry(NamedTuple):
    node: Hashable


def _steps(piece: Piece, inputs: Sequence[Node]) -> Iterator[Link | _Entry]:
    """Each new node before its links, the links that bring in the fewest nodes first."""
    seen, waiting = set(inputs), list(piece.links)
    while waiting:
        link = min(waiting, key=lambda link: len({link.u, link.v} - seen))
        waiting.remove(link)
        yield from (_Entry(node) for node in dict.fromkeys(link[:2]) if node not in seen)
        seen.update(link[:2])
        yield link
    yield from (_Entry(node) for node in piece.nodes if node not in seen)


class _Frontier:
    def __init__(self, nodes: list[Node], distribution: _Distribution) -> None:
        self.nodes, self.distribution = nodes, distribution

    def decide_node(self, node: Node, p: Polynomial) -> None:
        self.nodes.append(node)

        def entered(state: _State, label: int) -> _State:
            return state._replace(labels=(*state.labels, label))

        self._branch(p, lambda state: (entered(state, _DOWN), entered(state, len(self.nodes))))

    def decide_link(self, u: Node, v: Node, p: Polynomial) -> None:
        first, second = self.nodes.index(u), self.nodes.index(v)
        self._branch(p, lambda state: (state, _joined(state, first, second)))

    def mark(self, node: Node) -> None:
        position = self.nodes.index(node)

        def marked(state: _State) -> _State:
            own = state.labels[position]
            labels = tuple(-abs(own) if label == own else label for label in state.labels)
            return _State(state.failed or own == _DOWN, labels)

        self._gather((marked(state), weight) for state, weight in self.distribution.items())

    def keep(self, nodes: list[Node]) -> None:
        """Forget the other nodes. A terminal's piece that goes with them is cut off."""
        if nodes == self.nodes:
            return
        positions = [self.nodes.index(node) for node in nodes]

        def kept(state: _State) -> _State:
            labels = tuple(state.labels[position] for position in positions)
            cut_off = any(label < 0 and label not in labels for label in state.labels)
            return _State(state.failed or cut_off, labels)

        self.nodes = nodes
        self._gather((kept(state), weight) for state, weight in self.distribution.items())

    def _branch(self, p: Polynomial, children: Callable[[_State], tuple[_State, _State]]) -> None:
        sides = [(side, share) for side, share in enumerate((1 - p, p)) if share != 0]
        self._gather(
            (pair[side], weight * share)
            for state, weight in self.distribution.items()
            for pair in [children(state)]
            for side, share in sides
        )

    def _gather(self, weighted: Iterator[tuple[_State, Polynomial]]) -> None:
        gathered: _Distribution = {}
        for state, weight in weighted:
            state = _canonical(state)
            gathered[state] = gathered[state] + weight if state in gathered else weight
        _admit(len(gathered), _MOST_STATES_INSIDE_A_CELL)
        _admit_terms(sum(map(len, gathered.values())))
        self.distribution = gathered


def _joined(state: _State, first: int, second: int) -> _State:
    pair = state.labels[first], state.labels[second]
    if _DOWN in pair:
        return state
    return state._replace(labels=tuple(min(pair) if x in pair else x for x in state.labels))


def _canonical(state: _State) -> _State:
    """Pieces numbered as they first appear. After failure, only the ring's guesses matter."""
    if state.failed:
        return _State(True, tuple(int(label != _DOWN) for label in state.labels))
    numbers = {_DOWN: _DOWN}
    for label in state.labels:
        numbers.setdefault(label, len(numbers) if label > 0 else -len(numbers))
    return _State(False, tuple(numbers[label] for label in state.labels))


def _admit(states: int, most: int) -> None:
    if states > most:
        raise TooLargeError(
            f"the cell is too wide: it has more than {most:,} states. "
            "Try fewer ports, or one member of the family as a network."
        )


def _admit_terms(terms: int) -> None:
    if terms > _MOST_TERMS:
        raise TooLargeError(
            f"the cell has too many symbols: its matrix has more than {_MOST_TERMS:,} terms"
        )
