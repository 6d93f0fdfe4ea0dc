"""What a diagram means: states, which are integers, and rules that give their children."""

from collections.abc import Callable, Iterator
from typing import Any, Protocol

CUT = 0  # under every rule, the state that can no longer succeed
CONNECTED = 1  # and the one that can no longer fail, under the rules that have one

Step = tuple[int, ...]  # a named tuple of all that is the same for every state of a level
# From a state and a step: the states after the link fails, and after it works.
# Both are the state itself if that is `CUT` or `CONNECTED`.
Rule = Callable[[int, Any], tuple[int, int]]


class Schedule(Protocol):
    """A root state, and a rule and a step for each link in turn.

    No state is longer than `state_bits`, unless the schedule has a `growth`: the most bits by which
    one step can lengthen a state beyond those. After the last step, all but `CUT` are successes.
    """

    root: int
    state_bits: int

    def steps(self) -> Iterator[tuple[Rule, Step]]: ...
