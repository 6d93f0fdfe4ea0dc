"""The reliability of every stage of a self-similar family at once, as users hold it."""

import math
from collections.abc import Iterable
from functools import cached_property

import sympy
from flint import fmpq, fmpq_poly
from gmpy2 import mpq

from polyrel._enclosures.enclosure import MOST_DIGITS, Certified, Enclosure
from polyrel._errors import InputError
from polyrel._families import stage_values
from polyrel._families.port_state import PortState, described
from polyrel._families.self_similar import SelfSimilar
from polyrel._families.stage_map import StageMap
from polyrel._families.stage_values import Forms
from polyrel._families.weighted import WeightedFamily
from polyrel._polynomial import bases, roots
from polyrel._polynomial.display import LATEX, TEXT, Notation, write_latex_text
from polyrel._polynomial.expanded import ExpandedForm
from polyrel._polynomial.factored import Factored
from polyrel._polynomial.generators import Generators, Polynomial, write_factor
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._polynomial.roots import Interval
from polyrel._problem.parameters import ByParameter
from polyrel._problem.values import Value, whole_number
from polyrel._runtime.budget import Budget

_MOST_GROWTH_DIGITS = 1000
_MOST_BITS = 2**80  # more is only a larger refusal


class Recursion:
    """A polynomial map that takes each stage of a self-similar family to the next.

    Get one from `closed_form`. Where a method takes `p`, that is the number for the one parameter,
    or a mapping from each of the `parameters`, or its name, to a number.

    Attributes
    ----------
    variables
        Each is the probability of any one of its `ways`, given which ports are up.
    ways
        For each variable, the ways to connect the ports that have that probability.
    """

    first_n = 0

    def __init__(self, weighted: WeightedFamily, limit: int | None) -> None:
        self.family: SelfSimilar = weighted.family
        self.parameters, self.n = weighted.parameters, weighted.unused_symbol("n")
        self._weighted, self._memory_limit = weighted, limit
        self._stages, self._own = StageMap(weighted), Generators(weighted.values)
        self._forms = Forms.of(self._stages, self._own)
        self._needed, self._steps, self._success = self._stages.shortest()
        names = ["x"] if len(self._needed) == 1 else (f"x{k + 1}" for k in range(len(self._needed)))
        self.variables = tuple(map(weighted.unused_symbol, names))
        self._generators = Generators([*weighted.values, *self.variables])
        self.ways: dict[sympy.Symbol, tuple[PortState, ...]] = {
            x: tuple(
                described(way, self.family._ports, weighted.gluing, weighted.spanning)
                for way in self._stages.classes[own]
            )
            for x, own in zip(self.variables, self._needed, strict=True)
        }

    @cached_property
    def map(self) -> dict[sympy.Symbol, sympy.Expr]:
        """Each variable at the next stage, in those of this one."""
        return dict(
            zip(self.variables, (self._form(each).as_expr() for each in self._steps), strict=True)
        )

    @cached_property
    def initial_values(self) -> dict[sympy.Symbol, sympy.Expr]:
        """Each variable at stage 0."""
        start = (self._form(self._stages.start[own]).as_expr() for own in self._needed)
        return dict(zip(self.variables, start, strict=True))

    @cached_property
    def formula(self) -> sympy.Expr:
        """The reliability of a stage, in its variables."""
        return self._form(self._success).as_expr()

    def text(self) -> str:
        """The variables, the map, its start and the reliability, as plain text."""
        return "\n".join(self._lines(TEXT))

    def latex(self) -> str:
        """The same, as the lines of an ``aligned`` or ``align`` environment."""
        return " \\\\\n".join(self._lines(LATEX))

    def polynomial(
        self, n: int, *, failing: str | Iterable[str] | None = None
    ) -> ReliabilityPolynomial:
        """The polynomial of stage n, as in `ClosedForm.polynomial`."""
        weighted, components = self._weighted.in_one_p(failing, n)
        bases.require_room(
            min(components, _MOST_BITS), min(2 * components, _MOST_BITS), self._budget()
        )
        form = self if weighted is self._weighted else Recursion(weighted, self._memory_limit)
        return weighted.polynomial(form._term(n), components, self._budget())

    def expanded(self, n: int) -> ExpandedForm:
        """The reliability of stage n, multiplied out."""
        return ExpandedForm(self._term(n), self._own)

    def reliability(self, n: int, p: ByParameter = None) -> Value:
        """The reliability of stage n exactly: an ``mpq`` if all is rational, else SymPy's."""
        if p is None and self._own.expressions:
            return self.expanded(n).as_expr()
        if not all(isinstance(value, mpq) for value in self._own.point(p).values()):
            return self.expanded(n)(p)
        forms, copies, n = self._at(p), len(self.family._copies), self.family._stage(n)
        bits = sum((scale - 1).bit_length() for scale in stage_values.scales(forms)) * copies**n
        terms = sum(map(len, forms.for_success().steps))
        bases.require_room(1 + terms // 4, min(bits, _MOST_BITS), self._budget())
        return stage_values.exact(forms, copies, n)

    def certified(self, n: int, p: ByParameter = None, *, digits: int = 15) -> Certified:
        """R and 1 - R of stage n, each with `digits` digits, at a cost that grows as n."""
        digits, copies = whole_number(digits, "digits", MOST_DIGITS), len(self.family._copies)
        return stage_values.certified(self._at(p), copies, self.family._stage(n), digits)

    def growth(self, p: ByParameter = None, *, digits: int = 15) -> Enclosure:
        """The reliability per node: the limit of R to the power of 1 over the number of nodes."""
        family, digits = self.family, whole_number(digits, "digits", _MOST_GROWTH_DIGITS)
        copies, (base, rule, _) = len(family._copies), map(family._inner, family._pieces())
        if not (nodes := len(base) + mpq(len(rule), copies - 1)):
            raise InputError("every stage has the same nodes, so there is no growth for each")
        return stage_values.growth(self._at(p), copies, nodes, digits)

    def fixed_points(self, p: ByParameter = None, *, digits: int = 15) -> tuple[Interval, ...]:
        """Those between 0 and 1 of a map of one variable, such as the percolation threshold.

        `p` is needed only for the parameters that are in the map itself.

        >>> import polyrel
        >>> (threshold,) = polyrel.closed_form(polyrel.families.diamond(), "ends").fixed_points()
        >>> round(float(threshold), 6)
        0.618034
        """
        if len(self.variables) != 1:
            raise InputError(
                f"fixed points are for a map of one variable, not {len(self.variables)}"
            )
        (x,), gap = self.variables, -fmpq_poly([0, 1])
        expressions, terms = self._generators.expressions, self._form(self._steps[0]).terms()
        used = [e for at, e in enumerate(expressions) if e != x and any(own[at] for own in terms)]
        given = Generators(used).rationals(p if used or p is None else None)
        point = dict(zip(used, given, strict=True))
        for exponents, c in terms.items():
            powers = dict(zip(expressions, exponents, strict=True))
            value = math.prod((point[each] ** powers[each] for each in used), start=c)
            gap += fmpq_poly([fmpq(0)] * powers[x] + [bases.to_flint(value)])
        if not gap:
            raise InputError("the map changes nothing, so every point is fixed")
        digits = whole_number(digits, "digits", MOST_DIGITS)
        coefficients = list(map(int, gap.numer().coeffs()))
        return tuple(roots.between_zero_and_one(coefficients, digits))

    def __reduce__(self) -> tuple[type, tuple[WeightedFamily, int | None]]:
        return type(self), (self._weighted, self._memory_limit)

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"<Recursion: a map of {', '.join(x.name for x in self.variables) or 'nothing'}>"

    def _repr_latex_(self) -> str:
        return rf"$\begin{{aligned}} {self.latex()} \end{{aligned}}$"

    def _at(self, p: ByParameter) -> Forms:
        return self._forms.at(self._own.rationals(p))

    def _term(self, n: int) -> Polynomial:
        weights = self._weighted.weights(self._own)
        terms, bits = 1, 256
        for value in dict.fromkeys(self._weighted.values):
            own = self._own.polynomial(value)
            count = self._weighted.components(n, lambda each, own=own: weights.of(each) == own)  # type: ignore[misc]
            terms *= 1 if isinstance(value, mpq) else count + 1
            bits += count * (value.denominator.bit_length() - 1 if isinstance(value, mpq) else 2)
        bases.require_room(min(terms, _MOST_BITS), min(bits, _MOST_BITS), self._budget())
        return self._forms.for_success().outcomes(n)[0]

    def _form(self, polynomial: Polynomial) -> ExpandedForm:
        return ExpandedForm(self._renamed(polynomial), self._generators)

    def _renamed(self, polynomial: Polynomial) -> Polynomial:
        """With the variables that users see. The others are not in it."""
        stages, new = self._stages, self._generators
        names = {
            stages.variables[own]: x for own, x in zip(self._needed, self.variables, strict=True)
        }
        names = dict.fromkeys(stages.variables, 0) | names
        images = [new.polynomial(names.get(each, each)) for each in stages.generators.expressions]
        return polynomial.compose(*images, ctx=images[0].context())

    def _lines(self, notation: Notation) -> list[str]:
        is_latex = notation is LATEX
        equals, names = (
            "&=" if is_latex else "=",
            [write_factor(x, notation) for x in self.variables],
        )
        lines = []
        for name, ways in zip(names, self.ways.values(), strict=True):
            meaning = f"{ways[0]}" + f" and {len(ways) - 1} alike, each" * (len(ways) > 1)
            lines.append(
                f"{name} &: {write_latex_text(meaning)}" if is_latex else f"{name}: {meaning}"
            )
        for name, step in zip(names, self._steps, strict=True):
            lines.append(f"{name}' {equals} {self._form(step)._write(notation, brief=False)}")
        for name, own in zip(names, self._needed, strict=True):
            start = Factored(self._renamed(self._stages.start[own]), self._generators)
            lines.append(f"{name}(0) {equals} {start.write(notation)}")
        return [*lines, f"R {equals} {self._form(self._success)._write(notation, brief=False)}"]

    def _budget(self) -> Budget:
        return Budget(self._memory_limit, subject="that stage", advice="a smaller n, or certified")
