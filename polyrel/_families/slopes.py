"""Derivatives of a family's reliability, as sequences in n.

Each probability gets a slope, as the coefficient of a small number. The part of R that is linear in
that number is the sequence of an automaton with two copies of each state: one before the slope has
been taken, and one after.
"""

from collections.abc import Callable, Mapping, Sequence

from gmpy2 import mpq

from polyrel._errors import InputError, quoted
from polyrel._families.automaton import Automaton, Row
from polyrel._families.generating_function import generating_function
from polyrel._families.pieces import Link, Stated
from polyrel._families.sequence import LinearSequence
from polyrel._families.transfer import automaton_of
from polyrel._families.weighted import WeightedFamily
from polyrel._polynomial.generators import Generators, Polynomial
from polyrel._problem.values import Value, positive_value
from polyrel._runtime.budget import Budget

# From a component, its probability and the generators: its slope.
_Slope = Callable[[Link | Stated, Polynomial, Generators], Polynomial | int]


def birnbaum(weighted: WeightedFamily, of: object, budget: Budget) -> LinearSequence:
    chosen = weighted.chosen(of)
    return _derivative("B", weighted, lambda each, p, _: int(chosen(each)), [], budget)


def frequency(weighted: WeightedFamily, rate: object, budget: Budget) -> LinearSequence:
    """A component fails at its rate while it is up, and then matters if it is decisive."""
    stated = rate if isinstance(rate, Mapping) else {"all": rate}
    rates = [(weighted.chosen(kind), positive_value(own, "rate")) for kind, own in stated.items()]

    def slope(each: Link | Stated, p: Polynomial, generators: Generators) -> Polynomial | int:
        if p == 1:
            return 0
        own = [value for chosen, value in rates if chosen(each)]
        if len(own) != 1:
            kind = "links" if isinstance(each, Link) else "nodes"
            whose = f"the class {quoted(each.kind)}" if each.kind else f"the {kind} of no class"
            raise InputError(f"give {whose} one rate; there are {len(own)}")
        return p * generators.polynomial(own[0])

    return _derivative("f", weighted, slope, [value for _, value in rates], budget)


def _derivative(
    name: str, weighted: WeightedFamily, slope: _Slope, rates: Sequence[Value], budget: Budget
) -> LinearSequence:
    generators, family = weighted.generators(rates), weighted.family
    plain = weighted.weights(generators)
    small = generators.polynomial(generators.expressions[0])  # x, which is in no probability

    def sloped(each: Link | Stated) -> Polynomial:
        return (p := plain.of(each)) + small * slope(each, p, generators)

    automaton = automaton_of(weighted, plain._replace(of=sloped))
    linear = _linear_part(automaton.after(family._cell_count(family.first_n)).successes())
    series, n = generating_function(linear.successes(), budget), weighted.unused_symbol("n", rates)
    free = tuple(rate for rate in rates if not isinstance(rate, mpq))
    return LinearSequence(name, series, generators, n, family.first_n, free)


def _linear_part(automaton: Automaton) -> Automaton:
    size = len(automaton.rows)
    plain = automaton.map(lambda weight: weight.subs({0: 0}))
    slopes = automaton.map(lambda weight: weight.derivative(0).subs({0: 0}))

    def both(before: Row, after: Row) -> Row:
        moves = before | {size + state: weight for state, weight in after.items()}
        return {state: weight for state, weight in moves.items() if weight != 0}

    rows = [*map(both, plain.rows, slopes.rows), *(both({}, row) for row in plain.rows)]
    outcomes = [*slopes.outcomes, *plain.outcomes]
    start = both(plain.start, slopes.start)
    return Automaton(start, rows, outcomes, automaton.zero, automaton.states * 2)
