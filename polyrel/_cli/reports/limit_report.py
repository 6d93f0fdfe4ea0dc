"""What ``polyrel family`` says of rare failures, of long networks and of self-similar ones."""

from collections.abc import Iterator
from contextlib import suppress

from polyrel._cli.reports.output import Finding, shortened
from polyrel._errors import InputError, TooLargeError
from polyrel._families.asymptotics import with_remainder
from polyrel._families.closed_form import ClosedForm
from polyrel._families.recursion import Recursion
from polyrel._polynomial.display import (
    LATEX,
    TEXT,
    Term,
    write_latex,
    write_number,
    write_terminating,
    write_value,
)


def series(form: ClosedForm, up_to: int, latex: bool) -> Iterator[Finding]:
    found, n = form.series(up_to), form.n
    exact = {
        "coefficients": list(map(write_value, found.coefficients)),
        "holds_from": found.holds_from,
    }
    least = max(found.holds_from)
    line = f"1 - R({n}) = {found.text()}, for {n} >= {least}"
    if latex:
        line = rf"1 - R({n}) &= {found.latex()}, \quad {n} \ge {least}"
    yield Finding("series", exact, "series in q = 1 - p", [line])
    if not latex:
        starts = (f"q^{power} from {n} = {each}" for power, each in enumerate(found.holds_from))
        yield Finding("up_to", up_to, "each term holds", [", ".join(starts)])
    try:
        coefficients = form.eigenvalue_series(up_to)
    except InputError as error:
        yield Finding("eigenvalue_series", None, "per cell", [] if latex else [f"none: {error}"])
        return
    terms = [Term(c, [("q", power)]) for power, c in enumerate(coefficients) if c]
    line = r"\lambda &= " * latex + with_remainder(terms, up_to + 1, LATEX if latex else TEXT)
    yield Finding("eigenvalue_series", list(map(write_number, coefficients)), "per cell", [line])


def mean_life(form: ClosedForm, rate: str, shape: str, latex: bool) -> Finding:
    life = form.mean_life(rate, shape=shape)
    text = write_value(life)
    line = rf"\mathrm{{MTTF}} &\sim {write_latex(life)}" if latex else f"{text}, as {form.n} grows"
    return Finding("mean_life", text, "mean life", [line])


def recursion(form: Recursion, digits: int, latex: bool, brief: bool) -> Iterator[Finding]:
    exact = {
        "ways": {x.name: list(map(str, ways)) for x, ways in form.ways.items()},
        "map": {x.name: write_value(step) for x, step in form.map.items()},
        "initial_values": {x.name: write_value(start) for x, start in form.initial_values.items()},
        "reliability": write_value(form.formula),
    }
    lines = form._lines(LATEX if latex else TEXT)
    yield Finding("recursion", exact, "recursion", list(map(shortened, lines)) if brief else lines)
    with suppress(InputError):  # there are several variables, or the map has a parameter
        ends = [list(map(write_terminating, each)) for each in form.fixed_points(digits=digits)]
        lines = [
            r"x^* &\in" * latex + "in" * (not latex) + f" [{low}, {high}]" for low, high in ends
        ]
        points = [{"low": low, "high": high} for low, high in ends]
        yield Finding("fixed_points", points, "fixed points", lines or ["none"] * (not latex))
    if not form.parameters:
        try:
            growth = form.growth(digits=digits)
        except (InputError, TooLargeError) as error:
            yield Finding("growth", None, "per node", [] if latex else [f"none: {error}"])
        else:
            line = rf"\lambda &\in {growth}" if latex else f"in {growth}"
            yield Finding("growth", growth._as_json(), "per node", [line])
