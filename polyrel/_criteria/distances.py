"""States that say how far apart the decided links leave the nodes of the frontier.

A state is one integer that holds a matrix. Row r has a field for each slot c, which says how
close c is to r: `own` less the length of the shortest path from c to r, or 0 if there is none that
could ever be of use. Slot 0 is the source. Above the matrix stand such rows for the terminals that
are still waiting for the source, in ascending order. The highest bit of a field is kept clear, so
that one subtraction compares all the fields at once.

These functions run as they are on Python's ints, and compiled on fixed-width words.
"""

from typing import NamedTuple

from polyrel._criteria.rows import in_rows
from polyrel._criteria.rules import CONNECTED, CUT
from polyrel._runtime.compiler import compilable

OPEN = 2  # so that no state is written as `CUT` or `CONNECTED`
LOST_AT = 2  # between that bit and the matrix stands the number of terminals that are lost


class Step(NamedTuple):
    """All that is the same for every state when one link is decided."""

    matrix_at: int
    field_bits: int
    row_bits: int
    matrix_bits: int
    in_row: int  # the lowest bit of every field of row 0
    in_column: int  # and of column 0
    column: int  # all bits of column 0
    tops: int  # the highest bit of every field
    u: int  # the slots of the link's ends
    v: int
    two_way: int
    toll: int  # `own` and the length of a link, in every field of row 0
    diagonal: int  # how close each slot is to itself; states leave that out
    on_diagonal: int  # all bits of those fields
    entering: int  # the rows of the terminals for which this is the first link
    entering_bits: int
    before: int  # in each field: the least length from the source into c, by a link to come
    after: int  # in column 0: the least length from r to a terminal, starting by a link to come
    terminals_to_come: int
    source_stays: int  # 1 if it has a link to come
    spare: int  # the terminals that may be lost


@compilable
def distance_children(state: int, step: Step) -> tuple[int, int]:
    """The states after the link fails and after it works."""
    if state in (CUT, CONNECTED):
        return state, state
    matrix = _lowest(state >> step.matrix_at, step.matrix_bits)
    forth = _price(matrix | step.diagonal, step.u, step)
    joined = _through(matrix | step.diagonal, step.v, in_rows(step.in_column, forth), step)
    back = step.toll  # which nothing can pay
    if step.two_way != 0:
        back = _price(joined, step.v, step)
        joined = _through(joined, step.u, in_rows(step.in_column, back), step)
    failed = _settled(state, matrix, step.toll, step.toll, step)
    return failed, _settled(state, joined, forth, back, step)


@compilable
def _price(matrix: int, tail: int, step: Step) -> int:
    """A row: how much less close each slot is by way of an arc from `tail` than the arc's head."""
    return step.toll - _lowest(matrix >> (tail * step.row_bits), step.row_bits)


@compilable
def _through(rows: int, head: int, prices: int, step: Step) -> int:
    """Some rows, with the paths that use an arc. There is a row of `prices` for each."""
    from_head = in_rows((rows >> (head * step.field_bits)) & step.column, step.in_row)
    return rows + _less(_less(from_head, prices, step), rows, step)


@compilable
def _settled(state: int, matrix: int, forth: int, back: int, step: Step) -> int:
    """A child of the `state`, less all that no longer matters, given its matrix and the prices."""
    rows = (state >> (step.matrix_at + step.matrix_bits) << step.entering_bits) | step.entering
    waiting, lost = 0, _lowest(state, step.matrix_at) >> LOST_AT
    unreached = lost + step.terminals_to_come
    while rows != 0:
        row, rows = _lowest(rows, step.row_bits), rows >> step.row_bits
        row = _through(_through(row, step.v, forth, step), step.u, back, step)
        row = _where_above(row, row, step.before, step)
        if row == 0:
            lost, unreached = lost + 1, unreached + 1
        elif row & step.column == 0:
            waiting, unreached = _with_row(waiting, row, step), unreached + 1
    if not unreached > step.spare:
        return CONNECTED

    # A path is of no use if it is too long, or if the source is as close to its end.
    rivals = step.after + _less(matrix & step.column, step.after, step)
    rivals = in_rows(rivals, step.in_row) ^ rivals ^ step.after
    matrix ^= matrix & step.on_diagonal
    matrix = _where_above(matrix, _less(matrix, step.before, step), rivals, step)
    if step.terminals_to_come == 0 and waiting >> step.row_bits == 0:
        # Nor is it, if its start is as close to the last terminal without it.
        onwards = _less(matrix, in_rows(step.after, step.in_row), step)
        matrix = _where_above(matrix, onwards, in_rows(step.in_column, waiting), step)
    if lost > step.spare or (step.source_stays == 0 and matrix & step.column == 0):
        return CUT
    return ((matrix | (waiting << step.matrix_bits)) << step.matrix_at) | (lost << LOST_AT) | OPEN


@compilable
def _with_row(rows: int, row: int, step: Step) -> int:
    """Add a terminal's row, in order. If none may be lost, one that is nowhere closer than
    another stands for both.
    """
    rest, kept, at, unplaced = rows, 0, 0, row
    while rest != 0:
        other, rest = _lowest(rest, step.row_bits), rest >> step.row_bits
        if step.spare == 0 and _less(other, row, step) == 0:
            return rows
        if unplaced != 0 and unplaced < other:
            kept, at, unplaced = kept | (row << at), at + step.row_bits, 0
        if step.spare != 0 or _less(row, other, step) != 0:
            kept, at = kept | (other << at), at + step.row_bits
    return kept | (unplaced << at)


@compilable
def _less(fields: int, others: int, step: Step) -> int:
    """Field by field: the difference, or 0 if that is negative."""
    differences = (fields | step.tops) - others
    return differences & _under(differences & step.tops, step)


@compilable
def _where_above(matrix: int, fields: int, others: int, step: Step) -> int:
    """The matrix, with 0 wherever `fields` is not above `others`."""
    return matrix & _under((((others | step.tops) - fields) & step.tops) ^ step.tops, step)


@compilable
def _under(tops: int, step: Step) -> int:
    """All the lower bits of the fields whose highest bit is set."""
    return tops - (tops >> (step.field_bits - 1))


@compilable
def _lowest(bits: int, count: int) -> int:
    return bits & ((1 << count) - 1)
