"""A sequence in n that obeys a linear recurrence, as users hold it."""

from functools import cached_property
from itertools import islice

import sympy
from flint import fmpq
from gmpy2 import mpq

from polyrel._families import power_series
from polyrel._families.formula import explicit_formula
from polyrel._families.power_series import Series
from polyrel._polynomial.bases import from_flint, require_room, to_flint
from polyrel._polynomial.display import LATEX, Notation, write_terms
from polyrel._polynomial.expanded import ExpandedForm
from polyrel._polynomial.factored import Factored
from polyrel._polynomial.generators import Generators, Polynomial
from polyrel._problem.parameters import ByParameter, parameters
from polyrel._problem.values import Value, whole_number
from polyrel._runtime.budget import Budget

_LARGEST_N = 10**18
_MOST_TERMS_DISPLAYED = 60

PlainSeries = list[list[dict[tuple[int, ...], mpq]]]  # FLINT's polynomials cannot be pickled


class LinearSequence:
    """A figure of a family's n-th network, written R(n) here, for every n from `first_n` on.

    A `ClosedForm` is one, and gives others. Where a method takes `p`, that is the number for the
    one parameter, or a mapping from each of the `parameters`, or its name, to a number.

    Attributes
    ----------
    x, n
        The symbols of the `generating_function` and of the `formula`. If a parameter has one of
        these names, the symbol's name ends in an underscore.
    """

    def __init__(
        self,
        name: str,
        series: Series | PlainSeries,
        generators: Generators,
        n: sympy.Symbol,
        first_n: int,
        rates: tuple[Value, ...] = (),
    ) -> None:
        if not isinstance(series, Series):
            series = Series(*(list(map(generators.from_terms, part)) for part in series))
        self._name, self._series, self._generators = name, series, generators
        self._rates = rates  # the generators that are no probabilities
        self.x, self.n, self.first_n = generators.expressions[0], n, first_n
        self.parameters = parameters(generators.expressions[1:])

    @cached_property
    def recurrence(self) -> list[sympy.Expr]:
        """[c1, ..., cd], as few as can be, such that R(n) = c1 R(n - 1) + ... + cd R(n - d)."""
        return [self._write(-c) for c in self._series.bottom[1:]]

    @cached_property
    def factored_recurrence(self) -> list[sympy.Expr]:
        """The `recurrence`, with each coefficient factored."""
        return [self._factored(-c).as_expr() for c in self._series.bottom[1:]]

    @property
    def holds_from(self) -> int:
        """The least n from which the `recurrence` holds."""
        return self.first_n + max(len(self._series.top), len(self._series.bottom) - 1)

    @cached_property
    def initial_values(self) -> dict[int, sympy.Expr]:
        """R(n) for each n before `holds_from`."""
        return {n: self._write(value) for n, value in self._initial_values.items()}

    @cached_property
    def generating_function(self) -> sympy.Expr:
        """The sum of R(n) x^n over all n from `first_n`, as a quotient in lowest terms."""
        top, bottom = (
            sympy.Add(*(self._write(c) * self.x**power for power, c in enumerate(part)))
            for part in self._series
        )
        return self.x**self.first_n * top / bottom

    @cached_property
    def formula(self) -> sympy.Expr:
        """R(n) explicitly, from n = ``holds_from - len(recurrence)`` on.

        It is in radicals as far as the characteristic polynomial splits into factors of degree 2
        or less; each other factor gives a ``RootSum``. Where two roots meet, as some do at p = 1,
        its terms may be undefined.
        """
        bottom, zero = self._series.bottom, self._generators.polynomial(0)
        order = len(bottom) - 1
        start = self.holds_from - order
        top = self._series.without_first(start - self.first_n).top
        top += [zero] * (order - len(top))
        numerator, characteristic = (
            power_series.from_coefficients(c[::-1], zero) for c in (top, bottom)
        )
        return explicit_formula(numerator, characteristic, start, self._generators, self.n)

    def value(self, n: int, p: ByParameter = None) -> mpq:
        """R(n) exactly, where every parameter is a rational number."""
        point = [fmpq(0), *map(to_flint, self._generators.rationals(p, self._rates))]
        top, bottom = ([fmpq(each(*point)) for each in part] for part in self._series)
        bits = max(each.height_bits() for each in bottom) + 1
        require_room(len(bottom), bits * (cells := self._cells(n)), Budget())
        return from_flint(power_series.term(top, bottom, cells))

    def __reduce__(self) -> tuple[object, ...]:
        return LinearSequence, (
            self._name,
            self._plain(),
            self._generators,
            self.n,
            self.first_n,
            self._rates,
        )

    def __repr__(self) -> str:
        order = len(self._series.bottom) - 1
        return f"<{type(self).__name__}: a recurrence of order {order}, from n = {self.holds_from}>"

    def _repr_latex_(self) -> str | None:
        """The recurrence and its initial values; or None, for the plain summary, if it is long."""
        if sum(map(len, self._series.bottom)) > _MOST_TERMS_DISPLAYED:
            return None
        right = self._written_recurrence(LATEX)
        lines = [rf"{self._name}({self.n}) &= {right}, \quad {self.n} \ge {self.holds_from}"]
        lines += [
            f"{self._name}({n}) &= {self._factored(value).write(LATEX)}"
            for n, value in self._initial_values.items()
        ]
        return r"$\begin{aligned} " + r" \\ ".join(lines) + r" \end{aligned}$"

    def _written_recurrence(self, notation: Notation) -> str:
        """Its right side, factored."""
        terms = [
            self._factored(-c).term(notation, (f"{self._name}({self.n} - {back})", 1))
            for back, c in enumerate(self._series.bottom)
            if back and c != 0
        ]
        return write_terms(terms, notation, brief=False)

    def _cells(self, n: int) -> int:
        return whole_number(n, "n", _LARGEST_N, least=self.first_n) - self.first_n

    def _plain(self) -> PlainSeries:
        return [list(map(self._generators.terms, part)) for part in self._series]

    @cached_property
    def _initial_values(self) -> dict[int, Polynomial]:
        values = islice(self._series.terms(), self.holds_from - self.first_n)
        return dict(enumerate(values, start=self.first_n))

    def _write(self, polynomial: Polynomial) -> sympy.Expr:
        return ExpandedForm(polynomial, self._generators).as_expr()

    def _factored(self, polynomial: Polynomial) -> Factored:
        return Factored(polynomial, self._generators)
