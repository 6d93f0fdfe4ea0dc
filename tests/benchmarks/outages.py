"""The sizes of outages beside Monte Carlo: ``python -m tests.benchmarks.outages [WORD...]``.

Words choose the rows by name. Needs Linux and ../shared. A job is the call of `supply`, which finds
the order and every node's figures, and then that of `outage_at_least`. Exits with 1 if it takes
longer than a million trials do, or more than 4 GB.
"""

import argparse
import sys
import time

from tests.benchmarks.contenders import measure
from tests.benchmarks.hard import seconds_per_trial
from tests.benchmarks.wide import MOST_MEGABYTES, TRIALS
from tests.wide_networks import has_digits, network, outage_rows, outage_supply, overlaps


def prove(row):
    """Gives the seconds of the tail alone."""
    supply, start = outage_supply(row), time.perf_counter()
    found = supply.outage_at_least(row["amounts"], row["of"])
    seconds = time.perf_counter() - start
    assert all(map(overlaps, found, row["at_least"]))
    assert all(has_digits(each, row["digits"]) for each in found)
    return seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    words, met = parser.parse_args().words or [""], True
    headings = (
        "network | p | sizes | digits | time | memory | in trials | the tail alone, in trials"
    )
    print(f"| {headings} |\n" + "|---" * 8 + "|")
    for row in outage_rows():
        if any(word in f"{row['network']} {row['of']} {row['p']}" for word in words):
            network(row["network"])
            seconds, alone, megabytes = measure(prove, row, repeats=1, warm_up=prove)
            trial = seconds_per_trial(row)
            met &= (within := seconds / trial <= TRIALS and megabytes <= MOST_MEGABYTES)
            print(
                f"| {row['network']} | {row['p']} | {row['of']} to {row['amounts'][-1]} "
                f"| {row['digits']} | {seconds:.2f} s | {megabytes:.0f} MB "
                f"| {round(seconds / trial, -3):,.0f}{'' if within else ' MISSED'} "
                f"| {round(alone / trial, -3):,.0f} |",
                flush=True,
            )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
