"""A deletion and a contraction, mended until they agree on some samples.

Where they disagree, the network itself sides with one of them, and the other grows. If it works,
the deletion gains a path. If it fails, the contraction gains a cut.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import count
from typing import NamedTuple

from polyrel._criteria.adjacency import Exit
from polyrel._minors.minor import REST, unmerged
from polyrel._minors.neighbours import Neighbours
from polyrel._minors.samples import EVERY_SAMPLE, SAMPLE_COUNT, Samples
from polyrel._minors.searches import Found, Search, path_or_cut
from polyrel._runtime.progress import report

_MOST_EDGES_OF_A_BOTTLENECK = 2


class Feed(NamedTuple):
    """Sources of which any may feed a terminal, and the small cuts between them and all terminals.

    Once known, those are kept from happening. On a long way, one of them would fail in nearly
    every sample, and hide all else.
    """

    sources: frozenset[int]
    bottlenecks: list[list[int]]


class Choice:
    """The nodes that the deletion keeps, and the classes of nodes that the contraction merges."""

    def __init__(self, neighbours: Neighbours, terminals: Collection[int]) -> None:
        self.neighbours, self.terminals = neighbours, terminals
        self.kept: dict[int, list[Exit]] = {}  # each with its exits to the others
        self._new_class = count().__next__
        self.classes = {node: self._new_class() for node in terminals}
        for node in terminals:
            self.keep(node)

    def keep(self, node: int) -> None:
        kept = self.kept
        kept[node] = [each for each in self.neighbours.ahead[node] if each[1] in kept]
        for edge, other in self.neighbours.behind[node]:
            if other in kept:
                kept[other].append((edge, node))

    def split(self, side: Iterable[int]) -> None:
        """Merge none of these nodes with any other, so that the cut around them stays a cut."""
        parts: dict[int, int] = defaultdict(self._new_class)
        for node in side:
            self.classes[node] = parts[self.classes.get(node, REST)]

    def contracted_exits(self) -> dict[int, list[Exit]]:
        """From each class to the others."""
        classes, (ahead, behind, _) = self.classes, self.neighbours
        exits: dict[int, list[Exit]] = {own: [] for own in (REST, *classes.values())}
        for node, own in classes.items():
            heads = ((edge, classes.get(other, REST)) for edge, other in ahead[node])
            exits[own] += [(edge, head) for edge, head in heads if head != own]
            exits[REST] += [(edge, own) for edge, other in behind[node] if other not in classes]
        return exits


class Mending:
    """For one batch of samples."""

    def __init__(self, choice: Choice, samples: Samples, feed: Feed) -> None:
        self._choice, self._samples, (self._sources, self._bottlenecks) = choice, samples, feed
        for edges in self._bottlenecks:
            samples[edges[0]] |= samples.all_down(edges)
        self._unreached: dict[int, int] = {}  # the samples in which the deletion misses each node
        self._extend_reach(choice.kept)
        self._cut_off = self._cut_off_in_contraction()  # those in which a terminal is truly missed

    def run(self) -> float:
        """Mend the minors, and give the share of the samples in which a terminal is cut off."""
        for terminal in self._cut_off:
            while disputed := self._unreached[terminal] & ~self._cut_off[terminal]:
                self._settle(terminal, disputed & -disputed)
                report("Choosing minors")
        total = sum(samples.bit_count() for samples in self._cut_off.values())
        return total / (len(self._cut_off) * SAMPLE_COUNT)

    def _settle(self, terminal: int, sample: int) -> None:
        choice, samples, sources = self._choice, self._samples, self._sources
        unreached = self._unreached

        def is_fed(node: int) -> object:
            if node in unreached:
                return not unreached[node] & sample
            return node in sources and samples.up(node) & sample

        back = Search([terminal], choice.neighbours.behind, sources, is_fed)
        forth = Search(sources, choice.neighbours.ahead, [terminal], terminal.__eq__)
        searches = [back] if terminal in sources else [back, forth]
        found = path_or_cut(searches, samples, sample, choice.kept)
        if found.path is None:
            self._take_cut(found, terminal, sample)
            return
        for edge in found.path:
            samples[edge] |= sample
        new = sorted(found.nodes - choice.kept.keys())
        for node in new:
            choice.keep(node)
        self._extend_reach(new)

    def _take_cut(self, found: Found, terminal: int, sample: int) -> None:
        side, exits, cut_off = found.nodes, found.search.exits, self._cut_off
        self._choice.split(side)
        edges = [edge for node in side for edge, other in exits[node] if other not in side]
        cut = self._samples.all_down(edges) | sample
        behind = cut_off.keys() & side if terminal in side else cut_off.keys() - side
        if terminal in self._sources:
            cut &= ~self._samples.up(terminal)
        elif (
            0 < len(edges) <= _MOST_EDGES_OF_A_BOTTLENECK
            and behind >= cut_off.keys() - self._sources
        ):
            self._bottlenecks.append(edges)
        for node in behind:
            cut_off[node] |= cut

    def _extend_reach(self, new: Collection[int]) -> None:
        """To some nodes that the deletion has just gained."""
        unreached, behind = self._unreached, self._choice.neighbours.behind
        for node in new:
            unreached[node] = EVERY_SAMPLE ^ (
                self._samples.up(node) if node in self._sources else 0
            )
        near = [*new, *(other for node in new for _, other in behind[node] if other in unreached)]
        news = {node: EVERY_SAMPLE ^ unreached[node] for node in near}
        self._samples.spread(self._choice.kept, {n: x for n, x in news.items() if x}, unreached)

    def _cut_off_in_contraction(self) -> dict[int, int]:
        classes, sources = self._choice.classes, self._sources
        exits = self._choice.contracted_exits()
        news = dict.fromkeys((classes.get(node, REST) for node in sources), EVERY_SAMPLE)
        news |= {classes[n]: self._samples.up(n) for n in unmerged(classes) if n in sources}
        unreached = {own: EVERY_SAMPLE ^ news.get(own, 0) for own in exits}
        self._samples.spread(exits, news, unreached)
        return {node: unreached[classes[node]] for node in self._choice.terminals}
