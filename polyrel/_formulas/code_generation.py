"""A nested form as a Python or C function. No text of a user's reaches the code unchecked."""

from __future__ import annotations

import keyword
import re
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from polyrel._errors import InputError, quoted
from polyrel._formulas.straight_line import ONE, ZERO, Program
from polyrel._problem.values import Value

if TYPE_CHECKING:
    import sympy

_MODULES = {"numpy", "math", "functools"}


def python_function(program: Program, parameters: Sequence[sympy.Symbol], name: str) -> str:
    from sympy.printing.numpy import NumPyPrinter

    printer = NumPyPrinter({"strict": True})
    arguments = _identifiers(parameters)
    write = _writer(printer, dict(zip(parameters, arguments, strict=True)))
    assignments, result = _assignments(program, write)
    lines = [f"{variable} = {value}" for variable, value in assignments]
    imports = "".join(f"import {module}\n" for module in sorted(printer.module_imports))
    heading = f"def {_function_name(name)}({', '.join(arguments)}):\n"
    body = "".join(f"    {line}\n" for line in [*lines, f"return {result}"])
    return (imports and imports + "\n\n") + heading + body


def c_function(program: Program, parameters: Sequence[sympy.Symbol], name: str) -> str:
    from sympy.printing.c import C99CodePrinter

    printer = C99CodePrinter({"strict": True, "math_macros": {}, "inline": True})
    places = [f"x[{index}]" for index in range(len(parameters))]
    write = _writer(printer, dict(zip(parameters, places, strict=True)))
    assignments, result = _assignments(program, write)
    legend = [
        f"/* {x} is {word} */" for x, word in zip(places, _identifiers(parameters), strict=True)
    ]
    lines, declared = [], set()
    for variable, value in assignments:
        lines.append(f"    {'' if variable in declared else 'double '}{variable} = {value};")
        declared.add(variable)
    heading = ["#include <math.h>", "", *legend, f"double {_function_name(name)}(const double x[])"]
    return "\n".join([*heading, "{", *lines, f"    return {result};", "}", ""])


def _assignments(
    program: Program, write: Callable[[Value], str]
) -> tuple[list[tuple[str, str]], str]:
    """The program as assignments, and what holds the result."""
    assignments: list[tuple[str, str]] = []
    weights: dict[Value, str] = {}

    def weight(p: Value) -> str:
        if p not in weights:
            weights[p] = f"_p{len(weights)}"
            assignments.append((weights[p], write(p)))
        return weights[p]

    variables = ["0.0", "1.0"]
    failing = {p: 1 - p for p in set(program.probabilities)}
    for (component, low, high), variable in zip(program.steps, _variables(program), strict=True):
        p = program.probabilities[component]
        terms = [
            weight(side) if child == ONE else f"{weight(side)} * {variables[child]}"
            for side, child in ((p, high), (failing[p], low))
            if child != ZERO
        ]
        assignments.append((variable, " + ".join(terms)))
        variables.append(variable)
    return assignments, variables[program.result]


def _variables(program: Program) -> Iterator[str]:
    """One for each step, reused once its value is spent, so that few arrays are alive at once."""
    last_use = {child: step for step, (_, *pair) in enumerate(program.steps) for child in pair}
    holding: dict[int, str] = {}
    spent: list[str] = []
    for step, (_, *pair) in enumerate(program.steps):
        spent += [holding.pop(c) for c in pair if c in holding and last_use[c] == step]
        holding[step + 2] = spent.pop() if spent else f"_r{len(holding)}"
        yield holding[step + 2]


def _writer(printer: Any, names: dict[sympy.Symbol, str]) -> Callable[[Value], str]:
    import sympy

    stand_ins = {symbol: sympy.Symbol(name) for symbol, name in names.items()}

    def write(value: Value) -> str:
        if isinstance(value, mpq):
            return repr(int(value.numerator) / int(value.denominator))
        # An undefined function's name would be copied into the code.
        if not value.atoms(sympy.core.function.AppliedUndef):
            try:
                return str(printer.doprint(value.xreplace(stand_ins)))
            except NotImplementedError:
                pass
        raise InputError(f"the probability {quoted(value)} cannot be written in {printer.language}")

    return write


def _identifiers(parameters: Sequence[sympy.Symbol]) -> list[str]:
    """The parameters' names where they are harmless, and else something like them."""
    found: dict[str, None] = {}
    for symbol in parameters:
        word = re.sub(r"^(?![A-Za-z])", "x", re.sub(r"\W", "_", symbol.name, flags=re.ASCII))
        while word in found or word in _MODULES or keyword.iskeyword(word):
            word += "_"
        found[word] = None
    return list(found)


def _function_name(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z]\w*", str(name), re.ASCII) or keyword.iskeyword(name):
        raise InputError(f"{quoted(name)} cannot be the name of a function")
    return name
