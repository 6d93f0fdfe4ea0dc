"""The table of routes, and the one way in."""

from collections.abc import Callable
from typing import Any, TypeVar

from polyrel._solving.by_diagram import by_diagram
from polyrel._solving.by_minors import by_minors
from polyrel._solving.by_parts import by_parts
from polyrel._solving.by_pruning import by_a_first_look, by_pruning
from polyrel._solving.by_referee import by_referee
from polyrel._solving.by_tiles import by_tiles
from polyrel._solving.chooser import Judge, Route, choose
from polyrel._solving.clock import Clock
from polyrel._solving.methods import DIAGRAM_METHODS, REFEREES, resolve
from polyrel._solving.questions import Question

_Answer = TypeVar("_Answer")

# For each method. `by_parts` gives each part to `by_diagram`, `by_subsets` or `by_streaming`.
ROUTES: dict[str, tuple[Route, ...]] = {
    "auto": (by_a_first_look, by_parts, by_diagram, by_minors, by_tiles, by_pruning),
    **dict.fromkeys(DIAGRAM_METHODS, (by_diagram,)),
    **dict.fromkeys(REFEREES, (by_referee,)),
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
