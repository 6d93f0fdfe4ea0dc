"""What ``polyrel family`` derives, for a person, for LaTeX and as JSON."""

import math
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import sympy
from gmpy2 import mpq

from polyrel import families
from polyrel._cli.output import Finding
from polyrel._errors import InputError, quoted
from polyrel._families.closed_form import ClosedForm
from polyrel._families.complete import GilbertRecurrence
from polyrel._families.derive import closed_form
from polyrel._io.family_file import read_family
from polyrel._polynomial.display import (
    LATEX,
    TEXT,
    write_latex,
    write_number,
    write_terminating,
    write_value,
)

_LONGEST_BRIEF_FORMULA = 240
_WITH_ROWS: dict[str, Callable[[int], object]] = {
    "grid": families.grid,
    "triangular": families.triangular,
}
_PLAIN: dict[str, Callable[[], object]] = {
    "path": families.path,
    "cycle": families.cycle,
    "ladder": families.ladder,
    "triangular": families.triangular,
    "fan": families.fan,
    "wheel": families.wheel,
    "prism": families.prism,
    "mobius": families.mobius_ladder,
    "complete": families.complete,
}


def derive(
    name: str, terminals: Any, p: tuple[str, ...], node_p: str | None, memory_limit: str | None
) -> Any:
    family = read_family(name) if os.path.isfile(name) else _named_family(name)
    stated = {kind: value for kind, _, value in (word.rpartition("=") for word in p)}
    default = stated.pop("", None)
    derived: Any = closed_form
    return derived(
        family,
        terminals,
        stated or None,
        default_p=default,
        node_p=node_p,
        memory_limit=memory_limit,
    )


def _named_family(name: str) -> object:
    word, sized, rows = name.lower().partition(":")
    if word in _WITH_ROWS and rows.isdecimal() and len(rows) < 10:
        return _WITH_ROWS[word](int(rows))
    if sized or word not in _PLAIN:
        known = ", ".join([*_PLAIN, *(f"{each}:K" for each in _WITH_ROWS)])
        raise InputError(f"{name}: no such file, and no family ({known})")
    return _PLAIN[word]()


@dataclass(frozen=True)
class Writer:
    form: Any
    latex: bool
    brief: bool

    def closed_form(self, digits: int) -> Iterator[Finding]:
        form: ClosedForm = self.form
        n, order = form.n, len(form.recurrence)
        terms = [
            f"{self._factor(c)}R({n} - {back})" for back, c in enumerate(form.recurrence, 1) if c
        ]
        lines = [self._equation(n, " + ".join(terms) or "0") + self._range(form.holds_from)]
        exact = {
            "coefficients": list(map(write_value, form.recurrence)),
            "holds_from": form.holds_from,
        }
        yield Finding("recurrence", exact, "recurrence", lines)

        values = {str(k): write_value(value) for k, value in form.initial_values.items()}
        lines = [
            self._equation(k, self._written(value)) for k, value in form.initial_values.items()
        ]
        yield Finding("initial_values", values, "initial values", lines)

        function = form.generating_function
        line = f"G({form.x}) {'&' * self.latex}= {self._written(function)}"
        yield Finding("generating_function", write_value(function), "generating function", [line])

        line = self._equation(n, self._written(form.formula)) + self._range(form.holds_from - order)
        exact = {"expression": write_value(form.formula), "holds_from": form.holds_from - order}
        yield Finding("formula", exact, "formula", [line])

        if not form.parameters:
            low, high = map(write_terminating, form.dominant_eigenvalue(digits=digits))
            line = rf"\lambda &\in [{low}, {high}]" if self.latex else f"in [{low}, {high}]"
            yield Finding("dominant_eigenvalue", {"low": low, "high": high}, "per cell", [line])

    def members(self, lengths: tuple[int, ...], digits: int, exact: bool) -> Finding:
        fields, lines = [], []
        for n in lengths:
            found, written = self._member(n, digits, exact)
            fields.append({"n": n, **found})
            lines += written
        return Finding("members", fields, "", lines)

    def largest_n(self, target: str) -> Finding:
        self._require_numbers()
        n = self.form.largest_n(target)
        text = "none: no n reaches it" if n is None else str(n)
        if n == math.inf:
            n, text = "inf", "none: there is always a longer one that reaches it"
        return Finding("largest_n", n, "largest n", [rf"\text{{{text}}}" if self.latex else text])

    def _member(self, n: int, digits: int, exact: bool) -> tuple[dict[str, object], list[str]]:
        form, notation = self.form, LATEX if self.latex else TEXT
        if isinstance(form, GilbertRecurrence) or form.parameters:
            result = form.polynomial(n) if isinstance(form, GilbertRecurrence) else form.expanded(n)
            text = (result.latex if self.latex else result.text)(brief=self.brief)
            return {"reliability": text}, [self._equation(n, text)]
        if exact:
            value: mpq = form.reliability(n)
            line = self._equation(n, write_number(value, notation, self.brief))
            return {"reliability": write_number(value)}, [line]
        bounds = form.certified(n, digits=digits)
        within = r"&\in" if self.latex else "in"
        lines = [f"R({n}) {within} {bounds[0]}", f"1 - R({n}) {within} {bounds[1]}"]
        return {name: each._as_json() for name, each in bounds._asdict().items()}, lines

    def _require_numbers(self) -> None:
        for symbol in self.form.parameters:
            raise InputError(f"a target needs a number for {quoted(symbol.name)}, as in -p 0.99")

    def _equation(self, n: object, right: str) -> str:
        return f"R({n}) {'&' * self.latex}= {right}"

    def _range(self, least: int) -> str:
        return (
            rf", \quad {self.form.n} \ge {least}"
            if self.latex
            else f", for {self.form.n} >= {least}"
        )

    def _factor(self, coefficient: sympy.Expr) -> str:
        text = self._written(coefficient)
        return rf"\left({text}\right) " if self.latex else f"({text})*"

    def _written(self, expression: sympy.Expr) -> str:
        text = write_latex(expression) if self.latex else write_value(expression)
        if self.brief and len(text) > _LONGEST_BRIEF_FORMULA:
            return f"{text[: _LONGEST_BRIEF_FORMULA // 2]} ... ({len(text):,} characters)"
        return text
