"""Following the map of a self-similar family from stage 0: exactly, or between bounds."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import count, islice
from typing import Any, NamedTuple

from flint import arb, fmpq
from gmpy2 import mpq, mpz

from polyrel._enclosures.enclosure import Certified, Enclosure, bits_for, enclose
from polyrel._enclosures.precision import working_precision
from polyrel._errors import TooLargeError
from polyrel._families.stage_map import StageMap
from polyrel._polynomial.bases import from_flint, to_flint
from polyrel._polynomial.generators import Generators, Polynomial
from polyrel._runtime.progress import report

# A polynomial in the map's variables: each coefficient, under the variables of its term, in order.
Form = dict[tuple[int, ...], Any]

_LEAST_EXPONENT = -(2**62)  # of 2; a decimal's exponent cannot be much lower
_SPARE_STAGES = 100


class Forms(NamedTuple):
    """A map with its probabilities put in."""

    start: list[Any]
    steps: list[Form]
    success: Form
    failure: Form

    @classmethod
    def of(cls, stages: StageMap, own: Generators) -> "Forms":
        """With coefficients in the generators of the probabilities alone."""
        others = [stages.generators.expressions.index(each) for each in own.expressions]

        def form(polynomial: Polynomial) -> Form:
            found: dict[tuple[int, ...], dict[tuple[int, ...], mpq]] = {}
            for exponents, c in stages.generators.terms(polynomial).items():
                term = tuple(x for x, at in enumerate(stages.places) for _ in range(exponents[at]))
                found.setdefault(term, {})[tuple(exponents[at] for at in others)] = c
            return {term: own.from_terms(terms) for term, terms in found.items()}

        start = [form(each).get((), own.polynomial(0)) for each in stages.start]
        return cls(start, list(map(form, stages.steps)), form(stages.success), form(stages.failure))

    def at(self, point: Sequence[mpq]) -> "Forms":
        arguments = list(map(to_flint, point)) or [fmpq(0)]
        return self.map(lambda polynomial: fmpq(polynomial(*arguments)))

    def map(self, change: Callable[[Any], Any]) -> "Forms":
        success, failure, *steps = (
            {term: change(c) for term, c in form.items() if c != 0}
            for form in (self.success, self.failure, *self.steps)
        )
        return Forms(list(map(change, self.start)), steps, success, failure)

    def needed(self) -> set[int]:
        """The variables on which the reliability of some stage depends."""
        found = {x for term in self.success for x in term}
        while more := {x for own in found for term in self.steps[own] for x in term} - found:
            found |= more
        return found

    def for_success(self) -> "Forms":
        needed = self.needed()
        steps = [step if own in needed else {} for own, step in enumerate(self.steps)]
        return self._replace(steps=steps, failure={})

    def stages(self) -> Iterator[list[Any]]:
        """The variables' values at each stage in turn."""
        values, zero = self.start, self.start[0] * 0
        while True:
            yield values
            products = _Products(values)
            values = [products.total(step, zero) for step in self.steps]

    def outcomes(self, n: int) -> tuple[Any, Any]:
        """The reliability and the unreliability of stage n."""
        products, zero = _Products(next(islice(self.stages(), n, None))), self.start[0] * 0
        return products.total(self.success, zero), products.total(self.failure, zero)


class _Products:
    """The products of some values, which may be very long, so each is worked out once."""

    def __init__(self, values: Sequence[Any]) -> None:
        self._known: Form = {(own,): value for own, value in enumerate(values)}

    def total(self, form: Form, zero: Any) -> Any:
        return sum((c * self._of(term) for term, c in form.items()), zero)

    def _of(self, term: tuple[int, ...]) -> Any:
        if term not in self._known:
            report("Iterating")
            self._known[term] = self._of(term[:-1]) * self._known[term[-1:]]
        return self._known[term]


def exact(forms: Forms, copies: int, n: int) -> mpq:
    """The map is homogeneous, so it can be followed in integers, with no gcd before the end."""
    forms = forms.for_success()
    first, later, last = scales(forms)
    success, *steps = (
        {term: _whole(c * scale) for term, c in form.items()}
        for form, scale in ((forms.success, last), *((step, later) for step in forms.steps))
    )
    top, _ = Forms([_whole(each * first) for each in forms.start], steps, success, {}).outcomes(n)
    return mpq(
        top, mpz(first) ** copies**n * mpz(later) ** ((copies**n - 1) // (copies - 1)) * last
    )


def scales(forms: Forms) -> list[int]:
    """The common denominators of the start, of the steps and of the reliability."""
    steps = [c for step in forms.steps for c in step.values()]
    groups = forms.start, steps, forms.success.values()
    return [math.lcm(*(int(c.q) for c in group)) for group in groups]


def certified(forms: Forms, copies: int, n: int, digits: int) -> Certified:
    """Nothing is subtracted, so a stage multiplies the relative error by about its copies."""
    with working_precision(_bits(forms, copies, n, digits)):
        balls = forms.map(arb).outcomes(n)
        for ball in balls:
            if ball.mid() and sum(_size(ball)) < _LEAST_EXPONENT:
                raise TooLargeError(
                    "the answer is too small to write, even with an exponent of 18 digits"
                )
        return Certified(*(enclose(ball, digits) for ball in balls))


def growth(forms: Forms, copies: int, nodes: mpq, digits: int) -> Enclosure:
    """The limit of R to the power of 1 over the nodes, of which there are `nodes` times copies^n.

    If no variable that matters is above M, none is above K M^copies one stage later, where K is the
    largest sum of a step's coefficients. Likewise from below, for a set of variables each of which
    has a term within the set. So any stage bounds the limit, and later ones ever more closely.
    """
    forms, most = forms.for_success(), _SPARE_STAGES + 8 * digits
    with working_precision(_bits(forms, copies, most, digits)):
        balls, needed = forms.map(arb), sorted(forms.needed())
        largest = max((sum(step.values(), fmpq(0)) for step in forms.steps), default=0)
        least = min((c for step in forms.steps for c in step.values()), default=0)
        for stage, values in zip(count(), islice(balls.stages(), most)):
            alive = sorted(
                (own for own in needed if values[own] > 0), key=lambda own: -values[own].mid()
            )
            if not (largest and alive):
                return enclose(arb(0), digits)

            def limit(value: arb, factor: Any, stage: int = stage) -> arb:
                logarithm = value.log() + arb(factor).log() / (copies - 1)
                return (logarithm / arb(copies) ** stage / to_flint(nodes)).exp()

            if kept := _lasting(forms, alive):
                low = limit(min(values[own].lower() for own in kept), least).lower()
                high = limit(max(values[own].upper() for own in alive), largest).upper()
                if (high - low) * 10 ** (digits + 1) < low:
                    return enclose(low.union(high), digits)
    raise TooLargeError(f"the growth could not be proved to {digits} digits in {most} stages")


def _lasting(forms: Forms, descending: list[int]) -> set[int]:
    """A set of the largest variables, one of them in R, each of which has a term within the set."""
    for size in range(1, len(descending) + 1):
        kept = set(descending[:size])
        while lost := {x for x in kept if not any(map(kept.issuperset, forms.steps[x]))}:
            kept -= lost
        if any(map(kept.issuperset, forms.success)):
            return kept
    return set()


def _bits(forms: Forms, copies: int, n: int, digits: int) -> int:
    terms = max(map(len, (*forms.steps, forms.success, forms.failure)))
    return bits_for(digits, 8 * (terms + copies) * copies ** (n + 1))


def _size(ball: arb) -> tuple[int, int]:
    mantissa, exponent = ball.mid().man_exp()
    return int(mantissa).bit_length(), int(exponent)


def _whole(number: fmpq) -> mpz:
    return from_flint(number).numerator
