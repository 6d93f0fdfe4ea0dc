"""Supply with breakers, valves and ties. Each job finds every figure, and checks its answer."""

import math
from functools import cache, partial

import polyrel
from tests import feeders
from tests.benchmarks.jobs import Target
from tests.benchmarks.protected_networks import net6_with_valves, radial_system
from tests.wide_networks import has_digits


def feeder(name):
    found = feeders.indices(name)
    assert math.isclose(
        float(found["saifi_decimal"]), feeders.reference(name)["saifi"], rel_tol=1e-5
    )


@cache
def network(size):
    return net6_with_valves() if size == "Net6" else radial_system(size)


def six_digits(size):
    found = polyrel.supply(**network(size), digits=6)
    largest = (
        max(figures.values(), key=float) for figures in (found.importance(), found.interruptions)
    )
    totals = (found.expected_unserved, found.saidi, found.saifi)
    assert all(has_digits(each, 6) for each in (*totals, *largest))
    # SAIFI comes from other sweeps than the nodes' own counts do.
    counts = sum(float(found.interruptions[node]) * n for node, n in found.customers.items())
    assert math.isclose(counts / sum(found.customers.values()), float(found.saifi), rel_tol=1e-5)


TARGETS = [
    *(
        Target(f"devices: RBTS {name}, exact", feeder, 2, (name,), repeats=3, needs_shared=True)
        for name in feeders.NAMES
    ),
    Target("devices: 5,000 sections and 50 ties", six_digits, 60, (5000,), most_megabytes=4000),
    Target("devices: Net6 with valves", six_digits, 60, ("Net6",), most_megabytes=4000),
    Target(
        "devices: 5,000 sections over 500",
        partial(six_digits, 5000),
        15,
        relative_to=partial(six_digits, 500),
    ),
]
