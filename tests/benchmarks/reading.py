"""Reading networks of 100,000 buses, beside an earlier checkout.

``python -m tests.benchmarks.reading FOLDER`` prints the least of three times for each.
"""

import random
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support import ROOT

BUSES = 100_000
READ = "polyrel.read_network({})"
LOAD = "load_question(Request.taken_from(dict({}))).assignment()"
RATES = "rate_column='rate', mttr_column='repair', length_column='km'"
JOBS = {
    "links with probabilities": READ.format("'links.csv'"),
    "links with rates per km": READ.format(f"'links.csv', {RATES}"),
    "with a table of nodes": READ.format("'links.csv', node_table='nodes.csv'"),
    "with a table of links": READ.format("'links.csv', link_table='more.csv', p_column='up'"),
    "a MATPOWER case": READ.format("'case.m'"),
    "the same for a command, with -p": LOAD.format("network='case.m', p='0.999'"),
}
TIMED = """
import sys, time
sys.path.insert(0, {checkout!r})
import polyrel
from polyrel._cli.loading import Request, load_question
polyrel.read_network
start = time.perf_counter()
{job}
print(time.perf_counter() - start)
"""


def write_files(folder):
    rng = random.Random(0)
    ends = [(rng.randrange(max(0, n - 20), n), n) for n in range(1, BUSES)]
    ends += [(n - 30, n) for n in range(30, BUSES, 3)]
    tables = {
        "links.csv": ["id,from,to,p,km,rate,repair"]
        + [
            f"L{n},{u},{v},0.99{n % 97},{1 + n % 500}.5,0.0{1 + n % 9},4"
            for n, (u, v) in enumerate(ends)
        ],
        "nodes.csv": ["bus,source,demand,customers"]
        + [f"{n},{int(n % 99 == 0)},{n % 700}.25,{n % 50}" for n in range(BUSES)],
        "more.csv": ["id,up"] + [f"L{n},0.9{n % 89}" for n in range(len(ends))],
        "case.m": [
            *("mpc.bus = [", *(f"{n + 1} 1 {n % 70};" for n in range(BUSES)), "];"),
            *("mpc.branch = [", *(f"{u + 1} {v + 1} 0 0 0 0 0 0 0 0 1;" for u, v in ends), "];"),
        ],
    }
    for name, lines in tables.items():
        (folder / name).write_text("\n".join(lines))


def seconds(checkout, job, folder):
    code = TIMED.format(checkout=str(checkout), job=job)
    done = subprocess.run([sys.executable, "-c", code], cwd=folder, capture_output=True, check=True)
    return float(done.stdout)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        write_files(Path(folder))
        for name, job in JOBS.items():
            checkouts = Path(sys.argv[1]).resolve(), ROOT
            runs = [[seconds(each, job, folder) for each in checkouts] for _ in range(3)]
            before, now = map(min, zip(*runs, strict=True))
            print(f"{name:34} {before:5.2f} s  {now:5.2f} s  {now / before:.2f}x", flush=True)
