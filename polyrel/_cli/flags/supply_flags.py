"""From the options about supply to a call of `polyrel.supply`."""

from collections.abc import Iterable, Sequence
from typing import Any

from gmpy2 import mpq

from polyrel._api.arguments import Arguments
from polyrel._api.outage_sizes import Size, read_amounts
from polyrel._api.supply import Supply, supply
from polyrel._cli.question import Question
from polyrel._cli.reports.outage_report import OutagesWanted
from polyrel._cli.terminal import tell
from polyrel._errors import InputError, quoted
from polyrel._io.failure_data.layers import typed_values
from polyrel._io.node_finder import NodeFinder
from polyrel._problem.demands import attribute
from polyrel._problem.problem import Graph, Node
from polyrel._problem.values import exact_value
from polyrel._solving.settings import planned

# A formula for a network of this size and width takes many minutes, if it can be had at all.
_MANY_LINKS, _WIDE = 500, 10


def ask_supply(
    question: Question,
    digits: int | None,
    time_limit: float | None = None,
    demand: tuple[str, ...] = (),
    customers: tuple[str, ...] = (),
    **workers: Any,
) -> Supply:
    graph, request = question.graph, question.request
    return supply(
        graph,
        question.sources,
        digits=digits,
        time_limit=time_limit,
        demand=typed_amounts(graph, question.sources, "demand", demand),
        customers=typed_amounts(graph, question.sources, "customers", customers),
        order=request.order,
        memory_limit=request.memory_limit,
        **workers,
        **question.protection(),
        **_probabilities_or_times(question, numbers=digits is not None),
    )


def outages_wanted(
    of: Size | None, sizes: Sequence[str], years: Sequence[str], picture: str | None
) -> OutagesWanted:
    """The options about the sizes of outages, checked before any work."""
    if picture:
        from polyrel._plotting.canvas import picture_format

        picture_format(picture)
    periods = [exact_value(each) for each in years]
    for typed, period in zip(years, periods, strict=True):
        if not isinstance(period, mpq) or period <= 0 or "%" in typed:
            raise InputError(f"--once-in takes a positive number of years, not {quoted(typed)}")
    return OutagesWanted(of or "demand", read_amounts(sizes) or None, periods)


def say_what_formulas_lack(question: Question, is_text: bool) -> None:
    """Before any work. A person who has asked for no formula is not kept waiting for a huge one."""
    if question.is_timed or not (assignment := question.assignment()).names:
        return
    lack = assignment.lack(question.name)
    unasked = is_text and not any("p" in own for *_, own in question.graph.edges(data=True))
    if unasked and question.graph.number_of_edges() >= _MANY_LINKS:
        arguments = question.put_to(Arguments.given)
        if planned(arguments.problem, arguments.settings).largest_frontier >= _WIDE:
            raise InputError(f"{lack}. For a formula, which would take very long, give -p p")
    tell(f"The figures are formulas: {lack}")


def _probabilities_or_times(question: Question, numbers: bool) -> dict[str, Any]:
    if question.is_timed:
        return question.mean_times()
    asked = question.put_to(
        Arguments.given, **question.numbers() if numbers else question.assignment().arguments
    )
    return {"p": asked.p, "node_p": asked.node_p, "groups": asked.groups}


def typed_amounts(
    graph: Graph, sources: Iterable[Node] | None, name: str, words: tuple[str, ...]
) -> dict[Any, Any] | None:
    """``NODE=AMOUNT`` wins over a bare amount, and that over the file's."""
    if not words:
        return None
    fed = graph.nodes - set(sources or ())
    return attribute(graph, name) | typed_values(words, fed, NodeFinder(graph.nodes))
