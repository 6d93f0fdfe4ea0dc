"""Large networks with devices, at realistic rates, as the arguments of `polyrel.supply`."""

import random
from fractions import Fraction

import networkx as nx

from tests.wide_networks import network

YEAR = 8760
SECTIONS_IN_A_FEEDER = 100
FEEDERS_AT_A_STATION = 5


def radial_system(sections, seed=1):
    """Feeders of 100 sections, five to a station, with a tie for each feeder.

    A feeder has a breaker, a main line of 34 sections with a recloser and a switch on every third,
    and fused laterals. A tie joins the far half of a feeder to that of one of the next three.
    """
    rng, graph, devices = random.Random(seed), nx.Graph(), []
    feeders = sections // SECTIONS_IN_A_FEEDER

    def add(u, v, kind=None):
        rate = Fraction(65, 1000) * Fraction(rng.randint(20, 150), 100)  # a year, by the km
        graph.add_edge(u, v, mtbf=YEAR / rate, mttr=rng.choice([3, 4, 5, 8]))
        devices.extend([((u, v), u, kind)] if kind else [])

    for feeder in range(feeders):
        main = [f"station {feeder // FEEDERS_AT_A_STATION}", *(f"{feeder}.{n}" for n in range(34))]
        graph.add_node(main[0], source=True)
        for n in range(34):
            add(main[n], main[n + 1], "breaker" if n in (0, 18) else None if n % 3 else "switch")
        for at in main[2:]:
            add(at, f"{at}a", "fuse")
            add(f"{at}a", f"{at}b")
            customers = rng.randint(1, 200)
            graph.add_node(f"{at}b", customers=customers, demand=Fraction(customers, 400))
    for feeder in range(feeders):
        other = (feeder + rng.randint(1, 3)) % feeders
        add(*(f"{each}.{rng.randrange(17, 34)}" for each in (feeder, other)), "tie")
    return {"G": graph, "devices": devices, "switching_time": 1}


def net6_with_valves(seed=1):
    """A valve on two pipe ends in five. Pipes break 0.2 times a year for each mile, and take a day
    to mend. Pumps and control valves fail once in two years.
    """
    rng, graph = random.Random(seed), network("Net6").copy()
    ends = []
    for *edge, own in graph.edges(keys=True, data=True):
        is_pipe = own["kind"] == "pipe"
        rate = own["length"] / 5280 / 5 if is_pipe else Fraction(1, 2)
        own.update(mtbf=YEAR / rate, mttr=24)
        ends += [(tuple(edge), end, "valve") for end in edge[:2] if is_pipe]
    return {"G": graph, "devices": rng.sample(ends, 2 * len(ends) // 5)}
