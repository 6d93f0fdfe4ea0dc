"""Seeing early how large a diagram will be, rather than finding out when memory is full."""

from collections import Counter, deque
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from itertools import zip_longest
from math import log2
from statistics import fmean

from polyrel._criteria.criterion import Shortcut
from polyrel._ordering.arc_frontiers import arc_frontiers
from polyrel._ordering.blocks import Part
from polyrel._ordering.frontiers import frontiers, open_groups
from polyrel._problem.problem import Ends, Problem

_ROW_BYTES = 8
_CAUTION = 1.5  # a wrong refusal is worse than a late one
_NARROWEST_SAMPLE = 256  # a narrower level says little about the others
_MOST_GROWTH, _MOST_GROWTH_OF_ARCS = 3.0, 2.25
_WORTH_OF_A_SURPLUS = 0.8  # an exit with no entry to match only doubles the states
_CAUTION_WITH_PATTERNS = 4
_MOST_SCALE = 4.0  # beyond this, the sample is wide for some other reason than its rank
_HIGHEST_RANK = 200  # keeps the arithmetic within floats
_ROWS_PER_LEVEL = 1000  # that take as long as a level's fixed costs


class Forecast:
    """Cautious guesses at the memory that the rest of one part will take.

    The rank of a frontier is its nodes less its groups. A forest of decided edges gives it at
    least 2^rank partitions, and in meshed networks each unit of rank multiplies them by more
    than 3. So widths are taken to be scale * growth^rank, with both fitted to the levels so far
    and the growth at most 3. An evaluation will keep at least `value_bytes` for each node of a
    level, and the diagram `row_bytes` for each node of all.

    Each shared-risk group that is open after an edge may double that one level. A few are taken
    out of the sample. Of many, `patterns` has the doublings that are known to come about, which
    are a floor under each width, and count as rank.

    With arcs, a node counts once as an entry and once as an exit, and each unit gives less growth.
    """

    def __init__(
        self,
        part: Part,
        ends: Sequence[Ends],
        has_arcs: bool,
        value_bytes: int,
        row_bytes: int = _ROW_BYTES,
        open_groups: Iterable[int] = (),
        patterns: Sequence[float] = (),
        sampled: Container[int] | None = None,
    ) -> None:
        self._value_bytes, self._row_bytes = value_bytes, row_bytes
        ranks: Iterator[int] = (each.size - each.groups for each in frontiers(ends, part.anchors))
        self._most_growth = _MOST_GROWTH
        if has_arcs:
            ranks, links = _ranks_of_arcs(part, ends), fmean(e in part.two_way for e in part.edges)
            self._most_growth = _MOST_GROWTH ** (links / 2) * _MOST_GROWTH_OF_ARCS ** (1 - links)
        if sampled is not None:  # the positions of the edges with which a level ends
            ranks = (rank for at, rank in enumerate(ranks) if at in sampled)
            open_groups = (count for at, count in enumerate(open_groups) if at in sampled)
        gains = (int(bits / log2(self._most_growth)) for bits in patterns)
        ranks = (rank + gain for rank, gain in zip_longest(ranks, gains, fillvalue=0))
        self._open_groups = iter(() if patterns else open_groups)
        least = [2 ** min(bits, _HIGHEST_RANK) / _CAUTION_WITH_PATTERNS for bits in patterns]
        self._floor = int(sum(least) * row_bytes + max(least, default=0) * value_bytes)
        self._ranks = deque(rank if rank < _HIGHEST_RANK else _HIGHEST_RANK for rank in ranks)
        self._levels_by_rank = Counter(self._ranks)  # of those to come
        self._samples_by_rank: Counter[int] = Counter()
        self._sampled_rows = 0
        self._highest = (0, 0)  # the highest rank sampled, and its greatest width
        self.rows_ahead = 0.0

    @classmethod
    def of(
        cls,
        problem: Problem,
        part: Part,
        last_edges: Mapping[int, int],
        value_bytes: int,
        row_bytes: int = _ROW_BYTES,
        patterns: Mapping[int, float] | None = None,
    ) -> "Forecast | None":
        """None where there is no telling. The mappings are by the component of each level that
        decides some edges; `last_edges` has the position of the last.
        """
        if not problem.allows(Shortcut.FORECAST):
            return None
        if len(part.edges) < _NARROWEST_SAMPLE.bit_length():  # no level would be a sample
            return None
        ends = [problem.grounded_ends[edge] for edge in part.edges]
        groups = open_groups(problem, part.edges)
        doublings = [patterns.get(each, 0) for each in last_edges] if patterns else []
        has_arcs, sampled = part.has_arcs(problem), set(last_edges.values())
        return cls(part, ends, has_arcs, value_bytes, row_bytes, groups, doublings, sampled)

    def after_level(self, width: int) -> int:
        """The bytes still to be taken, now that the next level is known to be this wide."""
        floor, self._floor = self._floor, 0  # it is of all the levels, so it holds just once
        return max(floor, self._fitted(width))

    def _fitted(self, width: int) -> int:
        rank = self._ranks.popleft()
        self._levels_by_rank[rank] -= 1
        width >>= next(self._open_groups, 0)
        if width < _NARROWEST_SAMPLE or not rank:
            self.rows_ahead = max(0, self.rows_ahead - width) if self._ranks else 0
            return width * self._value_bytes
        self._samples_by_rank[rank] += 1
        self._sampled_rows += width
        self._highest = highest_rank, its_width = max(self._highest, (rank, width))
        growth = min(its_width ** (1 / highest_rank), self._most_growth)
        scale = min(self._sampled_rows / _total(self._samples_by_rank, growth), _MOST_SCALE)
        ahead = +self._levels_by_rank
        self.rows_ahead = scale * _total(ahead, growth)
        widest = max(width, scale * growth ** max(ahead, default=0) / _CAUTION)
        return int(self.rows_ahead / _CAUTION * self._row_bytes + widest * self._value_bytes)


class Headway:
    """How far a build or a sweep has come, weighed by the work of its levels."""

    def __init__(self, levels: int) -> None:
        self.forecast: Forecast | None = None  # of the part in hand
        self._levels_left, self._done = levels, 0

    def after_level(self, width: int) -> tuple[int, float]:
        """The work done, and the work expected in all."""
        self._levels_left -= 1
        self._done += width + _ROWS_PER_LEVEL
        # With nothing better to go by, the levels to come are like this one.
        rows = self.forecast.rows_ahead if self.forecast else width * self._levels_left
        ahead = rows + _ROWS_PER_LEVEL * self._levels_left if self._levels_left else 0
        return self._done, self._done + ahead


def _ranks_of_arcs(part: Part, ends: Sequence[Ends]) -> Iterator[int]:
    """Surplus entries count only for a lone terminal: of many, each may have to be reached."""
    is_lone = len(part.terminals.difference(part.sources)) <= 1
    for nodes, arcs in zip(frontiers(ends, frozenset()), arc_frontiers(part, ends), strict=True):
        matched = min(arcs.entries, arcs.exits)
        surplus = max(matched, arcs.optional, arcs.entries * is_lone) - matched
        yield 2 * max(0, matched - nodes.groups) + int(_WORTH_OF_A_SURPLUS * surplus)


def _total(levels_by_rank: Counter[int], growth: float) -> float:
    return sum(levels * growth**rank for rank, levels in levels_by_rank.items())
