"""The reliability of every member of a family at once, as users hold it."""

import math
from functools import cached_property
from itertools import islice

import sympy
from gmpy2 import mpq

from polyrel._enclosures.enclosure import MOST_DIGITS, Certified
from polyrel._errors import InputError
from polyrel._families import power_series
from polyrel._families.formula import explicit_formula
from polyrel._families.generating_function import generating_function
from polyrel._families.numeric_family import Numbers
from polyrel._families.power_series import Series
from polyrel._families.weighted import WeightedFamily
from polyrel._polynomial import bases
from polyrel._polynomial.display import LATEX, Notation, write_terms
from polyrel._polynomial.expanded import ExpandedForm
from polyrel._polynomial.factored import Factored
from polyrel._polynomial.generators import Generators, Polynomial
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._polynomial.roots import Interval
from polyrel._problem import parameters
from polyrel._problem.parameters import ByParameter
from polyrel._problem.values import Probability, Value, target_probability, whole_number
from polyrel._runtime.budget import Budget

_LARGEST_N = 10**18
_MOST_TERMS_DISPLAYED = 60

_PlainSeries = list[list[dict[tuple[int, ...], mpq]]]


class ClosedForm:
    """R(n), the reliability of a family's n-th network, for every n from `first_n` on.

    Get one from `closed_form`. Where a method takes `p`, that is the number for the one parameter,
    or a mapping from each of the `parameters`, or its name, to a number.

    Attributes
    ----------
    x, n
        The symbols of the `generating_function` and of the `formula`. If a parameter has one of
        these names, the symbol's name ends in an underscore.
    """

    def __init__(
        self, weighted: WeightedFamily, limit: int | None, known: _PlainSeries | None = None
    ) -> None:
        self.family, self.first_n = weighted.family, weighted.family.first_n
        self.parameters = weighted.parameters
        self.x, self.n = weighted.unused_symbol("x"), weighted.unused_symbol("n")
        self._weighted, self._memory_limit = weighted, limit
        self._generators = weighted.generators()
        self._outcomes = weighted.automaton().after(self.family._cell_count(self.first_n))
        self._successes = self._outcomes.successes()
        if known is None:
            self._series = generating_function(self._successes, self._budget())
        else:
            self._series = Series(*(list(map(self._generators.from_terms, part)) for part in known))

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
        bottom, zero = self._series.bottom, self._successes.zero
        order = len(bottom) - 1
        start = self.holds_from - order
        top = self._series.without_first(start - self.first_n).top
        top += [zero] * (order - len(top))
        numerator, characteristic = (
            power_series.from_coefficients(c[::-1], zero) for c in (top, bottom)
        )
        return explicit_formula(numerator, characteristic, start, self._generators, self.n)

    def polynomial(self, n: int) -> ReliabilityPolynomial:
        """The n-th network's polynomial, if all edges have one symbol and no node fails."""
        if (
            len(set(self._weighted.links)) > 1
            or self._weighted.node != 1
            or any(isinstance(v, mpq) for v in self._weighted.links)
        ):
            raise InputError(
                "the polynomial in p needs one symbol for all edges, and nodes that never fail; "
                "use reliability or expanded"
            )
        terms = self._generators.terms(self._term(n))
        edges = self.family._edge_count(n)
        powers = {sum(exponents): int(c) for exponents, c in terms.items()}
        coefficients = [powers.get(power, 0) for power in range(edges + 1)]
        return ReliabilityPolynomial(bases.counts_of(coefficients, edges, self._budget()))

    def expanded(self, n: int) -> ExpandedForm:
        """R(n) multiplied out, in whatever symbols the closed form has."""
        own = Generators(self._generators.expressions[1:])
        return ExpandedForm(own.adopted(self._term(n)), own)

    def reliability(self, n: int, p: ByParameter = None) -> Value:
        """R(n) exactly, by fast powering: an ``mpq`` if all is rational, else SymPy's."""
        if p is None and self._generators.expressions[1:]:
            return self.expanded(n).as_expr()
        point = self._point(p)
        if all(isinstance(value, mpq) for value in point.values()):
            return self._numbers(p).exact(self._cells(n), self._budget())
        return self.expanded(n)(p)

    def certified(self, n: int, p: ByParameter = None, *, digits: int = 15) -> Certified:
        """R(n) and 1 - R(n), each with `digits` digits, at a cost that grows as log n."""
        return self._numbers(p).certified(
            self._cells(n), whole_number(digits, "digits", MOST_DIGITS)
        )

    def dominant_eigenvalue(self, p: ByParameter = None, *, digits: int = 15) -> Interval:
        """The reliability per cell: the limit of the n-th root of R(n), between two rationals."""
        return self._numbers(p).dominant_eigenvalue(whole_number(digits, "digits", MOST_DIGITS))

    def largest_n(self, target: Probability, p: ByParameter = None) -> int | float | None:
        """The largest n with R(n) >= target, proved. None if there is no such n; or ``math.inf``.

        >>> import polyrel
        >>> polyrel.closed_form(polyrel.families.path()).largest_n("1/2", p=0.9)
        7
        """
        wanted = target_probability(target)
        cells = self._numbers(p).most_cells(wanted, self._budget())
        return None if cells is None else cells + self.first_n

    def __reduce__(self) -> tuple[type, tuple[WeightedFamily, int | None, _PlainSeries]]:
        """FLINT's polynomials cannot be pickled. The series is kept, since it is dear to derive."""
        known = [list(map(self._generators.terms, part)) for part in self._series]
        return type(self), (self._weighted, self._memory_limit, known)

    def __repr__(self) -> str:
        order = len(self._series.bottom) - 1
        return f"<ClosedForm: a recurrence of order {order}, from n = {self.holds_from}>"

    def _repr_latex_(self) -> str | None:
        """The recurrence and its initial values; or None, for the plain summary, if it is long."""
        if sum(map(len, self._series.bottom)) > _MOST_TERMS_DISPLAYED:
            return None
        right = self._written_recurrence(LATEX)
        lines = [rf"R({self.n}) &= {right}, \quad {self.n} \ge {self.holds_from}"]
        lines += [
            f"R({n}) &= {self._factored(value).write(LATEX)}"
            for n, value in self._initial_values.items()
        ]
        return r"$\begin{aligned} " + r" \\ ".join(lines) + r" \end{aligned}$"

    def _written_recurrence(self, notation: Notation) -> str:
        """Its right side, factored."""
        terms = [
            self._factored(-c).term(notation, (f"R({self.n} - {back})", 1))
            for back, c in enumerate(self._series.bottom)
            if back and c != 0
        ]
        return write_terms(terms, notation, brief=False)

    def _cells(self, n: int) -> int:
        return whole_number(n, "n", _LARGEST_N, least=self.first_n) - self.first_n

    def _term(self, n: int) -> Polynomial:
        cells, edges = self._cells(n), self.family._edge_count(n)
        weights = [weight for row in self._successes.rows for weight in row.values()]
        growth = map(max, zip(*(weight.degrees() for weight in weights), strict=True))
        terms = math.prod(max(0, int(degree)) * (cells + 1) + 1 for degree in growth)
        numbers = (v for v in (*self._weighted.links, self._weighted.node) if isinstance(v, mpq))
        bits = 2 * edges + cells * sum(number.denominator.bit_length() for number in numbers)
        bases.require_room(terms * len(self._series.bottom) // 2, bits + 256, self._budget())
        return power_series.term(self._series.top, self._series.bottom, cells)

    @cached_property
    def _initial_values(self) -> dict[int, Polynomial]:
        values = islice(self._series.terms(), self.holds_from - self.first_n)
        return dict(enumerate(values, start=self.first_n))

    def _point(self, p: ByParameter) -> dict[Value, Value]:
        numbers = parameters.numbers_for(self.parameters, p)
        return parameters.substituted(self._generators.expressions[1:], numbers)

    def _numbers(self, p: ByParameter) -> Numbers:
        point = self._point(p)
        for expression, value in point.items():
            if not isinstance(value, mpq):
                raise InputError(f"this needs rational probabilities, and {expression} is not one")
        return Numbers(self._outcomes, self._successes, self._series, list(point.values()))

    def _write(self, polynomial: Polynomial) -> sympy.Expr:
        return ExpandedForm(polynomial, self._generators).as_expr()

    def _factored(self, polynomial: Polynomial) -> Factored:
        return Factored(polynomial, self._generators)

    def _budget(self) -> Budget:
        return Budget(self._memory_limit, subject="the family", advice="a smaller n, or certified")
