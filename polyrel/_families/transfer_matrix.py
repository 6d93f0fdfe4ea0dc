"""A family's transfer matrix, as users read it."""

from functools import cached_property

import sympy

from polyrel._families.automaton import Row
from polyrel._families.gluing import Way
from polyrel._families.port_state import PortState, described
from polyrel._families.transfer import automaton_of
from polyrel._families.weighted import WeightedFamily
from polyrel._polynomial.display import LATEX, TEXT, Notation, write_latex_text
from polyrel._polynomial.factored import Factored
from polyrel._polynomial.generators import Polynomial
from polyrel._problem.problem import Node

_Table = list[list[Polynomial]]


class _FirstPort(tuple[str, Node]):
    def __str__(self) -> str:
        return f"{self[1]}'"


class TransferMatrix:
    """R(n) = u T^(n - `shift`) v, for every n of the family. Get one from `transfer_matrix`.

    T[i, j] is the probability that one more cell takes state i to state j. States that cannot
    succeed are left out, and states with the same future are merged under the name of one.

    Attributes
    ----------
    states
        A `PortState` for each row and column.
    shift
        n, less the power of T.
    edges
        If each edge has its own symbol: for each, its piece (``"cell"``, ``"first"`` or
        ``"last"``) and its two nodes.
    """

    def __init__(self, weighted: WeightedFamily, per_edge: bool = False) -> None:
        self._weighted, self._per_edge, family = weighted, per_edge, weighted.family
        self._generators = weighted.generators()
        self._automaton = automaton_of(weighted).successes()
        self._arrow = "->" if family.directed else "--"
        self.shift = family.first_n - family._cell_count(family.first_n)
        self.states = tuple(map(self._state, self._automaton.states))
        pieces = {"cell": family._cell, "first": family._first, "last": family._last}
        edges = [(name, link.u, link.v) for name, piece in pieces.items() for link in piece.links]
        self.edges = dict(zip(weighted.links, edges, strict=True)) if per_edge else {}

    @cached_property
    def start(self) -> sympy.ImmutableMatrix:
        """The row u: the probability of each state before any cell."""
        return self._as_sympy("u")

    @cached_property
    def matrix(self) -> sympy.ImmutableMatrix:
        """T, with its entries factored."""
        return self._as_sympy("T")

    @cached_property
    def end(self) -> sympy.ImmutableMatrix:
        """The column v: the probability of success if the network ends after each state."""
        return self._as_sympy("v")

    def text(self) -> str:
        """The states, u, T and v as plain text."""
        lines = [f"R(n) = u T^{self._exponent('({})')} v"]
        lines += [f"state {number}: {state}" for number, state in enumerate(self.states, 1)]
        lines += [
            f"{symbol}: {u} {self._arrow} {v} in {piece}"
            for symbol, (piece, u, v) in self.edges.items()
        ]
        for name, rows in self._written(TEXT).items():
            widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
            for index, row in enumerate(rows or [[]]):
                entries = "   ".join(map(str.ljust, row, widths))
                lines.append(f"{'   ' if index else name + ' ='} [ {entries} ]")
        return "\n".join(lines)

    def latex(self) -> str:
        """The same, as the lines of an ``aligned`` or ``align`` environment."""
        lines = [rf"R(n) &= u \, T^{{{self._exponent('{}')}}} \, v"]
        lines += [
            rf"s_{{{number}}} &= {write_latex_text(str(state))}"
            for number, state in enumerate(self.states, 1)
        ]
        lines += [
            rf"{sympy.latex(symbol)} &: {write_latex_text(f'{u} {self._arrow} {v} in {piece}')}"
            for symbol, (piece, u, v) in self.edges.items()
        ]
        for name, rows in self._written(LATEX).items():
            # amsmath's own matrices stop at ten columns.
            columns, body = max([1, *map(len, rows)]), r" \\ ".join(map(" & ".join, rows))
            array = rf"\begin{{array}}{{{'c' * columns}}} {body} \end{{array}}"
            lines.append(rf"{name} &= \left({array}\right)")
        return " \\\\\n".join(lines)

    def __reduce__(self) -> tuple[type, tuple[WeightedFamily, bool]]:
        return type(self), (self._weighted, self._per_edge)

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"<TransferMatrix: {len(self.states)} by {len(self.states)}>"

    def _repr_latex_(self) -> str:
        return rf"$\begin{{aligned}} {self.latex()} \end{{aligned}}$"

    @cached_property
    def _tables(self) -> dict[str, _Table]:
        automaton = self._automaton

        def dense(row: Row) -> list[Polynomial]:
            return [row.get(state, automaton.zero) for state in range(len(self.states))]

        return {
            "u": [dense(automaton.start)],
            "T": list(map(dense, automaton.rows)),
            "v": list(map(list, automaton.outcomes)),
        }

    def _as_sympy(self, name: str) -> sympy.ImmutableMatrix:
        rows = self._tables[name]
        entries = [Factored(entry, self._generators).as_expr() for row in rows for entry in row]
        return sympy.ImmutableMatrix(len(rows), 1 if name == "v" else len(self.states), entries)

    def _written(self, notation: Notation) -> dict[str, list[list[str]]]:
        return {
            name: [[Factored(e, self._generators).write(notation) for e in row] for row in rows]
            for name, rows in self._tables.items()
        }

    def _exponent(self, bracket: str) -> str:
        return bracket.format(f"n - {self.shift}") if self.shift else "n"

    def _state(self, way: Way) -> PortState:
        weighted, family = self._weighted, self._weighted.family
        first = [_FirstPort(("first", port)) for port in family._right if family._closing]
        return described(way, [*first, *family._right], weighted.gluing, weighted.spanning)
