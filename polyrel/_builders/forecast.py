"""Seeing early that a diagram will not fit, rather than finding out when memory is full."""

from collections import defaultdict, deque
from collections.abc import Callable, Sequence

from polyrel._ordering.frontiers import frontiers
from polyrel._problem.problem import Ends

# The least that an evaluation will keep per node, given the spare edges below that node.
ValueBytes = Callable[[int], int]

_ROW_BYTES = 8
_CAUTION = 8  # a wrong refusal is worse than a late one
_NARROWEST_SAMPLE = 256  # a narrower level says little about the others


class Forecast:
    """Cautious guesses at the memory that the rest of one part will take.

    The rank of a frontier is its nodes less its groups. A forest of decided edges gives it at
    least 2^rank partitions, and meshed networks have about four times more per unit of rank.
    So a later level of no lower rank is taken to be twice as wide as this one per unit, and
    the result is divided by `_CAUTION`.
    """

    def __init__(
        self, ends: Sequence[Ends], terminals: frozenset[int], value_bytes: ValueBytes
    ) -> None:
        self._value_bytes = value_bytes
        self._ranks: deque[int] = deque()
        self._spare_edges_by_rank: dict[int, deque[int]] = defaultdict(deque)
        for frontier in frontiers(ends, terminals):
            self._ranks.append(frontier.size - frontier.groups)
            spare_edges = max(0, frontier.spare_edges - frontier.size)  # once its blocks are joined
            self._spare_edges_by_rank[self._ranks[-1]].append(spare_edges)

    def after_level(self, width: int) -> int:
        """The bytes still to be taken, now that the next level is known to be this wide."""
        rank = self._ranks.popleft()
        values = width * self._value_bytes(self._spare_edges_by_rank[rank].popleft())
        if width < _NARROWEST_SAMPLE:
            return values
        rows = 0
        for later_rank, spare_edges in self._spare_edges_by_rank.items():
            if later_rank >= rank and spare_edges:
                later_width = (width << (later_rank - rank)) // _CAUTION
                rows += later_width * len(spare_edges)
                values = max(values, later_width * self._value_bytes(spare_edges[0]))
        return rows * _ROW_BYTES + values
