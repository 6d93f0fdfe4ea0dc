"""One timed job for each tool. Each runs in a process of its own, under a memory cap."""

import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import polyrel

P = 0.9
_MEMORY_CAP = 8_000_000_000  # in a poor order, Graphillion takes the whole machine


class Timing(NamedTuple):
    seconds: float
    value: float
    peak_megabytes: float


def measure(job, *arguments, repeats, warm_up=None):
    """The quickest of `repeats` runs, after one that warms up imports and kernels.

    A long job may have a shorter one to `warm_up` with, which takes the same arguments.
    """
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure_here, [warm_up or job, *[job] * repeats], arguments).result()


def _measure_here(jobs, arguments):
    resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_CAP, _MEMORY_CAP))
    times = []
    for job in jobs:
        start = time.perf_counter()
        value = job(*arguments)
        times.append(time.perf_counter() - start)
    status = Path("/proc/self/status").read_text().split()  # getrusage counts the parent too
    peak = int(status[status.index("VmHWM:") + 1]) * 1024 / 1e6
    return Timing(min(times[1:]), value, peak)


def run_polyrel(graph, terminals):
    """The whole polynomial, with no hint of an order. `auto` would count a K_n's twins."""
    return float(polyrel.reliability_polynomial(graph, terminals, method="frontier")(P))


def run_certified(graph, terminals, p):
    return float(polyrel.certified_reliability(graph, terminals, p, digits=9).reliability)


def run_graphillion(edges, terminals, p=None):
    """One float, in the order handed to it."""
    from graphillion import GraphSet, Universe

    Universe.set_universe(edges, traversal="as-is")
    return GraphSet.reliability(p or dict.fromkeys(edges, P), terminals)


def run_repyability(edges, terminals):
    """One float. It chooses its own order, and takes two terminals only."""
    from repyability import Network

    links = {f"link {index}": (u, v, 1 - P) for index, (u, v) in enumerate(edges)}
    return float(Network(links, *terminals).sf())
