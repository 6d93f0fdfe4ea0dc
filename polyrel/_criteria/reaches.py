"""What a node of a directed network's diagram means: who reaches whom in the frontier.

A frontier node is an *entry* while arcs into it are to come, and an *exit* while arcs out of it
are. A state is one integer that holds a matrix of bits, with a row for each exit, and a column for
each source and each entry. A row says who reaches its exit by the working arcs so far. Once all
the sources do, the row is *fed*, and forgets its entries.

The row of a terminal is a *claim*: a source must yet reach one of those entries. A lone terminal's
is the first row of the matrix. Of several, each is *pending* while it is an entry, and keeps a row
like an exit's. After that its claim stands in a sorted list above the matrix, unless it holds a
pending terminal or another claim, with which it will be met anyway.

A source that can no longer meet some claim is *out*. Those that are out are named below the
matrix, and count as reaching everything, so that they make no difference between states.

These functions run as they are on Python's ints, and compiled on fixed-width words.
"""

from typing import NamedTuple

from polyrel._criteria.rows import in_rows
from polyrel._criteria.rules import CONNECTED, CUT
from polyrel._runtime.compiler import compilable

FLAG_BITS = 2  # between the sources that are out and the matrix
PLACE_BITS = 32

_PLACE = (1 << PLACE_BITS) - 1
_LONE_CLAIM_AT = 1 + FLAG_BITS


class Step(NamedTuple):
    """All that is the same for every state when one arc is decided, or one two-way link."""

    row_bits: int
    whole_row: int
    sources: int  # their bits in a row, which are its lowest
    row_ones: int  # the lowest bit of every row of the matrix
    source_columns: int
    first_entry_column: int
    entries: int  # as many ones as a row has entries
    claims_at: int
    least_claim: int  # the bit there
    entering: int  # the rows of the nodes for which this is the first arc
    tail_at: int  # where its row begins
    head: int  # its column
    other_tail_at: int  # of the way back; for an arc, the same again
    other_head: int
    heads: int  # the bits of both in a row
    head_columns: int  # and in the matrix
    claiming: int  # where the rows that go to the list begin, each in so many `PLACE_BITS`
    staying: int  # all bits but the list, and the rows and columns that end with this arc
    staying_columns: int
    pending: int  # the columns of those terminals
    terminals_left: int  # a flag of the states for which some terminal has made no claim yet
    sources_left: int  # and of those for which a source is to come, or none is needed yet


@compilable
def one_terminal_children(state: int, step: Step) -> tuple[int, int]:
    """The states after the arc fails and after it works. There is one source."""
    if state in (CUT, CONNECTED):
        return state, state
    state |= step.entering
    failed = _settled_for_one(state, step)
    if state & step.head_columns == 0:
        return failed, failed
    return failed, _settled_for_one(_joined(state, _gain(state, step), step), step)


@compilable
def reaching_children(state: int, step: Step) -> tuple[int, int]:
    """The same for any terminals, all of which one of the sources must reach."""
    if state in (CUT, CONNECTED):
        return state, state
    state |= step.entering
    failed = _settled(state, 0, step)
    if state & step.head_columns == 0 and state < step.least_claim:
        return failed, failed
    gain = _gain(state, step)
    return failed, _settled(_joined(state, gain, step), gain, step)


@compilable
def _gain(state: int, step: Step) -> int:
    """Those who reach the tail."""
    return ((state >> step.tail_at) | (state >> step.other_tail_at)) & step.whole_row


@compilable
def _joined(state: int, gain: int, step: Step) -> int:
    """Every row that holds the head has the `gain`, all at once."""
    state |= in_rows(((state >> step.head) | (state >> step.other_head)) & step.row_ones, gain)
    if gain & step.sources == 0:
        return state
    fed = ((state & step.source_columns) + step.row_ones) & step.first_entry_column  # by a carry
    return state ^ (state & in_rows(fed, step.entries))


@compilable
def _settled_for_one(state: int, step: Step) -> int:
    """The state less all that no longer matters."""
    state &= step.staying
    if state & step.terminals_left == 0:
        claim = (state >> _LONE_CLAIM_AT) & step.whole_row
        if claim == 0 or claim & step.sources != 0:
            return CUT if claim == 0 else CONNECTED
        state = _without(state, claim, step) | (claim << _LONE_CLAIM_AT)
    return CUT if state & (step.sources_left | step.source_columns) == 0 else state


@compilable
def _settled(state: int, gain: int, step: Step) -> int:
    if state < step.least_claim and step.claiming == 0:
        state &= step.staying
    else:
        state = _with_list_settled(state, gain, step)
        if state in (CUT, CONNECTED):
            return state
    out = state & step.sources
    if out != 0:
        out = in_rows(step.row_ones, out)
    state |= out
    return CUT if state & (step.sources_left | step.source_columns) == out else state


@compilable
def _with_list_settled(state: int, gain: int, step: Step) -> int:
    claims, places = state >> step.claims_at, step.claiming
    while places != 0:
        claims = (claims << step.row_bits) | ((state >> (places & _PLACE)) & step.whole_row)
        places >>= PLACE_BITS
    state &= step.staying
    kept, in_all = 0, step.whole_row
    while claims != 0:
        claim, claims = claims & step.whole_row, claims >> step.row_bits
        claim = (claim | gain if claim & step.heads != 0 else claim) & step.staying_columns
        claim |= state & step.sources
        if claim | step.sources == step.sources:  # no arc can add to it
            state |= claim ^ step.sources
        elif claim & step.pending == 0 and claim & step.sources != step.sources:
            kept = claim if kept == 0 else _with_claim(kept, claim, step)
            in_all &= claim
    serving = (state & step.sources) ^ step.sources
    if serving == 0:
        return CUT
    if state & step.terminals_left == 0:
        if in_all & serving != 0:
            return CONNECTED
        state = _without(state, in_all, step)
    return state | (kept << step.claims_at)


@compilable
def _with_claim(claims: int, new: int, step: Step) -> int:
    """The claims, in increasing order, and none of them within another."""
    found, at, largest, rest = 0, 0, new, claims
    while rest != 0:
        old, rest = rest & step.whole_row, rest >> step.row_bits
        if old & new == old:
            return claims
        if old & new != new:
            smaller, largest = (old, largest) if old < largest else (largest, old)
            found, at = found | (smaller << at), at + step.row_bits
    return found | (largest << at)


@compilable
def _without(state: int, winning: int, step: Step) -> int:
    """Clear the columns of the entries that meet every claim: whom else they reach is no matter."""
    return state ^ (state & in_rows(step.row_ones, winning))
