"""The `auto` order of a part with cut nodes: block by block, each inside the one it hangs from."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import accumulate, chain
from typing import Any

import networkx as nx

from polyrel._ordering.blocks import Part
from polyrel._ordering.cost import WHOLE_POWER
from polyrel._ordering.frontiers import frontiers
from polyrel._ordering.search import Aim, block_order
from polyrel._problem.problem import Problem
from polyrel._runtime.progress import paced


@dataclass(eq=False)
class _Branch:
    """A block, with all that hangs from it."""

    edges: list[int]  # the block's own
    nodes: list[int]
    entry: int | None = None  # the cut node that it hangs from
    hanging: list["_Branch"] = field(default_factory=list)
    steps: list["int | _Branch"] = field(default_factory=list)  # its edges and branches in order
    inlets: set[int] = field(default_factory=set)  # its sources, and cut nodes with one behind
    width: int = 0  # about the largest frontier of those steps
    length: int = 0  # in edges


def search_order(part: Part, problem: Problem, aim: Aim) -> list[int]:
    """The edges of any part, none of them a loop, in an order with small frontiers."""
    branches = _branches(part, problem)
    anchors = part.anchors.union(each.entry for each in branches if each.entry is not None)
    sources, has_arcs = set(part.sources), part.has_arcs(problem)
    for branch in reversed(branches):
        if has_arcs:  # then it matters where the block is fed. A source's copies are negative
            branch.inlets = {node for node in branch.nodes if node < 0 or node in sources}
            branch.inlets.update(
                e.entry for e in branch.hanging if e.inlets and e.entry is not None
            )
        if len(branch.nodes) > 2:
            inlets = tuple(sorted(branch.inlets))
            block = Part(branch.edges, anchors.intersection(branch.nodes), inlets, part.two_way)
            branch.edges = block_order(block, problem, aim)
            first_half = branch.edges[: len(branch.edges) // 2]
            if branch.entry is not None and all(
                branch.entry not in problem.ends[edge] for edge in first_half
            ):
                branch.edges = branch.edges[::-1]  # the cut node need not wait so long
        _arrange(branch, problem)

    order = []
    waiting: list[int | _Branch] = [each for each in branches[::-1] if each.entry is None]
    while waiting:
        step = waiting.pop()
        if isinstance(step, _Branch):
            waiting += reversed(step.steps)
        else:
            order.append(step)
    return order


def sources_apart(problem: Problem, sources: Iterable[int]) -> Problem:
    """The problem as a search should see it, if it does not matter which of `sources` feeds a node.

    One that cannot fail then takes no room in the frontier, so each edge gets its own copy of it.
    """
    if not (pooled := set(sources)):
        return problem
    sure = {node for node in pooled if not problem.node_causes[node]}
    ends = tuple(
        (-1 - 2 * edge if u in sure else u, -2 - 2 * edge if v in sure else v)
        for edge, (u, v) in enumerate(problem.ends)
    )
    return replace(problem, ends=ends, sources=problem.sources[:1])


def _branches(part: Part, problem: Problem) -> list[_Branch]:
    """The tree of blocks, rooted at the largest. Each comes before those that hang from it."""
    graph: nx.Graph[int] = nx.Graph(problem.ends[edge] for edge in paced(part.edges, "Splitting"))
    node_sets: Iterable[Any] = nx.biconnected_components(graph)
    blocks = [_Branch([], sorted(nodes)) for nodes in node_sets]
    blocks_at: dict[int, dict[_Branch, None]] = defaultdict(dict)
    for block in blocks:
        for node in block.nodes:
            blocks_at[node][block] = None
    for edge in paced(part.edges, "Splitting"):
        fewer, more = sorted((blocks_at[node] for node in problem.ends[edge]), key=len)
        next(block for block in fewer if block in more).edges.append(edge)

    branches: list[_Branch] = []
    for root in sorted(blocks, key=lambda block: -len(block.edges)):
        tree = [root] if root.entry is None else []
        for branch in tree:  # grows as blocks are entered
            for node in branch.nodes:
                for block in blocks_at.pop(node, ()):
                    if block is not branch:
                        block.entry = node
                        branch.hanging.append(block)
                        tree.append(block)
        branches += tree
    return branches


def _arrange(branch: _Branch, problem: Problem) -> None:
    """Put what hangs from each cut node where the fewest other nodes are in the frontier.

    A branch that would cost too much there comes after the block, and its cut node waits for it.
    """
    ends = [problem.ends[edge] for edge in branch.edges]
    sizes = [0, *(frontier.size for frontier in frontiers(ends, frozenset()))]
    last = {node: index for index, pair in enumerate(ends) for node in pair}
    first = {node: index for index in range(len(ends) - 1, -1, -1) for node in ends[index]}
    if branch.entry is not None:  # it is in the frontier before the block begins
        for gap in range(first[branch.entry] + 1):
            sizes[gap] += 1
    gaps = {
        entry: min(_gaps(sizes, first[entry], last[entry]))
        for entry in {each.entry for each in branch.hanging}
        if entry is not None
    }
    inserted: dict[int, list[_Branch]] = defaultdict(list)
    postponed: list[_Branch] = []
    branch.width = max(sizes)
    # What one more node in the frontier costs, from the start up to each gap.
    waits = [0, *accumulate(_price(size + 1) - _price(size) for size in sizes)]
    for each in sorted(branch.hanging, key=lambda each: (each.width, each.length), reverse=True):
        assert each.entry is not None
        others, from_end = gaps[each.entry]
        inside = each.width + others + (others > 0)
        behind = each.width + len(postponed)
        wait = (waits[-1] - waits[last[each.entry] + 1]) * (1 + len(postponed))
        if wait < each.length * (_price(inside) - _price(behind)):
            postponed.append(each)
            branch.width = max(branch.width, behind)
        else:
            inserted[len(ends) - from_end].append(each)
            branch.width = max(branch.width, inside)
    # The heaviest comes last, when its cut node need wait for nothing else.
    for gap in range(len(ends) + 1):
        branch.steps += chain(reversed(inserted.get(gap, ())), branch.edges[gap : gap + 1])
    branch.steps += reversed(postponed)
    branch.length = len(ends) + sum(each.length for each in branch.hanging)


def _gaps(sizes: list[int], first: int, last: int) -> Iterator[tuple[int, int]]:
    """For the gaps around a node's edges: the other nodes in the frontier, and the edges left."""
    for gap in range(first, last + 2):
        yield sizes[gap] - (first < gap <= last), len(sizes) - 1 - gap


def _price(size: int) -> int:
    return int(size**WHOLE_POWER)
