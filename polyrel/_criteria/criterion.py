"""What a criterion must say, and the shortcuts that it may claim.

A criterion sees only numbered nodes and links. Failing nodes, groups and several sources are
arranged around it. It must be monotone in links: one that works never does harm.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Flag, auto
from functools import reduce
from operator import and_
from typing import NamedTuple, TypeAlias

from polyrel._criteria.rules import Schedule

Ends: TypeAlias = tuple[int, int]


class Shortcut(Flag):
    """Facts that a criterion may claim. One that it does not claim is never relied on."""

    NONE = 0
    ESSENTIAL = auto()  # the loss of any terminal, or of the only source, is failure
    POOLING = auto()  # for one terminal, several sources are as good as one that stands for all
    SOURCES = auto()  # its schedule takes several sources, of which one must serve alone
    SYMMETRY = auto()  # without arcs, it makes no difference which terminal is the source
    BLOCKS = auto()  # it holds just if each block joins its own terminals and cut nodes
    BRIDGES = auto()  # a part of one edge works just when that edge does
    H_VECTOR = auto()  # with all nodes as terminals, the minimal sets are the spanning trees
    FORECAST = auto()  # a level has at least as many states as its frontier has partitions
    MINORS = auto()  # the ends of a perfect link are as good as one node
    TWO_WAY = auto()  # it asks only which nodes are reached, and its schedule heeds `two_way`
    DEAD_ENDS = auto()  # a node with one working link matters only as a terminal or a source
    SUBSETS = auto()  # these three are the methods that know only of reaching every terminal
    FACTORING = auto()
    EXPANSION = auto()


class Network(NamedTuple):
    """Links, in order, by which a source is to reach terminals. None is a loop.

    Unless the criterion claims `Shortcut.SOURCES`, there is one source, and it is no terminal.
    A terminal, or the source, may have no link. Only `survivors` departs from this.
    """

    links: Sequence[Ends]
    directed: bool
    terminals: frozenset[int]
    sources: tuple[int, ...]
    two_way: frozenset[int] = frozenset()  # the positions of links that are no arcs, if `directed`
    # Without sources: for a node with one link, another that will be joined to the same, or not.
    first_ports: Mapping[int, int] = {}


class Outcomes(NamedTuple):
    """Some states of all the components at once: bit i of an integer is about state i."""

    everywhere: int
    terminals: Sequence[int]
    # For each node, the states in which the source reaches it by at most so many links.
    reached: Callable[[float], Sequence[int]]
    up: Sequence[int] = ()  # for each node, the states in which it is not down

    def all_reached(self, most_links: float) -> int:
        """The states in which the source reaches every terminal by at most so many links."""
        reached = self.reached(most_links)
        return reduce(and_, (reached[terminal] for terminal in self.terminals))


@dataclass(frozen=True)
class Criterion(ABC):
    """When a network works. The fields of a subclass are its keywords."""

    @property
    def shortcuts(self) -> Shortcut:
        return Shortcut.NONE

    @property
    def pools_sources(self) -> bool:
        """Whether each terminal may have a source of its own, whatever `fed_by` says."""
        return False

    @property
    def for_sure_terminals(self) -> "Criterion":
        """What it comes to if no terminal can be down. One that differs counts only survivors."""
        return self

    @abstractmethod
    def holds(self, outcomes: Outcomes) -> int:
        """The definition: the states in which the network works."""

    @abstractmethod
    def schedule(self, network: Network) -> Schedule:
        """Rules that decide `holds` link by link. The network has a link, and works if all do."""

    def usable(self, network: Network) -> Iterable[int]:
        """The positions of the links that can matter. Listing more does no harm."""
        return range(len(network.links))

    def spare_terminals(self, terminal_count: int) -> int | None:
        """A number, if it holds just when at most so many terminals have no source at all."""
        return None

    def check(self, terminal_count: int) -> None:
        """Raise an `InputError` if the keywords make no sense for so many terminals."""
        return

    def __str__(self) -> str:
        return " with ".join(name for name, value in vars(self).items() if value is not None)
