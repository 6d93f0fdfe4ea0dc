"""A deletion and a contraction, mended until they agree on some samples.

Where they disagree, the network itself sides with one of them, and the other grows. If it works,
the deletion gains a path. If it fails, the contraction gains a cut.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import count

from polyrel._minors.minor import REST, unmerged
from polyrel._minors.neighbours import Exit, Neighbours
from polyrel._minors.samples import EVERY_SAMPLE, SAMPLE_COUNT, Samples
from polyrel._minors.searches import Found, Search, path_or_cut
from polyrel._runtime.progress import report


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
    """For one set of samples, in which any of the `sources` may feed a terminal."""

    def __init__(self, choice: Choice, samples: Samples, sources: Collection[int]) -> None:
        self._choice, self._samples, self._sources = choice, samples, sources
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
        found = path_or_cut([back, forth], samples, sample, choice.kept)
        if found.path is None:
            choice.split(found.nodes)
            cut = self._samples_cut(found) | sample
            if found.search is back:
                cut &= ~samples.up(terminal) if terminal in sources else EVERY_SAMPLE
                behind_it = self._cut_off.keys() & found.nodes
            else:
                behind_it = self._cut_off.keys() - found.nodes
            for node in behind_it:
                self._cut_off[node] |= cut
            return
        for edge in found.path:
            samples[edge] |= sample
        new = sorted(found.nodes - choice.kept.keys())
        for node in new:
            choice.keep(node)
        self._extend_reach(new)

    def _samples_cut(self, found: Found) -> int:
        """Those in which every edge of the cut is down."""
        crossed = 0
        for node in found.nodes:
            for edge, other in found.search.exits[node]:
                if other not in found.nodes:
                    crossed |= self._samples[edge]
        return EVERY_SAMPLE ^ crossed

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
