"""The methods of Yeh and Kuo (1997) and of Yeh, Lu and Kuo (2002), on dd."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial, reduce
from operator import and_
from typing import NamedTuple

from polyrel._criteria.criterion import Shortcut
from polyrel._diagram.conversion import from_dd
from polyrel._diagram.obdd import Obdd
from polyrel._diagram.workspace import Function, Workspace, in_workspace
from polyrel._errors import NotApplicableError
from polyrel._expansions.expansion import Expansion
from polyrel._expansions.node_sets import NodeSet, members
from polyrel._problem.problem import Problem
from polyrel._runtime.budget import Budget


class Effort(NamedTuple):
    subproblems: int
    table_hits: int


def _k_direct(expansion: Expansion, source: int, terminals: NodeSet) -> Iterator[Function]:
    yield expansion.trees(source, terminals)


def _fixed_source(expansion: Expansion, source: int, terminals: NodeSet) -> Iterator[Function]:
    for sink in members(terminals):
        expansion.clear_table()  # what it holds leads to another sink
        yield expansion.paths(source, 1 << sink)


def _fixed_sink(expansion: Expansion, sink: int, terminals: NodeSet) -> Iterator[Function]:
    for terminal in expansion.adjacency.farthest_first(terminals, sink):
        yield expansion.paths(terminal, 1 << sink)


def _merged_source(expansion: Expansion, sink: int, terminals: NodeSet) -> Iterator[Function]:
    merged = 1 << sink  # reaching a terminal that reaches the sink is as good as reaching it
    for terminal in expansion.adjacency.farthest_first(terminals, sink):
        yield expansion.paths(terminal, merged)
        merged |= 1 << terminal


# Each yields functions that are all true exactly when one node reaches some others.
_CONDITIONS: dict[str, Callable[[Expansion, int, NodeSet], Iterator[Function]]] = {
    "edge_expansion": _fixed_source,  # with one pair, that is the terminal-pair algorithm itself
    "k_direct": _k_direct,
    "fixed_source": _fixed_source,
    "fixed_sink": _fixed_sink,
    "merged_source": _merged_source,
}
_BACKWARDS = ("fixed_sink", "merged_source")  # the problem's source is their sink


def build(
    problem: Problem, method: str, order: tuple[int, ...], budget: Budget
) -> tuple[Obdd, Effort]:
    """The diagram of "the network works": eq. 5 of the 2002 paper, an OR over sources of ANDs."""
    problem.require(Shortcut.EXPANSION, method)
    if method == "edge_expansion":
        _require_one_pair(problem)
    terminals = sum(1 << terminal for terminal in problem.terminals)

    def expand(problem: Problem, workspace: Workspace) -> tuple[Obdd, Effort]:
        manager = workspace.manager
        manager.declare(*map(str, order))

        def all_work(*components: int) -> Function:
            return reduce(and_, (manager.var(str(each)) for each in components), manager.true)

        up = [all_work(*causes) for causes in problem.node_causes]
        works = [
            all_work(*causes) if edge in problem.perfect else all_work(edge, *causes)
            for edge, causes in enumerate(problem.edge_causes)
        ]
        if problem.fed_by == "any" and len(problem.sources) > 1:
            works += [up[source] for source in problem.sources]
            up.append(manager.true)
            problem = _with_hub(problem)
        expansion = Expansion(problem, works, workspace, backwards=method in _BACKWARDS)
        any_source = manager.false
        for source in problem.sources:
            this_source = up[source]
            for condition in _CONDITIONS[method](expansion, source, terminals & ~(1 << source)):
                this_source &= condition
            any_source |= this_source
            expansion.clear_table()
        effort = Effort(expansion.subproblems, expansion.table_hits)
        return from_dd(any_source, order, workspace), effort

    return in_workspace(budget, len(order), partial(expand, problem))


def _with_hub(problem: Problem) -> Problem:
    """A new node as the only source, with an edge to each of the old ones."""
    hub = len(problem.nodes)
    ends = (*problem.ends, *((hub, source) for source in problem.sources))
    return replace(problem, nodes=tuple(range(hub + 1)), edges=ends, ends=ends, sources=(hub,))


def _require_one_pair(problem: Problem) -> None:
    if len(problem.sources) > 1 or len({*problem.sources, *problem.terminals}) > 2:
        raise NotApplicableError(
            "edge_expansion", "it joins one source to one terminal; fixed_sink extends it to more"
        )
