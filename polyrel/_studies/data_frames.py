"""Tables of results as pandas' data frames. pandas is imported only when one is asked for."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import sympy
from gmpy2 import mpfr, mpq, mpz

from polyrel._api.availability import Availability
from polyrel._api.supply import Supply
from polyrel._design.design import Design
from polyrel._enclosures.enclosure import Certified, Enclosure, float_towards
from polyrel._errors import InputError, PolyrelError, quoted
from polyrel._problem.values import approximation
from polyrel._scenarios.scenarios import Scenarios
from polyrel._studies.study import Study
from polyrel._verify.validation_report import CrossValidation, MethodResult

if TYPE_CHECKING:
    import pandas

_Table = tuple[Sequence[str], list[Sequence[Any]]]

_DIGITS_OF_A_FLOAT = 17
_NAMES = (
    "scenario",
    "node",
    "component",
    "from",
    "to",
)  # columns of the user's own objects, which are never converted


def to_pandas(
    result: Study
    | Scenarios
    | Supply
    | Design
    | Availability
    | Certified
    | CrossValidation
    | Mapping[Any, Any]
    | Iterable[Mapping[str, Any]],
    *,
    exact: bool = False,
) -> pandas.DataFrame:
    """A table of results as a pandas DataFrame. This needs pandas, which polyrel does not install.

    Fractions become floats, and formulas stay as they are. Each `Enclosure` becomes two columns,
    whose names end in ``_low`` and ``_high``. They are rounded outwards, so they are still bounds.

    Parameters
    ----------
    result
        A `Study`, `Scenarios`, `Supply`, `Design`, `Availability`, `Certified` or
        `CrossValidation`; a mapping from each component to its importance; or the results of
        `batch`.
    exact
        Round nothing, and keep the ``mpq`` and ``Decimal`` values.

    Examples
    --------
    >>> import networkx as nx, polyrel
    >>> to_pandas(polyrel.birnbaum(nx.cycle_graph(3), [0, 1], p=0.9))
      component  importance
    0    (0, 1)        0.19
    1    (0, 2)        0.09
    2    (1, 2)        0.09
    """
    try:
        import pandas
    except ImportError:
        raise PolyrelError("to_pandas needs pandas: pip install pandas") from None
    headings, rows = _table(result)
    columns: list[tuple[str, list[Any]]] = []
    for index, heading in enumerate(headings):
        cells = [row[index] for row in rows]
        if heading in _NAMES and not isinstance(result, Study):
            columns.append((heading, cells))
        elif any(isinstance(cell, Enclosure) for cell in cells):
            for end, direction in (("low", -math.inf), ("high", math.inf)):
                ends = [getattr(cell, end) for cell in cells]
                rounded = ends if exact else [float_towards(direction, each) for each in ends]
                columns.append((f"{heading}_{end}", rounded))
        else:
            columns.append((heading, cells if exact else list(map(_rounded, cells))))
    # By position, since a study's parameter may have the name of a result.
    frame = pandas.DataFrame({index: cells for index, (_, cells) in enumerate(columns)})
    return frame.set_axis([heading for heading, _ in columns], axis="columns")


def _table(result: object) -> _Table:
    if isinstance(result, Study | Scenarios | Supply | Design):
        headings, rows = result._table()
        return headings, list(rows)
    if isinstance(result, Availability | Certified):
        return result._fields, [result]
    if isinstance(result, CrossValidation):
        return MethodResult._fields, list(result.results)
    if isinstance(result, Mapping):
        if all(isinstance(x, mpq | float | sympy.Expr | Enclosure) for x in result.values()):
            return ("component", "importance"), list(result.items())
    elif isinstance(result, Iterable):
        lines = list(result)
        if all(isinstance(line, Mapping) and "network" in line for line in lines):
            parsed = list(map(_with_numbers, lines))
            fields = list(dict.fromkeys(field for line in parsed for field in line))
            return fields, [[line.get(field) for field in fields] for line in parsed]
    raise InputError(f"expected a table of results, such as a study, not {quoted(result)}")


def _with_numbers(line: Mapping[str, Any]) -> dict[str, Any]:
    """A batch writes its exact numbers as strings, for JSON's sake."""
    parsed = dict(line)
    if line.get("p") is not None:
        parsed["p"] = mpq(line["p"])
    if "counts" in line:
        parsed["counts"] = tuple(int(mpz(count)) for count in line["counts"])
    if "reliability" in line:
        parsed["reliability"] = mpq(line["reliability"])
        parsed["unreliability"] = 1 - parsed["reliability"]
    return parsed


def _rounded(value: object) -> object:
    if isinstance(value, sympy.Expr) and value.is_number:
        if value.is_infinite:
            return float(value)
        value = approximation(value, _DIGITS_OF_A_FLOAT)
    # Through mpfr, a fraction beyond the largest float becomes infinite instead of raising.
    return float(mpfr(value, 53)) if isinstance(value, mpq) else value
