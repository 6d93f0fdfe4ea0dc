"""Seeing early that a diagram will not fit, rather than finding out when memory is full."""

from collections import Counter, deque
from collections.abc import Sequence

from polyrel._ordering.blocks import Part
from polyrel._ordering.frontiers import frontiers
from polyrel._problem.problem import Ends, Problem

_ROW_BYTES = 8
_CAUTION = 8  # a wrong refusal is worse than a late one
_NARROWEST_SAMPLE = 256  # a narrower level says little about the others


class Forecast:
    """Cautious guesses at the memory that the rest of one part will take.

    The rank of a frontier is its nodes less its groups. A forest of decided edges gives it at
    least 2^rank partitions, and meshed networks have about four times more per unit of rank.
    So a later level of no lower rank is taken to be twice as wide as this one per unit, and
    the result is divided by `_CAUTION`. An evaluation will keep at least `value_bytes` for each
    node of a level, and the diagram `row_bytes` for each node of all.
    """

    def __init__(
        self,
        ends: Sequence[Ends],
        terminals: frozenset[int],
        value_bytes: int,
        row_bytes: int = _ROW_BYTES,
    ) -> None:
        self._value_bytes, self._row_bytes = value_bytes, row_bytes
        self._ranks = deque(each.size - each.groups for each in frontiers(ends, terminals))
        self._levels_by_rank = Counter(self._ranks)

    @classmethod
    def of(
        cls, problem: Problem, part: Part, value_bytes: int, row_bytes: int = _ROW_BYTES
    ) -> "Forecast | None":
        """None with arcs, which can keep a wide frontier's states few, or groups, the reverse."""
        if problem.directed or problem.groups:
            return None
        ends = [problem.grounded_ends[edge] for edge in part.edges]
        return cls(ends, part.anchors, value_bytes, row_bytes)

    def after_level(self, width: int) -> int:
        """The bytes still to be taken, now that the next level is known to be this wide."""
        rank = self._ranks.popleft()
        self._levels_by_rank[rank] -= 1
        if width < _NARROWEST_SAMPLE:
            return width * self._value_bytes
        rows, widest = 0, width
        for later_rank, levels in self._levels_by_rank.items():
            if later_rank >= rank and levels:
                later_width = (width << (later_rank - rank)) // _CAUTION
                rows, widest = rows + later_width * levels, max(widest, later_width)
        return rows * self._row_bytes + widest * self._value_bytes
