"""Evaluating a diagram by the walk up. A ring supplies the arithmetic."""

from collections.abc import Callable, Iterable, Iterator
from typing import Protocol, TypeVar

from polyrel._diagram.obdd import Level, Obdd
from polyrel._diagram.walk import at_top, walk_up
from polyrel._runtime.progress import part_of

_Values = TypeVar("_Values")
_Result = TypeVar("_Result")
_Result_co = TypeVar("_Result_co", covariant=True)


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
    return ring.result(at_top(walk_up(factor, ring.leaves(), ring.level, stage, power)))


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
