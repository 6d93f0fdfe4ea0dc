"""The table of routes, and the one way in."""

from collections.abc import Callable, Iterator
from pkgutil import resolve_name
from typing import Any, TypeVar

from polyrel._solving.by_diagram import by_diagram
from polyrel._solving.by_parts import by_parts
from polyrel._solving.chooser import Judge, Proof, Route, choose
from polyrel._solving.clock import Clock
from polyrel._solving.methods import DIAGRAM_METHODS, REFEREES, resolve
from polyrel._solving.questions.question import Question
from polyrel._solving.questions.series import Series

_Answer = TypeVar("_Answer")


def _on_demand(name: str, for_exact: bool = False) -> Route:
    """A route that is loaded only if it may serve, so that small exact jobs start sooner."""

    def route(question: Question, proof: Proof[Any]) -> Iterator[float]:
        if for_exact or question.digits is not None or isinstance(question, Series):
            yield from resolve_name(f"polyrel._solving.{name}")(question, proof)

    route.__name__ = name
    return route


# For each method. `by_parts` gives each part to `by_diagram`, `by_subsets` or `by_streaming`.
ROUTES: dict[str, tuple[Route, ...]] = {
    "auto": (
        _on_demand("by_pruning:by_a_first_look"),
        by_parts,
        by_diagram,
        _on_demand("by_minors:by_minors"),
        _on_demand("by_tiles:by_tiles"),
        _on_demand("by_pruning:by_pruning"),
    ),
    **dict.fromkeys(DIAGRAM_METHODS, (by_diagram,)),
    **dict.fromkeys(REFEREES, (_on_demand("by_referee:by_referee", for_exact=True),)),
}


def answer(
    question: Question,
    judge: Judge[_Answer] | None = None,
    clock: Clock | None = None,
    exactly: Callable[[Any], _Answer] | None = None,
) -> Any:
    """With digits, what `judge` makes of the bounds; and else what `exactly` makes of the answer.

    A `TooLargeError` carries what the judge made of the best bounds that were proved.
    """
    resolve(question.settings.method)
    found = choose(ROUTES[question.settings.method], question, judge, clock)
    return exactly(found) if exactly and question.digits is None else found
