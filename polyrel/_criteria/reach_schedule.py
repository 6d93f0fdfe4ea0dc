"""Working out each arc's `Step` for the rules on who reaches whom."""

from collections.abc import Container, Iterator, Sequence

from polyrel._criteria.criterion import Ends
from polyrel._criteria.reaches import (
    FLAG_BITS,
    PLACE_BITS,
    Step,
    one_terminal_children,
    reaching_children,
)
from polyrel._criteria.rules import Rule
from polyrel._criteria.slots import assign_slots

_USUAL_CLAIMS = 3  # more are rare, so states get room for them only when they need it


class ReachSchedule:
    """The root state, the rule and the steps for arcs by which a source must reach the terminals.

    The arcs whose positions are in `two_way` can be followed backwards too.
    """

    def __init__(
        self,
        arcs: Sequence[Ends],
        sources: Sequence[int],
        terminals: frozenset[int],
        two_way: Container[int] = (),
    ) -> None:
        self._lone_source = lone = set(sources) if len(sources) == 1 else set()
        self._terminals = terminals - lone
        self._lists_claims = len(self._terminals) > 1 or not lone
        self._ways = [
            [(u, v) for u, v in ((tail, head), (head, tail)) if v not in lone]
            if level in two_way
            else [(tail, head)]
            for level, (tail, head) in enumerate(arcs)
        ]
        self._first = {node: level for level in reversed(range(len(arcs))) for node in arcs[level]}
        last_out = {tail: level for level, ways in enumerate(self._ways) for tail, _ in ways}
        last_in = {head: level for level, ways in enumerate(self._ways) for _, head in ways}
        # These three give the level at which a node's claim is made, and its column and row end.
        self._claiming = {node: self._first[node] for node in self._terminals}
        self._column_ends = self._claiming | last_in
        if self._lists_claims:
            self._claiming = {node: self._column_ends[node] for node in self._terminals}
        self._row_ends = {
            node: max(last_out.get(node, first), self._claiming.get(node, first))
            for node, first in self._first.items()
        }
        rows, columns = (_slots(arcs, ends) for ends in (self._row_ends, self._column_ends))

        self._source_bits = {source: 1 << number for number, source in enumerate(sources)}
        self._columns = {node: len(sources) + slot - 1 for node, slot in columns.items()}
        self._row_bits = len(sources) + max(columns.values())
        self.root = self._flag = 1 << len(sources)  # every state has it, so none is a leaf's
        self._matrix_at = len(sources) + FLAG_BITS
        self._rows_at = {
            node: self._matrix_at + (slot - self._lists_claims) * self._row_bits
            for node, slot in rows.items()
        }
        self._claims_at = max(self._rows_at.values()) + self._row_bits
        # If all entries are terminals, every claim holds a pending one.
        is_listed = self._lists_claims and not self._terminals | lone >= columns.keys()
        most_claims = len(self._terminals) if is_listed else 0
        self.state_bits = self._claims_at + min(most_claims, _USUAL_CLAIMS) * self._row_bits
        self.growth = 2 * self._row_bits if most_claims > _USUAL_CLAIMS else 0

    def steps(self) -> Iterator[tuple[Rule, tuple[int, ...]]]:
        rule = reaching_children if self._lists_claims else one_terminal_children
        whole_row, sources = (1 << self._row_bits) - 1, self._flag - 1
        row_ones = sum(1 << at for at in range(self._matrix_at, self._claims_at, self._row_bits))
        constant = {
            "row_bits": self._row_bits,
            "whole_row": whole_row,
            "sources": sources,
            "row_ones": row_ones,
            "source_columns": row_ones * sources,
            "first_entry_column": row_ones * self._flag,
            "entries": whole_row // self._flag,
            "claims_at": self._claims_at,
            "least_claim": 1 << self._claims_at,
        }
        last_claim = max(self._claiming.values(), default=0)
        last_source = max(self._first.get(source, 0) for source in self._source_bits)
        pending = 0
        for level, ways in enumerate(self._ways):
            entering = ended_rows = ended_columns = claiming = 0
            for node in ways[0]:
                at, column = self._rows_at[node], self._column(node)
                if self._first[node] == level:
                    own = 0 if node in self._lone_source else column
                    entering |= (own | self._source_bits.get(node, 0)) << at
                    pending |= column if node in self._terminals else 0
                if self._claiming.get(node) == level:
                    entering |= 0 if self._lists_claims else self._lone_claim(node)
                    claiming, pending = claiming << PLACE_BITS | at, pending ^ column
                ended_rows |= whole_row << at if self._row_ends[node] == level else 0
                ended_columns |= column if self._column_ends.get(node) == level else 0
            (tail, head), (other_tail, other_head) = ways[0], ways[-1]
            heads = self._column(head) | self._column(other_head)
            step = Step(
                **constant,
                entering=entering,
                tail_at=self._rows_at[tail],
                head=self._columns[head],
                other_tail_at=self._rows_at[other_tail],
                other_head=self._columns[other_head],
                heads=heads,
                head_columns=row_ones * heads,
                claiming=claiming,
                staying=((1 << self._claims_at) - 1) ^ (ended_rows | row_ones * ended_columns),
                staying_columns=whole_row ^ ended_columns,
                pending=pending,
                terminals_left=self._flag if level < last_claim else 0,
                sources_left=self._flag if level < last_source else 0,
            )
            yield rule, step

    def _column(self, node: int) -> int:
        """Its bit in a row, if it is ever an entry."""
        return 1 << self._columns[node] if node in self._columns else 0

    def _lone_claim(self, node: int) -> int:
        """The bit that makes a node the only terminal, before its first arc."""
        return self._column(node) << self._matrix_at


def _slots(arcs: Sequence[Ends], ends: dict[int, int]) -> dict[int, int]:
    """A slot for each of some nodes, from its first arc to the level at which it `ends`."""
    return assign_slots([[n for n in arc if at <= ends.get(n, -1)] for at, arc in enumerate(arcs)])
