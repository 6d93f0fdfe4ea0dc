"""What ``polyrel family`` derives, for a person, for LaTeX and as JSON."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from gmpy2 import mpq

from polyrel._cli.reports.output import Finding, integers, shortened
from polyrel._errors import InputError, quoted
from polyrel._families.closed_form import ClosedForm
from polyrel._families.complete import GilbertRecurrence
from polyrel._families.power_series import coefficients, from_coefficients
from polyrel._families.sequence import LinearSequence
from polyrel._families.transfer_matrix import TransferMatrix
from polyrel._polynomial.display import (
    LATEX,
    TEXT,
    Notation,
    Term,
    write_latex,
    write_number,
    write_terminating,
    write_terms,
    write_value,
)
from polyrel._polynomial.generators import Polynomial, write_factor


def matrix_fields(found: TransferMatrix) -> dict[str, object]:
    """A transfer matrix as JSON."""

    def names(ports: Iterable[object]) -> list[str]:
        return list(map(str, ports))

    entries = found._written(TEXT)
    states = [
        {
            "blocks": list(map(names, state.blocks)),
            "marked": list(map(names, state.marked)),
            "down": names(state.down),
        }
        | ({"arcs": list(map(names, state.arcs))} if state.arcs else {})
        | ({"claims": list(map(names, state.claims))} if state.claims else {})
        | ({"finished": True} if state.finished else {})
        for state in found.states
    ]
    return {
        "shift": found.shift,
        "states": states,
        "edges": {
            str(symbol): {"piece": piece, "edge": names(ends)}
            for symbol, (piece, *ends) in found.edges.items()
        },
        "start": entries["u"][0],
        "matrix": entries["T"],
        "end": [row[0] for row in entries["v"]],
    }


@dataclass(frozen=True)
class Writer:
    form: Any
    latex: bool
    brief: bool

    def closed_form(self, digits: int) -> Iterator[Finding]:
        """Factored, for a reader. JSON has `closed_form_fields` instead."""
        form: LinearSequence = self.form
        n, order = form.n, len(form._series.bottom) - 1
        right = form._written_recurrence(self._notation)
        lines = [self._equation(n, self._shortened(right)) + self._range(form.holds_from)]
        yield Finding("recurrence", None, "recurrence", lines)

        lines = [
            self._equation(k, self._shortened(form._factored(value).write(self._notation)))
            for k, value in form._initial_values.items()
        ]
        yield Finding("initial_values", None, "initial values", lines)

        line = f"G({form.x}) {'&' * self.latex}= {self._shortened(self._generating_function())}"
        yield Finding("generating_function", None, "generating function", [line])

        formula = self._shortened((write_latex if self.latex else write_value)(form.formula))
        line = self._equation(n, formula) + self._range(form.holds_from - order)
        yield Finding("formula", None, "formula", [line])
        yield from self._dominant_eigenvalue(digits)

    def closed_form_fields(self, digits: int) -> dict[str, object]:
        form: LinearSequence = self.form
        recurrence = list(map(write_value, form.recurrence))
        return {
            "recurrence": {"coefficients": recurrence, "holds_from": form.holds_from},
            "initial_values": {str(k): write_value(v) for k, v in form.initial_values.items()},
            "generating_function": write_value(form.generating_function),
            "formula": {
                "expression": write_value(form.formula),
                "holds_from": form.holds_from - len(recurrence),
            },
        } | {finding.key: finding.exact for finding in self._dominant_eigenvalue(digits)}

    def members(self, lengths: tuple[int, ...], digits: int, exact: bool) -> Finding:
        fields, lines = [], []
        for n in lengths:
            found, written = self._member(n, digits, exact)
            fields.append({"n": n, **found})
            lines += written
        return Finding("members", fields, "", lines)

    def polynomials(self, lengths: tuple[int, ...], failing: tuple[str, ...]) -> Finding:
        """Those in the probability of what is `failing`."""
        fields, lines = [], []
        for n in lengths:
            found = self.form.polynomial(n, failing=failing)
            text = (found.latex if self.latex else found.text)(brief=self.brief)
            fields.append({"n": n, "reliability": text, "counts": integers(found.counts)})
            lines.append(self._equation(n, text))
        return Finding("members", fields, "", lines)

    def largest_n(self, target: str) -> Finding:
        self._require_numbers()
        n = self.form.largest_n(target)
        text = "none: no n reaches it" if n is None else str(n)
        if n == math.inf:
            n, text = "inf", "none: there is always a longer one that reaches it"
        return Finding("largest_n", n, "largest n", [rf"\text{{{text}}}" if self.latex else text])

    def _member(self, n: int, digits: int, exact: bool) -> tuple[dict[str, object], list[str]]:
        form, notation = self.form, self._notation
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
        return f"{getattr(self.form, '_name', 'R')}({n}) {'&' * self.latex}= {right}"

    def _range(self, least: int) -> str:
        return (
            rf", \quad {self.form.n} \ge {least}"
            if self.latex
            else f", for {self.form.n} >= {least}"
        )

    @property
    def _notation(self) -> Notation:
        return LATEX if self.latex else TEXT

    def _dominant_eigenvalue(self, digits: int) -> Iterator[Finding]:
        if isinstance(self.form, ClosedForm) and not self.form.parameters:
            low, high = map(write_terminating, self.form.dominant_eigenvalue(digits=digits))
            line = rf"\lambda &\in [{low}, {high}]" if self.latex else f"in [{low}, {high}]"
            yield Finding("dominant_eigenvalue", {"low": low, "high": high}, "per cell", [line])

    def _generating_function(self) -> str:
        """The numerator by powers of x; the denominator by its factors, and each by powers."""
        form, notation = self.form, self._notation
        zero = form._generators.polynomial(0)
        top = self._by_powers([zero] * form.first_n + form._series.top)
        factors = []
        for factor, times in form._factored(from_coefficients(form._series.bottom, zero)).factors:
            parts = coefficients(factor)
            factors.append((self._by_powers([part / parts[0] for part in parts]), times))
        if not factors:
            return top
        bracketed = [(notation.bracket.format(text), times) for text, times in factors]
        bottom = write_terms([Term(1, bracketed)], notation, brief=False)
        if self.latex:
            alone = [times for _, times in factors] == [1]
            return notation.fraction.format(top, factors[0][0] if alone else bottom)
        return f"({top})/({bottom})" if len(factors) > 1 else f"({top})/{bottom}"

    def _by_powers(self, parts: list[Polynomial]) -> str:
        x = write_factor(self.form.x, self._notation)
        terms = [
            self.form._factored(part).term(self._notation, (x, power))
            for power, part in enumerate(parts)
            if part != 0
        ]
        return write_terms(terms, self._notation, brief=False)

    def _shortened(self, text: str) -> str:
        return shortened(text) if self.brief else text
