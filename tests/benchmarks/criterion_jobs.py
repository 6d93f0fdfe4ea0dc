"""Jobs with a limit on hops, or a quorum. Each checks its own answer."""

import json
import math

import polyrel
from tests.benchmarks.jobs import Target
from tests.wide_networks import SHARED, network, outage_rows

HOPS = [("sndlib/germany50", hops) for hops in (6, 8, 10)]
HOPS += [("case118_ieee", hops) for hops in (14, 17)]


def within_hops(name, hops):
    rows = json.loads((SHARED / "reference/decisions.json").read_text())["hops"]
    (row,) = (row for row in rows if (row["network"], row["max_hops"]) == (name, hops))
    found = polyrel.reliability(network(name), row["terminals"], "0.9", max_hops=hops)
    assert math.isclose(found, row["at_0.9"], rel_tol=1e-14)


def most_of_germany50():
    graph, asked = network("sndlib/germany50"), {"p": "0.9", "sources": ["Kiel"]}
    assert (
        polyrel.reliability(graph, **asked) < polyrel.reliability(graph, **asked, at_least=45) < 1
    )


def half_of_germany50(as_polynomial):
    """That 25 of its 50 nodes are reached is that fewer than 26 are cut off."""
    graph, asked = network("germany50.xml"), {"sources": ["Kiel"], "at_least": 25}
    if as_polynomial:
        found = polyrel.reliability_polynomial(graph, **asked)("0.9")
    else:
        found = polyrel.reliability(graph, p="0.9", **asked)
    row = outage_rows()[0]
    low, high = row["at_least"][row["amounts"].index(26)]
    assert low <= 1 - found <= high


TARGETS = [
    *(
        Target(
            f"{name}, a pair within {hops} hops, exact",
            within_hops,
            10,
            (name, hops),
            needs_shared=True,
        )
        for name, hops in HOPS
    ),
    Target("germany50, at least 45 nodes from Kiel, exact", most_of_germany50, 10),
    *(
        Target(
            f"germany50, at least 25 nodes from Kiel, {name}",
            half_of_germany50,
            most,
            (whole,),
            needs_shared=True,
        )
        for name, most, whole in (("exact", 2, False), ("polynomial", 10, True))
    ),
]
