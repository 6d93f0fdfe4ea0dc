"""The reliability in nested form: one step for each node of the OBDD (He et al. 2011, eq. 3)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from polyrel._errors import TooLargeError
from polyrel._formulas import code_generation
from polyrel._formulas.straight_line import ONE, ZERO, Program
from polyrel._polynomial.display import LATEX, TEXT, Notation, write_number
from polyrel._polynomial.generators import write_factor
from polyrel._problem.parameters import ByParameter, numbers_for, parameters, substituted
from polyrel._problem.values import Value, as_sympy

if TYPE_CHECKING:
    import sympy

_MOST_FACTORS_IN_ONE_FORMULA = 10_000
_MOST_STEPS_DISPLAYED = 12  # written out, each step can double the formula


class NestedForm:
    """A straight-line program: each step is p times one earlier result plus 1 - p times another.

    Get one from `Diagram.nested`. It always exists, and its length is its number of steps.

    >>> import networkx as nx, polyrel
    >>> D = polyrel.build_diagram(nx.cycle_graph(3), [0, 1], order="given")
    >>> form = D.nested({(0, 1): "a"}, default_p="b")
    >>> form.formula()
    'a + (1 - a)*b*b'
    >>> form({"a": "1/2", "b": 0.9})
    mpq(181,200)
    """

    def __init__(self, program: Program) -> None:
        self._program = program

    @property
    def parameters(self) -> tuple[sympy.Symbol, ...]:
        """The symbols in the probabilities, sorted by name: the arguments of exported code."""
        return parameters(self._program.probabilities)

    @property
    def unreliability(self) -> NestedForm:
        """1 - R, with no subtraction from R, so that floats keep their digits near p = 1."""
        return NestedForm(self._program.complement())

    def __call__(self, values: ByParameter) -> Value:
        """The exact value, given a number for each parameter or its name.

        It is an ``mpq`` if every probability comes out rational, and else a SymPy number.
        """
        at = substituted(self._program.probabilities, numbers_for(self.parameters, values))
        results: list[Any] = [mpq(0), mpq(1)]
        if not all(isinstance(p, mpq) for p in at.values()):
            at, results = {p: as_sympy(at[p]) for p in at}, list(map(as_sympy, results))
        for component, low, high in self._program.steps:
            p = at[self._program.probabilities[component]]
            result = p * results[high] + (1 - p) * results[low]
            results.append(result if isinstance(result, mpq) else result.expand())
        return results[self._program.result]

    def text(self) -> str:
        """The steps, one a line, ending in R."""
        names = _step_names(len(self), {symbol.name for symbol in self.parameters})
        write = self._step_writer(TEXT)
        lines = [
            f"{names[number]} = {write(component, low, high, names.__getitem__)}"
            for number, (component, low, high) in enumerate(self._program.steps, start=2)
        ]
        return "\n".join([*lines, f"R = {names[self._program.result]}"])

    def formula(self) -> str:
        """One formula, in which a step is written out wherever it is used. Only if it is small."""
        return self._formula(TEXT)

    def latex(self) -> str:
        """Like `formula`, for LaTeX's math mode."""
        return self._formula(LATEX)

    def as_expr(self) -> sympy.Expr:
        """Like `formula`, in SymPy."""
        import sympy

        self._require_small()
        results = [sympy.S.Zero, sympy.S.One]
        for component, low, high in self._program.steps:
            p = as_sympy(self._program.probabilities[component])
            results.append(p * results[high] + (1 - p) * results[low])
        return results[self._program.result]

    def to_python(self, name: str = "reliability") -> str:
        """The source of a function of the `parameters`, which may be floats or NumPy arrays."""
        return code_generation.python_function(self._program, self.parameters, name)

    def to_c(self, name: str = "reliability") -> str:
        """The source of a C function of an array of doubles: the `parameters`, in order."""
        return code_generation.c_function(self._program, self.parameters, name)

    def __len__(self) -> int:
        return len(self._program.steps)

    def __repr__(self) -> str:
        return f"<NestedForm: {len(self)} steps, {len(self.parameters)} parameters>"

    def _repr_latex_(self) -> str | None:
        """None leaves a long one to the plain summary."""
        return rf"$\displaystyle {self.latex()}$" if len(self) <= _MOST_STEPS_DISPLAYED else None

    def _formula(self, notation: Notation) -> str:
        self._require_small()
        write = self._step_writer(notation)
        formulas, factors = ["0", "1"], ["0", "1"]
        for component, low, high in self._program.steps:
            formulas.append(write(component, low, high, factors.__getitem__))
            is_product = ZERO in (low, high)
            factors.append(formulas[-1] if is_product else notation.bracket.format(formulas[-1]))
        return formulas[self._program.result]

    def _step_writer(self, notation: Notation) -> Callable[..., str]:
        weights = {p: _write_weights(p, notation) for p in set(self._program.probabilities)}

        def write(component: int, low: int, high: int, factor: Callable[[int], str]) -> str:
            pairs = zip(weights[self._program.probabilities[component]], (high, low), strict=True)
            return " + ".join(
                weight if child == ONE else weight + notation.times + factor(child)
                for weight, child in pairs
                if child != ZERO
            )

        return write

    def _require_small(self) -> None:
        factors = [0, 0]
        for _, low, high in self._program.steps:
            factors.append(factors[low] + factors[high] + (low != ZERO) + (high != ZERO))
            if factors[-1] > _MOST_FACTORS_IN_ONE_FORMULA:
                raise TooLargeError(
                    f"as one formula, the nested form has more than "
                    f"{_MOST_FACTORS_IN_ONE_FORMULA:,} factors. Try it as steps, or as code."
                )


def _write_weights(p: Value, notation: Notation) -> tuple[str, str]:
    if isinstance(p, mpq):
        return write_number(p, notation), write_number(1 - p, notation)
    works = write_factor(p, notation)
    return works, notation.bracket.format(f"1 - {works}")


def _step_names(count: int, taken: set[str]) -> Sequence[str]:
    prefix = "r"
    while any(name.removeprefix(prefix).isdigit() for name in taken):
        prefix += "r"
    return ["0", "1", *(f"{prefix}{number}" for number in range(1, count + 1))]
