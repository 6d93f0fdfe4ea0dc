"""What a worker does with the networks of a batch."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq

from polyrel._api.functions import reliability_polynomial
from polyrel._errors import InputError, PolyrelError, TooLargeError, quoted
from polyrel._io.failing_words import failing_in
from polyrel._io.formats.graph6 import decode_graph6, is_graph6
from polyrel._io.node_finder import NodeFinder
from polyrel._io.read_options import Options
from polyrel._io.reading import interpret
from polyrel._parallel.batch_inputs import BatchInput
from polyrel._polynomial.bases import value_at
from polyrel._polynomial.display import write_integer, write_number
from polyrel._problem.criteria import read_criterion
from polyrel._problem.failing import Failing, listed_failing
from polyrel._problem.problem import Component, Graph, Node, is_unordered
from polyrel._problem.values import probability
from polyrel._runtime.budget import parse_limit
from polyrel._runtime.compiler import worth_compiling
from polyrel._runtime.progress import unreported

Result = dict[str, Any]

_TINY_SIZES = {chr(ord("?") + nodes): nodes for nodes in range(1, 12)}  # graph6's first character
_SECONDS_PER_TINY_GRAPH = 3e-3  # without the kernel


def is_tiny(network: BatchInput) -> bool:
    return isinstance(network.content, str) and network.content[0] in _TINY_SIZES


class Task(NamedTuple):
    """What is asked of every network."""

    terminals: list[Node] | None
    ordered: bool  # whether the user's terminals had a first, to be a source
    p: mpq | None
    memory_limit: int | None
    options: Options
    failing: Sequence[Component] = ()  # or the word for their kind; none for the links
    survivors: bool = False

    @classmethod
    def of(
        cls,
        terminals: Iterable[Node] | None,
        p: object,
        memory_limit: int | str | None,
        options: dict[str, Any],
        failing: Failing = "links",
        survivors: bool = False,
    ) -> "Task":
        number = None if p is None else probability(p)
        if not isinstance(number, mpq | None):
            raise InputError(f"a batch takes one number for p, not {quoted(p)}")
        if isinstance(terminals, str) or not isinstance(terminals, Iterable | None):
            raise InputError(f"terminals must be a list of nodes, such as [{quoted(terminals)}]")
        listed = None if terminals is None else list(terminals)
        ordered = not is_unordered(terminals)
        if listed and not ordered:
            listed.sort(key=str)  # results name them, and a run that resumes compares the names
        reading = Options(**options).with_both_times()
        read_criterion({"survivors": survivors})
        chosen = sorted(listed_failing(failing), key=str)
        if not chosen:
            raise InputError("the list of failing components is empty")
        chosen = [] if chosen == ["links"] else chosen
        limit = parse_limit(memory_limit)
        return cls(listed, ordered, number, limit, reading, chosen, bool(survivors))

    def asked(self, network: BatchInput) -> Result:
        """The part of a result that is known before it is solved."""
        fields: Result = {
            "network": network.name,
            "terminals": self.terminals and list(map(str, self.terminals)),
        }
        unusual = {"failing": list(map(str, self.failing)), "survivors": self.survivors}
        fields |= {name: value for name, value in unusual.items() if value}
        return fields | {"p": None if self.p is None else write_number(self.p)}

    def is_answered_by(self, result: Result, network: BatchInput) -> bool:
        asked = {"failing": None, "survivors": None} | self.asked(network)
        return all(result.get(name) == value for name, value in asked.items())

    def failed(self, network: BatchInput, error: PolyrelError) -> Result:
        return self.asked(network) | {
            "error": str(error),
            "too_large": isinstance(error, TooLargeError),
        }

    def solve_all(self, chunk: list[BatchInput]) -> list[Result]:
        tiny = 0 if self.terminals is not None or self.failing else sum(map(is_tiny, chunk))
        in_kernel = worth_compiling(tiny * _SECONDS_PER_TINY_GRAPH)
        with unreported():
            return [self._solve(network, in_kernel and is_tiny(network)) for network in chunk]

    def _solve(self, network: BatchInput, in_kernel: bool) -> Result:
        content = network.content
        remarks: Result = {}
        try:
            if in_kernel and isinstance(content, str) and is_graph6(content):
                from polyrel._parallel.graph6_kernel import spanning_counts

                counts = spanning_counts(content)
                nodes, edges = _TINY_SIZES[content[0]], len(counts) - 1
            else:
                graph, warnings, stated = self._graph(network)
                terminals = self._terminals_in(graph)
                if terminals is None and stated:
                    terminals = stated
                    remarks["stated_terminals"] = list(map(str, stated))
                if warnings:
                    remarks["warnings"] = warnings
                polynomial = reliability_polynomial(
                    graph,
                    terminals,
                    failing=self._failing_in(graph),
                    survivors=self.survivors,
                    memory_limit=self.memory_limit,
                )
                nodes, edges, counts = len(graph), graph.number_of_edges(), list(polynomial.counts)
            result = self.asked(network) | {"nodes": nodes, "edges": edges}
            result["counts"] = list(map(write_integer, counts))
            if self.p is not None:
                result["reliability"] = write_number(value_at(counts, self.p))
        except PolyrelError as error:
            return self.failed(network, error)
        return result | remarks

    def _failing_in(self, graph: Graph) -> Failing:
        are_words = all(isinstance(each, str) for each in self.failing)
        return failing_in(graph, self.failing) if are_words else self.failing

    def _terminals_in(self, graph: Graph) -> Iterable[Node] | None:
        if self.terminals is None:
            return None
        find_node = NodeFinder(graph.nodes)
        found = [node if node in graph else find_node(str(node)) for node in self.terminals]
        return found if self.ordered else set(found)

    def _graph(self, network: BatchInput) -> tuple[Graph, list[str], list[Node]]:
        """With the warnings about its file, and the terminals that the file states."""
        if isinstance(network.content, PolyrelError):
            raise network.content
        if isinstance(network.content, bytes):
            read = interpret(network.content, network.name, self.options)
            return read.graph, [*read.warnings, *read.last_warnings()], list(read.terminals)
        if isinstance(network.content, str):
            return decode_graph6(network.content), [], []
        return network.content, [], []
