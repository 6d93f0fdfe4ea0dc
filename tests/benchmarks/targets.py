"""Jobs with a time to beat: ``python -m tests.benchmarks.targets [WORD...]``.

Words choose the jobs by name. Needs Linux. Exits with 1 if a target is missed.
"""

import argparse
import math
import sys

from tests.benchmarks import criterion_jobs, device_jobs, family_jobs, group_jobs, jobs, supply_jobs
from tests.benchmarks.contenders import measure
from tests.support import ROOT


def run(target):
    """Print a row, and say whether the target is met."""
    if target.needs_shared and not (ROOT.parent / "shared").is_dir():
        print(f"| {target.name} | not run, since ../shared is absent | | |")
        return True
    timing = measure(target.job, *target.arguments, repeats=target.repeats)
    figure, unit = timing.seconds, " s"
    if target.relative_to:
        base = measure(target.relative_to, *target.arguments, repeats=target.repeats)
        figure, unit = figure / base.seconds, "x"
        if target.of_memory:
            idle = measure(target.relative_to.func, 2, repeats=1).peak_megabytes
            figure = (timing.peak_megabytes - idle) / (base.peak_megabytes - idle)
    met = figure <= target.most and timing.peak_megabytes <= target.most_megabytes
    memory = f", {target.most_megabytes} MB" if target.most_megabytes < math.inf else ""
    print(
        f"| {target.name} | {figure:.3g}{unit} | {timing.peak_megabytes:.0f} MB "
        f"| {target.most:g}{unit}{memory}{'' if met else ' MISSED'} |",
        flush=True,
    )
    return met


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    words = parser.parse_args().words or [""]
    print("| job | measured | peak memory | target |\n" + "|---" * 4 + "|")
    targets = [
        *jobs.TARGETS,
        *family_jobs.TARGETS,
        *group_jobs.TARGETS,
        *supply_jobs.TARGETS,
        *criterion_jobs.TARGETS,
        *device_jobs.TARGETS,
    ]
    met = [run(target) for target in targets if any(word in target.name for word in words)]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
