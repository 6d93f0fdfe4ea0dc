"""The pictures of one network that ``polyrel plot`` draws, titled with question and result."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING

from polyrel._api.enclosures import certified_importance
from polyrel._cli.flags.supply_flags import ask_supply
from polyrel._cli.question import Question
from polyrel._plotting.importance_map import plot_importance
from polyrel._plotting.supply_map import plot_supply

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DIGITS = 6  # of the largest value, as many as a scale of colours has decades
_BY_DIAGRAM = ("fussell_vesely", "structural")  # these gain nothing from dropping unlikely states


def importance_picture(question: Question, measure: str) -> Axes:
    if measure == "structural":
        given, result = question.assignment().arguments, "Importance by structure alone"
    else:
        given, bounds = question.numbers(), question.certified("auto", _DIGITS, None)
        result = f"Unreliability: {float(bounds.unreliability):.4g}"
    if measure in _BY_DIAGRAM or question.is_saved:
        values = question.diagram().importance(measure, **given)
    else:
        values = question.put_to(certified_importance, measure=measure, digits=_DIGITS, **given)
    title = f"{short_heading(question)}\n{result}"
    return plot_importance(
        question.graph,
        values,
        label=measure,
        title=title,
        groups=question.groups,
        terminals=question.terminals,
        sources=question.sources,
    )


def supply_picture(question: Question, segments: bool) -> Axes:
    found = ask_supply(question, _DIGITS)
    return plot_supply(
        question.graph,
        found,
        title=short_heading(question),
        groups=question.groups,
        segments=segments,
    )


def short_names(questions: Sequence[Question]) -> list[str]:
    """The files' names without their folders, unless only the folders tell them apart."""
    paths = [question.name for question in questions]
    names = [PurePath(path).name for path in paths]
    return names if len(set(names)) == len(set(paths)) else paths


def short_heading(question: Question) -> str:
    return question.heading().replace(question.name, short_names([question])[0], 1)
