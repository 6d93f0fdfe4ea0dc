"""This checkout beside an earlier one: ``python -m tests.benchmarks.release FOLDER [WORD...]``.

FOLDER is a checkout of a release, with ../shared beside it. Each job of its benchmarks runs in
both, by turns, and its quickest time counts. Words choose the jobs by name. Exits with 1 if one
takes 5% longer than it did.
"""

import argparse
import os
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

MOST_RATIO = 1.05
SECONDS_FOR_A_JOB = 3  # in each checkout; but one that seems slower gets more turns
LEAST_TURNS_IF_SLOWER = 3


def jobs():
    """Those of whichever checkout is on the path."""
    from tests.benchmarks import (
        contenders,
        dense,
        family_jobs,
        group_jobs,
        peers,
        supply_jobs,
        wide,
    )
    from tests.benchmarks import jobs as other_jobs
    from tests.support import ROOT

    modules = (other_jobs, family_jobs, group_jobs, supply_jobs, dense)
    targets = (target for module in modules for target in module.TARGETS if not target.of_memory)
    found = {target.name: partial(target.job, *target.arguments) for target in targets}
    for name, question, title, job in wide.JOBS:
        found[f"wide: {name} {title}"] = partial(job, name, question)
    for case in peers.CASES:
        job, extra = (
            (contenders.run_certified, [case.p]) if case.p else (contenders.run_polyrel, [])
        )
        found[f"peers: {case.name}"] = partial(job, case.graph, case.terminals, *extra)
    return found | {"peers: the Zoo": partial(peers.whole_zoo, ROOT.parent / "shared")}


def serve():
    """Print the names of the jobs, and then the time of each one that is asked for."""
    answers, sys.stdout, known = sys.stdout, sys.stderr, jobs()
    print("\t".join(known), file=answers, flush=True)
    for name in sys.stdin:
        start = time.perf_counter()
        known[name.strip()]()
        print(time.perf_counter() - start, file=answers, flush=True)


class Checkout:
    def __init__(self, folder):
        self._process = subprocess.Popen(
            [sys.executable, "-P", Path(__file__).resolve(), "--serve"],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(folder.resolve())},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self.names = self._process.stdout.readline().strip().split("\t")

    def seconds(self, name):
        print(name, file=self._process.stdin, flush=True)
        return float(self._process.stdout.readline())


def compare(name, checkouts):
    times = [[], []]
    while True:
        for own, checkout in zip(times, checkouts, strict=True):
            own.append(checkout.seconds(name))
        before, now = map(min, times)
        patience = 1 if now <= MOST_RATIO * before else LEAST_TURNS_IF_SLOWER
        # A first run may have had to compile, unless it is a long one.
        enough_turns = len(times[0]) >= max(patience, 1 if before > 10 else 2)
        if enough_turns and (
            sum(times[0]) > patience * SECONDS_FOR_A_JOB or len(times[0]) >= 7 * patience
        ):
            return before, now


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("words", nargs="*")
    options, met = parser.parse_args(), True
    checkouts = [Checkout(options.folder), Checkout(Path(__file__).parents[2])]
    print("| job | before | now | ratio |\n" + "|---" * 4 + "|")
    for name in checkouts[0].names:
        if any(word in name for word in options.words or [""]):
            before, now = compare(name, checkouts)
            met &= (within := now <= MOST_RATIO * before)
            verdict = "" if within else " MISSED"
            print(
                f"| {name} | {before:.3g} s | {now:.3g} s | {now / before:.2f}{verdict} |",
                flush=True,
            )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(serve() if sys.argv[1:] == ["--serve"] else main())
