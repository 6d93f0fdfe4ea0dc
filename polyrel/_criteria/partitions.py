"""What a node of the diagram means: a marked partition of the frontier.

Two sets of decisions lead to the same node when they join the frontier into the same pieces
(Hardy, Lucet and Limnios) and the same pieces hold a terminal (He et al. 2011).

A state is one integer. Each frontier node has a slot, numbered from 1, and each slot has a field
of bits that names its piece. A piece is named by its leader: the slot whose node stays in the
frontier longest. So no piece is renamed when a node leaves, and a leader that leaves takes its
whole piece with it. Above the fields stand the marks, one bit a slot, set on leaders only.
Field 1 is never zero, so no partition is written as `CUT` or `CONNECTED`.
Where one of several sources must join the terminals, a second row of marks says which pieces hold
a source.

These functions run as they are on Python's ints, and compiled on fixed-width words.
"""

from typing import NamedTuple

from polyrel._criteria.rules import CONNECTED, CUT
from polyrel._runtime.compiler import compilable

_ANY_FIELD = 2**32 - 1  # tells the compiler that a field is short, however wide the state


class Step(NamedTuple):
    """All that is the same for every state when one edge is decided."""

    field_bits: int
    field_ones: int  # the lowest bit of every field
    marks_at: int  # slot s has its mark at this bit plus s
    u: int  # the slots of the edge's ends
    v: int
    ranks: int  # in each field, a number that is higher the longer the slot's node stays
    leaving_fields: int  # all bits of the fields of the nodes for which this is the last edge
    vacated: int  # what those fields hold afterwards: a piece of their own
    leaving_marks: int
    entering_marks: int  # of the terminals and sources for which this is the first edge
    terminals_to_come: int  # 1 if there are any
    second_row: int  # how far a slot's mark for a source stands above that for a terminal
    source_marks: int  # all of that row


@compilable
def all_terminal_children(state: int, step: Step) -> tuple[int, int]:
    """The states after the edge fails and after it works. Every piece counts as marked."""
    if state == CUT:
        return CUT, CUT
    leader, absorbed = leaders(state, step)
    joined = renamed(state, absorbed, leader, step)
    return _leave_unless_leading(state, step), _leave_unless_leading(joined, step)


@compilable
def k_terminal_children(state: int, step: Step) -> tuple[int, int]:
    """The states after the edge fails and after it works."""
    if state in (CUT, CONNECTED):
        return state, state
    state |= step.entering_marks
    leader, absorbed = leaders(state, step)
    joined = moved_mark(renamed(state, absorbed, leader, step), absorbed, leader, step.marks_at)
    marks = joined >> (step.marks_at + 1)
    if step.terminals_to_come == 0 and marks & (marks - 1) == 0:
        return _leave_unless_marked(state, step), CONNECTED
    return _leave_unless_marked(state, step), _leave_unless_marked(joined, step)


@compilable
def sourced_children(state: int, step: Step) -> tuple[int, int]:
    """As `k_terminal_children`, but the terminals' piece must also hold a source."""
    if state in (CUT, CONNECTED):
        return state, state
    state |= step.entering_marks
    leader, absorbed = leaders(state, step)
    joined = moved_mark(renamed(state, absorbed, leader, step), absorbed, leader, step.marks_at)
    joined = moved_mark(joined, absorbed, leader, step.marks_at + step.second_row)
    return _settle_sources(state, step), _settle_sources(joined, step)


@compilable
def _settle_sources(state: int, step: Step) -> int:
    terminals = (state ^ (state & step.source_marks)) >> (step.marks_at + 1)
    fed = terminals & (state >> (step.marks_at + 1 + step.second_row)) != 0
    if fed and step.terminals_to_come == 0 and terminals & (terminals - 1) == 0:
        return CONNECTED
    state ^= state & (step.leaving_marks << step.second_row)
    # Once one terminal has a source, only joining the terminals is left to do.
    return _leave_unless_marked(state | step.source_marks if fed else state, step)


@compilable
def moved_mark(state: int, old: int, new: int, row_at: int) -> int:
    mark = (state >> (row_at + old)) & 1
    return (state ^ (mark << (row_at + old))) | (mark << (row_at + new))


@compilable
def leaders(state: int, step: Step) -> tuple[int, int]:
    """The leaders of the pieces at the edge's ends, the one that stays longer first."""
    return by_rank(field_of(state, step.u, step), field_of(state, step.v, step), step)


@compilable
def by_rank(first: int, second: int, step: Step) -> tuple[int, int]:
    if field_of(step.ranks, first, step) > field_of(step.ranks, second, step):
        return first, second
    return second, first


@compilable
def field_of(fields: int, slot: int, step: Step) -> int:
    return (fields >> (slot * step.field_bits)) & ((1 << step.field_bits) - 1) & _ANY_FIELD


@compilable
def renamed(state: int, old: int, new: int, step: Step) -> int:
    """Write `new` in every field that holds `old`."""
    return state ^ zero_fields(state ^ (old * step.field_ones), step) * (old ^ new)


@compilable
def zero_fields(fields: int, step: Step) -> int:
    """The lowest bit of every field that is zero, found for all fields at once."""
    top = step.field_bits - 1
    lower_bits = (step.field_ones << top) - step.field_ones
    nonzero = ((fields & lower_bits) + lower_bits) | fields  # the sum carries into the top bit
    return ((nonzero >> top) & step.field_ones) ^ step.field_ones


@compilable
def _leave_unless_leading(state: int, step: Step) -> int:
    leading = zero_fields(state ^ step.vacated, step) & step.leaving_fields
    return CUT if leading != 0 else after_leaving(state, step)


@compilable
def _leave_unless_marked(state: int, step: Step) -> int:
    return CUT if state & step.leaving_marks != 0 else after_leaving(state, step)


@compilable
def after_leaving(state: int, step: Step) -> int:
    return (state | step.leaving_fields) ^ step.leaving_fields ^ step.vacated
