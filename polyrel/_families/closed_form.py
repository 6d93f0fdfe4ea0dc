"""The reliability of every member of a family at once, as users hold it."""

import math
from collections.abc import Iterable, Mapping

import sympy
from gmpy2 import mpq

from polyrel._enclosures.enclosure import MOST_DIGITS, Certified
from polyrel._errors import InputError
from polyrel._families import asymptotics, power_series, slopes
from polyrel._families.asymptotics import SeriesInN
from polyrel._families.generating_function import generating_function
from polyrel._families.numeric_family import Numbers
from polyrel._families.sequence import LinearSequence, PlainSeries
from polyrel._families.transfer import automaton_of
from polyrel._families.weighted import WeightedFamily
from polyrel._polynomial import bases
from polyrel._polynomial.expanded import ExpandedForm
from polyrel._polynomial.generators import Generators, Polynomial
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._polynomial.roots import Interval
from polyrel._problem.parameters import ByParameter
from polyrel._problem.values import (
    Probability,
    Value,
    positive_value,
    target_probability,
    whole_number,
)
from polyrel._runtime.budget import Budget

_HIGHEST_DEGREE = 200


class ClosedForm(LinearSequence):
    """R(n), the reliability of a family's n-th network, for every n from `first_n` on.

    Get one from `closed_form`. Where a method takes `p`, that is the number for the one parameter,
    or a mapping from each of the `parameters`, or its name, to a number.
    """

    def __init__(
        self, weighted: WeightedFamily, limit: int | None, known: PlainSeries | None = None
    ) -> None:
        self.family, self._weighted, self._memory_limit = weighted.family, weighted, limit
        first_n, n = self.family.first_n, weighted.unused_symbol("n")
        self._outcomes = automaton_of(weighted).after(self.family._cell_count(first_n))
        self._successes = self._outcomes.successes()
        series = known or generating_function(self._successes, self._budget())
        super().__init__("R", series, weighted.generators(), n, first_n)
        self._siblings = {repr(weighted.values): self}  # the same family with other probabilities

    def polynomial(
        self, n: int, *, failing: str | Iterable[str] | None = None
    ) -> ReliabilityPolynomial:
        """The n-th network's polynomial, if all edges have one symbol and no node fails.

        Or else give `failing`: ``"links"``, ``"nodes"``, ``"all"`` or a list of classes. These then
        work with probability p and the others are perfect, whatever probabilities they had.
        """
        weighted, components = self._weighted.in_one_p(failing, n)
        if (key := repr(weighted.values)) not in self._siblings:
            self._siblings[key] = ClosedForm(weighted, self._memory_limit)
        return weighted.polynomial(self._siblings[key]._term(n), components, self._budget())

    def expanded(self, n: int) -> ExpandedForm:
        """R(n) multiplied out, in whatever symbols the closed form has."""
        own = Generators(self._generators.expressions[1:])
        return ExpandedForm(own.adopted(self._term(n)), own)

    def reliability(self, n: int, p: ByParameter = None) -> Value:
        """R(n) exactly, by fast powering: an ``mpq`` if all is rational, else SymPy's."""
        if p is None and self._generators.expressions[1:]:
            return self.expanded(n).as_expr()
        point = self._generators.point(p)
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

    def series(self, up_to: int = 6) -> SeriesInN:
        """1 - R(n) up to q^up_to, where q = 1 - p, with polynomials in n as coefficients.

        >>> import polyrel
        >>> print(polyrel.closed_form(polyrel.families.ladder()).series(3))
        (n + 3)*q^2 + (4*n - 8)*q^3 + O(q^4)
        """
        up_to = whole_number(up_to, "up_to", _HIGHEST_DEGREE, least=0)
        return asymptotics.series_in_n(self._in_q("a series"), up_to, self.n, self.first_n)

    def eigenvalue_series(self, up_to: int = 6) -> tuple[mpq, ...]:
        """The coefficients of q^0 to q^up_to in the `dominant_eigenvalue`, near q = 0."""
        up_to = whole_number(up_to, "up_to", _HIGHEST_DEGREE, least=0)
        return tuple(asymptotics.dominant_series(self._in_q("a series").bottom, up_to))

    def mean_life(self, rate: Probability = 1, *, shape: Probability = 1) -> sympy.Expr:
        """A formula whose ratio to the mean time to failure tends to 1 as n grows.

        What has the probability p lives until t with probability exp(-(rate t)^shape).

        >>> import polyrel
        >>> polyrel.closed_form(polyrel.families.cycle()).mean_life()
        2/n
        """
        self._weighted.require_monotone("the mean life")
        rate, shape = positive_value(rate, "rate"), positive_value(shape, "shape")
        n = self._weighted.unused_symbol("n", [rate, shape])
        return asymptotics.mean_life(self._in_q("the mean life"), n, rate, shape)

    def birnbaum(self, of: str | Iterable[str] = "links") -> LinearSequence:
        """The sum of the Birnbaum measures of a class; or of the links, the nodes or all.

        That is the derivative of R(n) by a probability that they all share.

        >>> import polyrel
        >>> polyrel.closed_form(polyrel.families.path()).birnbaum().formula
        p**n*(n/p**2 - 1/p**2)
        """
        return slopes.birnbaum(self._weighted, of, self._budget())

    def frequency(self, rate: Probability | Mapping[str, Probability] = 1) -> LinearSequence:
        """How often the network fails in the long run, if its components are repaired.

        Their probabilities are then their availabilities, and `rate` is 1 / MTBF for all that can
        fail, or a mapping to that from each of the choices of `birnbaum`.
        """
        self._weighted.require_monotone("the frequency of failures")
        return slopes.frequency(self._weighted, rate, self._budget())

    def __reduce__(self) -> tuple[object, ...]:
        """The series is kept, since it is dear to derive."""
        return type(self), (self._weighted, self._memory_limit, self._plain())

    def _in_one_symbol(self, n: int) -> ReliabilityPolynomial:
        """The n-th network's polynomial, whichever components have the one symbol."""
        return self._weighted.polynomial(
            term := self._term(n), max(0, int(term.total_degree())), self._budget()
        )

    def _in_q(self, subject: str) -> asymptotics.InQ:
        uncertain = {value for value in self._weighted.values if value not in (0, 1)}
        if len(uncertain) > 1 or not all(getattr(each, "is_Symbol", False) for each in uncertain):
            raise InputError(f"{subject} needs one symbol for all that may or may not fail")
        return asymptotics.InQ.of(self._series)

    def _term(self, n: int) -> Polynomial:
        cells, components = self._cells(n), self._weighted.components(n, lambda _: True)
        weights = [weight for row in self._successes.rows for weight in row.values()]
        growth = map(max, zip(*(weight.degrees() for weight in weights), strict=True))
        terms = math.prod(max(0, int(degree)) * (cells + 1) + 1 for degree in growth)
        numbers = (v for v in self._weighted.values if isinstance(v, mpq))
        bits = 2 * components + cells * sum(number.denominator.bit_length() for number in numbers)
        bases.require_room(terms * len(self._series.bottom) // 2, bits + 256, self._budget())
        return power_series.term(self._series.top, self._series.bottom, cells)

    def _numbers(self, p: ByParameter) -> Numbers:
        point = self._generators.rationals(p)
        return Numbers(self._outcomes, self._successes, self._series, point)

    def _budget(self) -> Budget:
        return Budget(self._memory_limit, subject="the family", advice="a smaller n, or certified")
