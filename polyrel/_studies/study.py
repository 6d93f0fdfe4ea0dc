"""A table of exact results over a grid of parameter values."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import sympy
from gmpy2 import mpq

from polyrel._api.diagram import Diagram
from polyrel._errors import InputError, TooLargeError, quoted
from polyrel._evaluation.multivariate import possible_terms
from polyrel._families.closed_form import ClosedForm
from polyrel._families.recursion import Recursion
from polyrel._html_tables import html_table
from polyrel._polynomial.display import (
    write_at_a_glance,
    write_figure,
    write_terminating,
    write_value,
)
from polyrel._problem.parameters import numbers_for, parameters, substituted
from polyrel._problem.probabilities import ByComponent, Given
from polyrel._problem.problem import is_unordered
from polyrel._problem.values import Probability, Value, approximation, exact_value, whole_number
from polyrel._runtime.progress import report, unreported
from polyrel._studies.csv_output import write_csv

MOST_POINTS = 1_000_000

_TERMS_WORTH_A_WALK = 10  # expanding costs about a walk for every so many terms
_Point = dict[str, mpq]


@dataclass(frozen=True, repr=False)
class Study:
    """What `study` found. Each of the `rows` has a value for each parameter, and then R."""

    parameters: tuple[str, ...]
    rows: list[tuple[Value, ...]]

    def to_csv(self, *, digits: int = 15) -> str:
        """The parameters, R and 1 - R as decimals, and R exactly."""
        digits = whole_number(digits, "digits")
        results = ["reliability_decimal", "unreliability_decimal", "reliability"]
        rows = (
            [
                *map(write_terminating, point),
                *(write_figure(approximation(x, digits), digits) for x in (value, 1 - value)),
                write_value(value),
            ]
            for *point, value in self.rows
        )
        return write_csv([*self.parameters, *results], rows)

    def __repr__(self) -> str:
        return f"<Study: {len(self.rows)} values over {', '.join(self.parameters)}>"

    def _repr_html_(self) -> str:
        headings, rows = self._table()
        count = len(self.parameters)  # they are shown in full, or 0.9999999 would pass for 1
        shown = (
            [*map(write_terminating, row[:count]), *map(write_at_a_glance, row[count:])]
            for row in rows
        )
        return html_table(headings, shown, len(self.rows))

    def _table(self) -> tuple[Sequence[str], Iterator[Sequence[Value]]]:
        rows = ((*row, 1 - row[-1]) for row in self.rows)
        return (*self.parameters, "reliability", "unreliability"), rows


def study(
    model: Diagram | ClosedForm | Recursion,
    values: Mapping[Any, Iterable[object]],
    p: ByComponent = None,
    *,
    default_p: Probability | None = None,
    node_p: ByComponent = None,
    group_p: ByComponent = None,
) -> Study:
    """The exact reliability at every combination of the parameters' values.

    Parameters
    ----------
    model
        A diagram, or a closed form, which has n among its parameters.
    values
        For each symbol in the probabilities, or its name, a list of numbers.
    p, default_p, node_p, group_p
        For a diagram, as in `Diagram.reliability`.

    Examples
    --------
    >>> import networkx as nx, polyrel
    >>> D = polyrel.build_diagram(nx.path_graph(2))
    >>> print(study(D, {"p": [0.5, 0.9], "r": [0.5]}, node_p="r").to_csv())
    p,r,reliability_decimal,unreliability_decimal,reliability
    0.5,0.5,0.125,0.875,1/8
    0.9,0.5,0.225,0.775,9/40
    """
    if not isinstance(values, Mapping) or not values:
        raise InputError(f"expected a list of numbers for each parameter, not {quoted(values)}")
    axes = {str(name): _axis(name, numbers) for name, numbers in values.items()}
    count = math.prod(map(len, axes.values()))
    if count > MOST_POINTS:
        raise TooLargeError(f"the study has {count:,} points, and the most is {MOST_POINTS:,}")
    given = Given(p, default_p, node_p, group_p)
    if isinstance(model, Diagram):
        symbols, evaluate = _diagram_evaluator(model, given, count)
    elif isinstance(model, ClosedForm | Recursion) and all(x is None for x in given):
        symbols, evaluate = _family_evaluator(model)
    else:
        raise InputError("a study is of a diagram, or of a closed form with its own probabilities")
    names = [symbol.name for symbol in symbols]
    if set(names) != axes.keys():
        raise InputError(f"the parameters are {', '.join(names) or 'none'}; vary just those")
    rows: list[tuple[Value, ...]] = []
    for point in itertools.product(*axes.values()):
        report("Studying", len(rows), count)
        with unreported():
            rows.append((*point, evaluate(dict(zip(axes, point, strict=True)))))
    return Study(tuple(axes), rows)


def _axis(name: object, numbers: object) -> list[mpq]:
    listed = [] if isinstance(numbers, str) or not isinstance(numbers, Iterable) else list(numbers)
    found = [exact_value(number) for number in listed]
    if not found or not all(isinstance(number, mpq) for number in found):
        raise InputError(f"{quoted(str(name))} needs a list of numbers, not {quoted(numbers)}")
    return sorted(found) if is_unordered(numbers) else found


def _diagram_evaluator(
    diagram: Diagram, given: Given, points: int
) -> tuple[Sequence[sympy.Symbol], Callable[[_Point], Value]]:
    compiled, probabilities = diagram._at(given)
    symbols = parameters(probabilities.values)
    terms = possible_terms(probabilities.values)
    if not probabilities.uniform and terms < _TERMS_WORTH_A_WALK * points:
        return symbols, diagram.expanded(**given._asdict(), max_terms=terms)

    def walk(point: _Point) -> Value:
        at = substituted(probabilities.values, numbers_for(symbols, point))
        if probabilities.uniform:
            return compiled.polynomial()(at[probabilities.common])
        values = [at[value] for value in probabilities.values]
        symbolic = not all(isinstance(value, mpq) for value in at.values())
        return compiled.value(probabilities._replace(values=values, symbolic=symbolic))

    return symbols, walk


def _family_evaluator(
    form: ClosedForm | Recursion,
) -> tuple[Sequence[sympy.Symbol], Callable[[_Point], Value]]:
    def evaluate(point: _Point) -> Value:
        n = point[form.n.name]
        return form.reliability(int(n) if n.denominator == 1 else n, point)

    return (form.n, *form.parameters), evaluate
