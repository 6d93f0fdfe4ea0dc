"""Reading what an engine gave: a number or a pair, for each figure that its case asks for."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

from gmpy2 import mpq

from polyrel._checking.case import Case
from polyrel._checking.truth import DOUBLE_DIGITS
from polyrel._errors import counted, quoted
from polyrel._problem.values import exact_value

Verdict = Literal[
    "right",
    "wrong",
    "undecided",
    "uninformative",
    "not a number",
    "crashed",
    "timed out",
    "missing",
]


class EngineError(Exception):
    """A program gave no answer."""

    def __init__(self, verdict: Verdict, detail: str) -> None:
        super().__init__(verdict, detail)
        self.verdict, self.detail = verdict, detail


def by_figure(case: Case, answer: object, in_pairs: bool) -> list[object]:
    """What was given for each of the case's figures, in a mapping or in their order."""
    if case.question == "reliability":
        return [answer]
    keys, what = case._figures(), "node" if case.question == "supply" else "edge"
    if isinstance(answer, Mapping):
        return [_under(answer, key, case.directed, what) for key in keys]
    if not isinstance(answer, Iterable):
        raise EngineError("not a number", f"it gave {quoted(answer)}, not one for each {what}")
    listed: list[object] = [answer] if isinstance(answer, str) else list(answer)
    if in_pairs and len(listed) == 2 * len(keys):  # as in a row of CSV
        listed = list(zip(listed[::2], listed[1::2], strict=True))
    if len(listed) != len(keys):
        detail = f"it gave {counted(len(listed), 'answer')} for {counted(len(keys), what)}"
        raise EngineError("missing", detail)
    return listed


def _under(answer: Mapping[Any, object], key: Any, directed: bool, what: str) -> object:
    backwards = [(key[1], key[0], *key[2:])] if what == "edge" and not directed else []
    for spelling in (key, str(key), *backwards):
        if spelling in answer:
            return answer[spelling]
    raise EngineError("missing", f"there is no answer for {what} {key}")


def number(answer: Any) -> mpq:
    """A binary float is taken as it is, and so is the double that a short decimal stands for."""
    try:
        if isinstance(answer, str):
            found = exact_value(answer)
            digits = sum(map(str.isdigit, answer.lower().partition("e")[0].lstrip(" +-0.")))
            if isinstance(found, mpq) and set(answer) & set(".eE") and digits <= DOUBLE_DIGITS:
                found = mpq(float(found)) or found
        elif hasattr(answer, "as_integer_ratio"):
            found = mpq(*map(int, answer.as_integer_ratio()))
        else:
            found = number(answer.item()) if hasattr(answer, "item") else exact_value(answer)
    except (ValueError, OverflowError):
        found = None
    if not isinstance(found, mpq):
        raise EngineError("not a number", f"it gave {quoted(answer)}")
    return found


def numbers(answer: object) -> list[mpq]:
    if isinstance(answer, str | Mapping) or not isinstance(answer, Iterable):
        raise EngineError("not a number", f"it gave {quoted(answer)}, not a list of numbers")
    return list(map(number, answer))


def pair(answer: object, meaning: str) -> tuple[mpq, mpq]:
    is_list = isinstance(answer, Iterable) and not isinstance(answer, str | Mapping)
    if not is_list or len(both := numbers(answer)) != 2:
        raise EngineError("not a number", f"it gave {quoted(answer)}, not {meaning}")
    return both[0], both[1]
