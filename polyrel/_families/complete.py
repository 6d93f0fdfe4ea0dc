"""Complete graphs, which repeat no cell, by the recurrence of Gilbert (1959)."""

import math

import networkx as nx
from flint import fmpz_poly

from polyrel._polynomial import bases
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._problem.problem import GRAPH_BYTES_PER_EDGE, Graph, Node
from polyrel._problem.values import Probability, Value, whole_number
from polyrel._runtime.budget import Budget
from polyrel._runtime.progress import report


class CompleteGraphs:
    """The complete graphs on n nodes. Any two nodes will do as the ends."""

    first_n = 1

    def graph(self, n: int) -> Graph:
        Budget().require(math.comb(whole_number(n, "n"), 2) * GRAPH_BYTES_PER_EDGE, "making it")
        return nx.MultiGraph(nx.complete_graph(n))

    def ends(self, n: int) -> list[Node]:
        return [0, whole_number(n, "n") - 1]


def complete() -> CompleteGraphs:
    """The complete graph on n nodes. `closed_form` gives it a `GilbertRecurrence`."""
    return CompleteGraphs()


class GilbertRecurrence:
    """The reliability of complete graphs. No linear recurrence of fixed order holds for them.

    One node's component has j nodes, and is cut off from the others, with probability
    C(n - 1, j - 1) A(j) q^(j (n - j)), where A is the all-terminal reliability.

    >>> import polyrel
    >>> sum(polyrel.closed_form(polyrel.families.complete()).polynomial(7).counts)
    1866256
    """

    first_n = 1

    def __init__(self, spanning: bool, memory_limit: int | str | None) -> None:
        self._spanning, self._memory_limit = spanning, memory_limit
        self._connected = [fmpz_poly(), fmpz_poly([1])]  # A(j), in powers of q

    def polynomial(self, n: int) -> ReliabilityPolynomial:
        """The reliability polynomial of the complete graph on n nodes."""
        edges = math.comb(whole_number(n, "n"), 2)
        budget = Budget(self._memory_limit)
        bases.require_room(edges + 1, edges, budget)
        while len(self._connected) < n:
            report("Counting", len(self._connected), n)
            self._connected.append(self._not_cut_off(len(self._connected), excluded=0))
        in_q = self._not_cut_off(n, excluded=0 if self._spanning else 1)
        counts = bases.counts_of([int(c) for c in in_q.coeffs()], edges, budget)
        return ReliabilityPolynomial(counts[::-1])

    def reliability(self, n: int, p: Probability = "p") -> Value:
        """The value of `polynomial`."""
        return self.polynomial(n)(p)

    def _not_cut_off(self, n: int, excluded: int) -> fmpz_poly:
        found = fmpz_poly([1])
        for j in range(1, n):
            ways = math.comb(n - 1 - excluded, j - 1)
            found -= (self._connected[j] * ways).left_shift(j * (n - j))
        return found
