"""The edges at each node, in the three directions in which minors are grown."""

from typing import NamedTuple

from polyrel._criteria.adjacency import Exits, ahead, behind
from polyrel._problem.problem import Problem


class Neighbours(NamedTuple):
    """Along the arcs, against them, and either way. Without arcs, all three are the same."""

    ahead: Exits
    behind: Exits
    around: Exits

    @classmethod
    def of(cls, problem: Problem, without: int = -1) -> "Neighbours":
        """Loops are left out, and so are the edges of the node `without`."""
        ends = problem.ends
        around = Exits(ends, without=without, forwards_first=True)
        if not problem.directed:
            return cls(around, around, around)
        return cls(ahead(ends, True, without), behind(ends, True, without), around)
