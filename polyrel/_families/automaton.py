"""A transfer matrix T between a start u and an end v: the sequence u T^k v."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import flint

from polyrel._enclosures.precision import working_precision
from polyrel._polynomial.generators import Polynomial

Row = dict[int, Polynomial]


@dataclass(frozen=True)
class Automaton:
    """Each state has `outcomes`: its probabilities of success and, if kept, of failure."""

    start: Row
    rows: list[Row]
    outcomes: list[tuple[Polynomial, ...]]
    zero: Polynomial
    states: list[Any]  # what each stands for; of states that were merged, the first

    def map(self, change: Callable[[Polynomial], Polynomial]) -> "Automaton":
        start, *rows = ({n: change(w) for n, w in row.items()} for row in (self.start, *self.rows))
        outcomes = [tuple(map(change, outcome)) for outcome in self.outcomes]
        return Automaton(start, rows, outcomes, change(self.zero), self.states)

    def is_symbolic(self) -> bool:
        return not all(weight.is_constant() for row in self.rows for weight in row.values())

    def within(self, region: list[int]) -> "Automaton":
        """The moves among some states, with no start and no end."""
        places = {state: place for place, state in enumerate(region)}
        rows = [self._by_class(self.rows[state], places) for state in region]
        states = [self.states[state] for state in region]
        return Automaton({}, rows, [(self.zero,)] * len(region), self.zero, states)

    def after(self, cells: int) -> "Automaton":
        """The same sequence, without so many of its first values."""
        start = self.start
        for _ in range(cells):
            moved: Row = {}
            for state, weight in start.items():
                for other, step in self.rows[state].items():
                    moved[other] = moved.get(other, self.zero) + weight * step
            start = moved
        return replace(self, start=start)

    def successes(self) -> "Automaton":
        """The same reliabilities, from no state that cannot succeed and no two that act alike."""
        hopeful: set[int] = set()
        while more := {
            state
            for state, row in enumerate(self.rows)
            if state not in hopeful and (self.outcomes[state][0] != 0 or hopeful & row.keys())
        }:
            hopeful |= more
        outcomes = [outcome[:1] for outcome in self.outcomes]
        return replace(self, outcomes=outcomes)._lumped(sorted(hopeful))

    def lumped(self) -> "Automaton":
        return self._lumped(list(range(len(self.rows))))

    def matrices(self, kind: Any) -> tuple[Any, Any, Any]:
        """u, T and v as FLINT's matrices of this kind, once every weight is a number."""
        size = len(self.rows)

        def dense(row: Row) -> Iterator[Any]:
            return (row.get(state, 0) for state in range(size))

        return (
            kind(1, size, list(dense(self.start))),
            kind(size, size, [weight for row in self.rows for weight in dense(row)]),
            kind([list(outcome) for outcome in self.outcomes]) if size else kind(0, 1),
        )

    def balls(self, cells: int, bits: int) -> tuple[Any, Any]:
        """Success and failure after so many cells. Nothing is subtracted, so no digit cancels."""
        with working_precision(bits):
            start, step, end = self.matrices(flint.arb_mat)
            success, failure = (start * step**cells * end).entries()
        return success, failure

    def denominator(self) -> int:
        """One that clears T, once every weight is a number."""
        return math.lcm(*(int(weight.q) for row in self.rows for weight in row.values()))

    def _lumped(self, states: list[int]) -> "Automaton":
        """Split the states into classes until all in a class have the same future."""
        classes = _numbered({state: str(self.outcomes[state]) for state in states})
        while True:
            rows = {state: self._by_class(self.rows[state], classes) for state in states}
            finer = _numbered({state: f"{classes[state]} {rows[state]}" for state in states})
            if finer == classes:
                break
            classes = finer
        members = sorted({classes[state]: state for state in reversed(states)}.values())
        return Automaton(
            self._by_class(self.start, classes),
            [rows[state] for state in members],
            [self.outcomes[state] for state in members],
            self.zero,
            [self.states[state] for state in members],
        )

    def _by_class(self, row: Row, classes: dict[int, int]) -> Row:
        sums: Row = {}
        for state in row.keys() & classes.keys():
            sums[classes[state]] = sums.get(classes[state], self.zero) + row[state]
        return dict(sorted(sums.items()))


def _numbered(descriptions: dict[int, str]) -> dict[int, int]:
    numbers: dict[str, int] = {}
    return {state: numbers.setdefault(text, len(numbers)) for state, text in descriptions.items()}
