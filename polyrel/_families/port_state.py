"""A way in which ports are connected, as users read it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from polyrel._families.gluing import FED, FINISHED, OPEN, Gluing, Way
from polyrel._problem.problem import Node

_Ports = tuple[Node, ...]


@dataclass(frozen=True)
class PortState:
    """How the cells so far connect the last one's right ports, or how a stage connects its own.

    In a ring the first cell's left ports take part too, as ``("first", port)``, each under the
    name of the right port in its place.

    Attributes
    ----------
    blocks
        The sets of ports that are connected. With arcs, each of a set reaches all the others.
    marked
        Those of the pieces that reach the first end, or with arcs those that it reaches. Without
        arcs, none are marked if all nodes are terminals.
    down
        The ports that have failed.
    arcs
        The other pairs of ports of which the first reaches the second.
    claims
        With arcs: sets of ports, of which one must yet be reached for the sake of some terminal.
    finished
        Whether the survivors so far are cut off from the ports, so that there may be no others.
    """

    blocks: tuple[_Ports, ...]
    marked: tuple[_Ports, ...]
    down: _Ports
    arcs: tuple[tuple[Node, Node], ...] = ()
    claims: tuple[_Ports, ...] = ()
    finished: bool = False

    def __str__(self) -> str:
        """A piece in braces, with a star if it is marked. A ring's first ports have a prime."""
        words = [f"{{{_names(block)}}}{'*' * (block in self.marked)}" for block in self.blocks]
        words += [f"{tail} -> {head};" for tail, head in self.arcs]
        words += [f"needs {' or '.join(map(str, claim))};" for claim in self.claims]
        words += ["finished;"] * self.finished + [f"down: {_names(self.down)}"] * bool(self.down)
        return " ".join(words).removesuffix(";")


def described(way: Way, ports: Sequence[Node], gluing: Gluing, spanning: bool) -> PortState:
    def members(nodes: int) -> _Ports:
        return tuple(port for at, port in enumerate(ports) if nodes & 2 << at)

    blocks: dict[int, _Ports] = {}
    for port, row in zip(ports, way.rows, strict=True):
        blocks[row] = (*blocks.get(row, ()), port)
    down = blocks.pop(0, ())
    if way.status != OPEN:
        return PortState((), (), down, finished=way.status == FINISHED)
    if not gluing.directed:
        marked = () if spanning else (blocks[row] for row in blocks if row in way.claims)
        return PortState(tuple(blocks.values()), tuple(marked), down)
    arcs = (
        (tail, head)
        for row, heads in blocks.items()
        for tail in members(row)
        for head in heads
        if tail not in heads
    )
    fed = (blocks[FED],) if FED in blocks else ()
    return PortState(
        tuple(blocks.values()), fed, down, tuple(arcs), tuple(map(members, way.claims))
    )


def _names(ports: Iterable[Node]) -> str:
    return ", ".join(map(str, ports))
