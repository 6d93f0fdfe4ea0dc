"""The one walk over a diagram. A ring supplies the arithmetic."""

from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate
from typing import Protocol, TypeVar

from polyrel._diagram.obdd import Level, Obdd
from polyrel._runtime.progress import part_of, report

_Values = TypeVar("_Values")
_Result = TypeVar("_Result")
_Result_co = TypeVar("_Result_co", covariant=True)

_LEAST_HEIGHT = 50  # stands for what a node costs however short its value is


class Ring(Protocol[_Values, _Result_co]):
    """How to compute the values of a whole level, in whatever form suits them."""

    def leaves(self) -> _Values:
        """The values of false and true."""

    def level(self, component: int, children: Level, below: _Values) -> _Values:
        """Each node's value, from those of its two children."""

    def result(self, top: _Values) -> _Result_co:
        """The value of row 1, the root."""


def evaluate(factor: Obdd, ring: Ring[_Values, _Result], stage: str, power: int = 0) -> _Result:
    """The value of a diagram whose root is not false. `power` is as in `work_upwards`."""
    values, work = ring.leaves(), work_upwards(factor, power)
    for component, children, done in zip(
        reversed(factor.order), reversed(factor.levels), work, strict=True
    ):
        values = ring.level(component, children, values)
        report(stage, done, work[-1])
    return ring.result(values)


def work_upwards(diagram: Obdd, power: int) -> list[int]:
    """The work up to each level, if a node's value grows as this power of its height."""
    levels = enumerate(reversed(diagram.levels), start=_LEAST_HEIGHT)
    return list(accumulate(len(level) * height**power for height, level in levels))


def evaluate_factors(
    diagram: Obdd, ring: Ring[_Values, _Result], stage: str, power: int = 0
) -> Iterator[_Result]:
    """The same for each of its independent factors."""
    return map_factors(diagram, lambda factor: evaluate(factor, ring, stage, power))


def map_factors(diagram: Obdd, value_of: Callable[[Obdd], _Result]) -> Iterator[_Result]:
    """Each factor's value, with its progress reported as a share of the whole diagram's."""
    done = 0
    for factor in diagram.factors():
        with part_of(done, factor.rows, diagram.rows):
            value = value_of(factor)
        done += factor.rows
        yield value


def product(factors: Iterable[_Result], one: _Result) -> _Result:
    """Multiply in pairs, so that long operands meet only a few times."""
    items = [one, *factors]
    while len(items) > 1:
        paired = [a * b for a, b in zip(items[::2], items[1::2], strict=False)]  # type: ignore[operator]
        items = paired + items[2 * len(paired) :]
    return items[0]
