"""Figures that follow from a result by themselves, under the names that reports give them."""

from gmpy2 import mpq

from polyrel._api.availability import Availability
from polyrel._api.supply import Supply
from polyrel._enclosures.figures import Figure, scaled
from polyrel._problem.repairs import HOURS_A_YEAR
from polyrel._problem.values import Value


def with_unreliability(reliability: Value) -> dict[str, Value]:
    return {"reliability": reliability, "unreliability": 1 - reliability}


def total_demand(found: Supply) -> mpq:
    return sum(found.demand.values(), mpq(0))


def by_the_year(found: Availability, digits: int) -> dict[str, Figure]:
    """For mean times in hours. Enclosures are rounded outwards to `digits`."""
    return {
        "availability": found.availability,
        "unavailability": found.unavailability,
        "down_minutes_a_year": scaled(found.unavailability, 60 * HOURS_A_YEAR, digits),
        "failures_a_year": scaled(found.frequency, HOURS_A_YEAR, digits),
        "mean_up_hours": found.mean_up_time,
        "mean_down_hours": found.mean_down_time,
    }
