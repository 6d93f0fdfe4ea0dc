"""What is asked of the scenarios, and what both routes give back."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Literal, NamedTuple, TypeAlias

from gmpy2 import mpq

from polyrel._enclosures.bounds import Bounds
from polyrel._evaluation.double_walks import Floats

# The mean of each node's probability of being cut off, or of each component's importance.
Detail: TypeAlias = Literal["nodes", "components"]
Demand: TypeAlias = Sequence[mpq] | None  # of each node; None if the loss is 1 - R


class Losses(NamedTuple):
    """For each scenario, the loss and two bounds on it; and bounds on their weighted mean."""

    loss: Floats
    low: Floats
    high: Floats
    relative_error: float
    mean: Bounds


def of_doubles(low: float, high: float) -> Bounds:
    return Bounds(Decimal(low), Decimal(high), 20)
