"""Proved answers beside Monte Carlo: ``python -m tests.benchmarks.wide [WORD...]``.

Words choose the rows by name. Needs Linux, ../shared and the bench extra. Exits with 1 if a job
takes longer than a million trials do, or more than 4 GB.
"""

import argparse
import math
import sys
from functools import cache

import polyrel
from tests.benchmarks.contenders import measure
from tests.benchmarks.sampling import failed_trials
from tests.wide_networks import NAMES, has_digits, network, overlaps, reference

P = "0.999"
TRIALS = 1_000_000
TIMED_DRAWS = 200_000_000  # the time of a trial is taken from a run of so many edges in all
MOST_MEGABYTES = 4000


def terminals(name, question):
    return reference(name)[question].get("terminals")


def sample(name, question, trials):
    return failed_trials(network(name), terminals(name, question), P, trials)


def enclose(name, question):
    bounds = polyrel.certified_reliability(network(name), terminals(name, question), P)
    assert overlaps(bounds.unreliability, reference(name)[question]["unreliability"][P])
    assert all(has_digits(each, 9) for each in bounds)


def series_to_8(name, question):
    found = polyrel.unreliability_series(network(name), up_to=8).coefficients
    assert found[:7] == tuple(map(int, reference(name)[question]["series"]))


def importance(name, question):
    assert len(polyrel.certified_importance(network(name), p=P)) == reference(name)["links"]


def supply(name, question):
    found = polyrel.supply(network(name), p=P, digits=6)
    assert has_digits(found.expected_unserved, 6)
    assert len(found.importance()) == reference(name)["links"]


JOBS = [
    *((name, question, question, enclose) for name in NAMES for question in ("all", "pair")),
    ("case2869_pegase", "all", "series to q^8", series_to_8),
    ("case2869_pegase", "all", "importance", importance),
    ("case1354_pegase", "all", "supply with importance", supply),
    ("case2869_pegase", "all", "supply with importance", supply),
]


@cache
def seconds_per_trial(name, question):
    trials = min(TRIALS, TIMED_DRAWS // reference(name)["links"])
    timing = measure(sample, name, question, trials, repeats=1)
    expected = trials * reference(name)[question]["unreliability"][P][0]
    assert abs(timing.value - expected) < 5 * math.sqrt(expected) + 3, "the baseline is wrong"
    return timing.seconds / trials


def sampled_digits(name, question):
    """Those of 1 - R that a million trials give, with 95% confidence."""
    q = reference(name)[question]["unreliability"][P][0]
    return max(0, -math.log10(1.96 * math.sqrt((1 - q) / (q * TRIALS))))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    words, met = parser.parse_args().words or [""], True
    print("| network | links | job | time | memory | in trials | digits from a million trials |")
    print("|---" * 7 + "|")
    for name, question, title, job in JOBS:
        if any(word in f"{name} {title}" for word in words):
            timing = measure(job, name, question, repeats=1)
            trials = timing.seconds / seconds_per_trial(name, question)
            within = trials <= TRIALS and timing.peak_megabytes <= MOST_MEGABYTES
            digits = f"{sampled_digits(name, question):.1f}" if job is enclose else ""
            met &= within
            print(
                f"| {name} | {reference(name)['links']:,} | {title} | {timing.seconds:.2f} s "
                f"| {timing.peak_megabytes:.0f} MB | {round(trials, -3):,.0f}"
                f"{'' if within else ' MISSED'} | {digits} |",
                flush=True,
            )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
