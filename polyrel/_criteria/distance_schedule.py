"""Working out each link's `Step` for the rule on distances."""

from collections.abc import Iterator

from polyrel._criteria.adjacency import ahead, behind
from polyrel._criteria.criterion import Network
from polyrel._criteria.distances import LOST_AT, OPEN, Step, distance_children
from polyrel._criteria.rules import Rule
from polyrel._criteria.slots import assign_slots

_USUAL_WAITING = 3  # more are rare, so states get room for them only when they need it


def least_hops(network: Network) -> tuple[dict[int, int], dict[int, int]]:
    """While every link works: from the source to each node, and from each to some terminal."""
    links, directed, terminals, sources, *_ = network
    return ahead(links, directed).hops_from(sources), behind(links, directed).hops_from(terminals)


class DistanceSchedule:
    """The source must reach all terminals but `spare`, each by at most `max_hops` links."""

    def __init__(self, network: Network, max_hops: float, spare: int = 0) -> None:
        self._network, (self._source,), self._spare = network, network.sources, spare
        touched = [[node for node in ends if node != self._source] for ends in network.links]
        self._slots = assign_slots(touched) | {self._source: 0}
        # If no path can be too long, links need no length, and states only say what reaches what.
        self._length = int(max_hops < len(self._slots) - 1)
        self._own = 1 + int(max_hops if self._length else 0)
        self._size = max(self._slots.values()) + 1
        self._field_bits = (self._own + self._length).bit_length() + 1
        self._row_bits = self._size * self._field_bits
        self._matrix_at = LOST_AT + spare.bit_length()
        rows = self._size + min(len(network.terminals), _USUAL_WAITING)
        self.root, self.state_bits = OPEN, self._matrix_at + rows * self._row_bits
        self.growth = 2 * self._row_bits if len(network.terminals) > _USUAL_WAITING else 0

    def steps(self) -> Iterator[tuple[Rule, Step]]:
        own, field_bits, row_bits = self._own, self._field_bits, self._row_bits
        in_row = _repeated(field_bits, self._size)
        in_column = _repeated(row_bits, self._size)
        in_diagonal = _repeated(row_bits + field_bits, self._size)
        column, tops = in_column * (2**field_bits - 1), in_column * in_row << (field_bits - 1)
        to_come = set(self._network.terminals).intersection(self._slots)
        before, after = [0] + [own] * (self._size - 1), [own] * self._size
        source_stays = any(self._source in ends for ends in self._network.links)
        for ends, bounds in zip(self._network.links, self._bounds(), strict=True):
            for node, (least_before, least_after) in zip(ends, bounds, strict=True):
                if node == self._source:
                    source_stays = least_after < own
                else:
                    before[self._slots[node]], after[self._slots[node]] = least_before, least_after
            u, v = map(self._slots.__getitem__, ends)
            entering = [own << self._slots[node] * field_bits for node in ends if node in to_come]
            to_come.difference_update(ends)
            step = Step(
                matrix_at=self._matrix_at,
                field_bits=field_bits,
                row_bits=row_bits,
                matrix_bits=self._size * row_bits,
                in_row=in_row,
                in_column=in_column,
                column=column,
                tops=tops,
                u=u,
                v=v,
                two_way=int(not self._network.directed),
                toll=(own + self._length) * in_row,
                diagonal=own * in_diagonal,
                on_diagonal=(2**field_bits - 1) * in_diagonal,
                entering=_packed(entering, row_bits),
                entering_bits=len(entering) * row_bits,
                before=_packed(before, field_bits) * in_column,
                after=_packed(after, row_bits),
                terminals_to_come=len(to_come),
                source_stays=int(source_stays),
                spare=self._spare,
            )
            yield distance_children, step

    def _bounds(self) -> list[list[tuple[int, int]]]:
        """For each link's ends, once it is decided: their `Step.before` and `Step.after`."""
        from_source, to_terminal = least_hops(self._network)
        before, after = (dict.fromkeys(self._slots, self._own) for _ in range(2))
        found = []
        for ends in reversed(self._network.links):
            found.append([(before[node], after[node]) for node in ends])
            for tail, head in (ends,) if self._network.directed else (ends, ends[::-1]):
                if tail in from_source and head in to_terminal:
                    before[head] = min(before[head], (from_source[tail] + 1) * self._length)
                    after[tail] = min(after[tail], (to_terminal[head] + 1) * self._length)
        return found[::-1]


def _repeated(stride: int, times: int) -> int:
    return ((1 << stride * times) - 1) // ((1 << stride) - 1)


def _packed(fields: list[int], stride: int) -> int:
    return sum(field << place * stride for place, field in enumerate(fields))
