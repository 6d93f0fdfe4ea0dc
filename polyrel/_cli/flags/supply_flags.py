"""From the options about supply to a call of `polyrel.supply`."""

from typing import Any

from polyrel._api.arguments import Arguments
from polyrel._api.supply import Supply, supply
from polyrel._cli.question import Question
from polyrel._io.failure_data.layers import typed_values
from polyrel._io.node_finder import NodeFinder
from polyrel._problem.demands import attribute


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
        demand=typed_amounts(question, "demand", demand),
        customers=typed_amounts(question, "customers", customers),
        order=request.order,
        memory_limit=request.memory_limit,
        **workers,
        **question.protection(),
        **_probabilities_or_times(question, numbers=digits is not None),
    )


def _probabilities_or_times(question: Question, numbers: bool) -> dict[str, Any]:
    if question.is_timed:
        return question.mean_times()
    asked = question.put_to(
        Arguments.given, **question.numbers() if numbers else question.assignment().arguments
    )
    return {"p": asked.p, "node_p": asked.node_p, "groups": asked.groups}


def typed_amounts(question: Question, name: str, words: tuple[str, ...]) -> dict[Any, Any] | None:
    """``NODE=AMOUNT`` wins over a bare amount, and that over the file's."""
    if not words:
        return None
    graph, sources = question.graph, set(question.sources or ())
    fed = [node for node in graph if node not in sources]
    return attribute(graph, name) | typed_values(words, fed, NodeFinder(graph.nodes))
