"""A network whose sets of nodes are the bits of an integer, as the edge expansions need it."""

from collections.abc import Iterator, Sequence

from polyrel._problem.problem import Ends

NodeSet = int


def members(nodes: NodeSet) -> Iterator[int]:
    while nodes:
        lowest = nodes & -nodes
        yield lowest.bit_length() - 1
        nodes ^= lowest


class Adjacency:
    """Which nodes are one arc apart. An undirected edge is an arc each way."""

    def __init__(self, node_count: int, arcs: Sequence[Ends]) -> None:
        self._heads, self._tails = [0] * node_count, [0] * node_count
        for tail, head in arcs:
            self._heads[tail] |= 1 << head
            self._tails[head] |= 1 << tail
        self._touching = [a | b for a, b in zip(self._heads, self._tails, strict=True)]

    def after(self, nodes: NodeSet) -> NodeSet:
        return _neighbours(self._heads, nodes)

    def before(self, nodes: NodeSet) -> NodeSet:
        return _neighbours(self._tails, nodes)

    def farthest_first(self, nodes: NodeSet, sink: int) -> list[int]:
        """The nodes by falling distance to `sink`; those that cannot reach it come first."""
        seen = ring = 1 << sink
        found: list[int] = []
        while ring := self.before(ring) & ~seen:
            seen |= ring
            found += members(ring & nodes)
        return [*members(nodes & ~seen), *reversed(found)]

    def without_redundant(self, nodes: NodeSet, entries: NodeSet, exits: NodeSet) -> NodeSet:
        """Keep the nodes that a simple path from an entry to an exit could use.

        The papers remove a node with one neighbour, again and again. This removes at once all
        that hangs from one node, rings included, and all that is cut off.
        """
        if self._heads != self._tails:
            nodes = _spread(self._tails, exits, _spread(self._heads, entries, nodes))
        # Search depth first from a sink behind the exits, whose parent is a source before the
        # entries. A subtree stays if it touches a node above its own parent.
        source, sink = 1 << len(self._heads), 2 << len(self._heads)
        unseen, path = nodes, source | sink
        stack = [[sink, exits, 0, 0]]  # a node, its neighbours, its subtree, what that touches
        while True:
            node, neighbours, subtree, touched = stack[-1]
            if fresh := neighbours & unseen:
                node = fresh & -fresh
                unseen ^= node
                path |= node
                neighbours = self._touching[node.bit_length() - 1]
                outside = (source if node & entries else 0) | (sink if node & exits else 0)
                stack.append([node, neighbours, node, neighbours | outside])
            elif node == sink:
                return subtree
            else:
                stack.pop()
                path ^= node
                parent = stack[-1]
                if touched & path & ~parent[0]:
                    parent[2] |= subtree
                    parent[3] |= touched


def _neighbours(table: Sequence[NodeSet], nodes: NodeSet) -> NodeSet:
    found = 0
    for node in members(nodes):
        found |= table[node]
    return found


def _spread(table: Sequence[NodeSet], starts: NodeSet, within: NodeSet) -> NodeSet:
    reached = ring = starts & within
    while ring := _neighbours(table, ring) & within & ~reached:
        reached |= ring
    return reached
