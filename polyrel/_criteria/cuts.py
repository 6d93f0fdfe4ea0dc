"""What a node of a directed network's diagram means: the cuts that are still open.

A cut is a set of nodes without the source, and it is open while no working arc enters it. The
source reaches every terminal exactly when no cut that holds a terminal stays open.

Arcs to come see a cut only by its nodes in the frontier. So a state is one integer with a bit for
each subset of the frontier's slots, which is clear if some open cut meets the frontier in that
subset. Its lower half is for all cuts, and its upper half for those that hold a terminal.

With several sources, each has a lane of such bits. A lane that has failed is all zeros.

These functions run as they are on Python's ints, and compiled on fixed-width words.
"""

from typing import NamedTuple

from polyrel._criteria.rules import CONNECTED, CUT
from polyrel._runtime.compiler import compilable


class Step(NamedTuple):
    """All that is the same for every state when one arc is decided."""

    half: int  # the length of either half
    lane_ones: int  # the lowest bit of every lane
    lane_tops: int  # and the highest
    lower_half: int
    without_new_terminal: int  # the subsets that hold no terminal for which this is the first arc
    harmless: int  # the lower half, once no terminal is to come
    entered: int  # the subsets that hold the arc's head and not its tail
    tail_stride: int  # from the bit of a subset without the tail to that of the one with it
    tail_stays_out: int  # the subsets that do not take over from the one with the tail added
    tail_stays_in: int  # and those that do not from the one with the tail removed
    head_stride: int
    head_stays_out: int
    head_stays_in: int


@compilable
def reaching_children(state: int, step: Step) -> tuple[int, int]:
    """The states after the arc fails and after it works."""
    if state in (CUT, CONNECTED):
        return state, state
    state &= ((state | step.without_new_terminal) << step.half) | step.lower_half
    state |= step.harmless
    return _settle(state, step), _settle(state | step.entered, step)


@compilable
def _settle(state: int, step: Step) -> int:
    state = _blur(state, step.tail_stride, step.tail_stays_out, step.tail_stays_in)
    state = _blur(state, step.head_stride, step.head_stays_out, step.head_stays_in)
    # Adding one carries into the top of a lane in which no cut is open.
    if (((state | step.lane_tops) ^ step.lane_tops) + step.lane_ones) & state & step.lane_tops != 0:
        return CONNECTED
    # No arc to come can enter a cut that has no node in the frontier.
    alive = (state >> step.half) & step.lane_ones
    if alive == step.lane_ones:
        return state
    return state & (((alive << step.half) << step.half) - alive)


@compilable
def _blur(state: int, stride: int, stays_out: int, stays_in: int) -> int:
    """Forget what no longer matters about one node, so that more states are equal.

    With no arc to come into it, a cut is only harder to enter for holding it, and so may stand
    for the cut without it. With none to come out of it, the reverse holds. With neither, the
    state no longer depends on its slot.
    """
    return state & ((state >> stride) | stays_out) & ((state << stride) | stays_in)
