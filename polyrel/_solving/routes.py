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

_Answer = TypeVar("_Answer")


def _has_digits(question: Question) -> bool:
    return question.digits is not None


def _is_counted(question: Question) -> bool:
    problem = question.problem
    return problem.criterion.spare_terminals(len(problem.terminals)) is not None


def _loaded(name: str, serves: Callable[[Question], bool] = _has_digits) -> Route:
    """A route that is imported only for a question that it `serves`, so small jobs start sooner."""

    def route(question: Question, proof: Proof[Any]) -> Iterator[float]:
        if serves(question):
            yield from resolve_name(f"polyrel._solving.{name}")(question, proof)

    route.__name__ = name
    return route


# For each method. `by_parts` gives each part to `by_diagram`, `by_subsets` or `by_streaming`.
ROUTES: dict[str, tuple[Route, ...]] = {
    "auto": (
        _loaded("by_sizes:by_sizes", _is_counted),
        _loaded("by_pruning:by_a_first_look"),
        by_parts,
        by_diagram,
        _loaded("by_minors:by_minors"),
        _loaded("by_tiles:by_tiles"),
        _loaded("by_pruning:by_pruning"),
    ),
    **dict.fromkeys(DIAGRAM_METHODS, (by_diagram,)),
    **dict.fromkeys(REFEREES, (_loaded("by_referee:by_referee", lambda _: True),)),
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
