"""Each remedy that an error about failure data offers is followed, and gives an answer."""

import re
import shlex

import pytest
from gmpy2 import mpq

import polyrel
from tests.io.test_grid_and_water_files import wntr_file
from tests.support import EXAMPLES, ROOT, answer, run

PUMP = shlex.quote(str(ROOT / "tests/inputs/meaning/pump_without_length.inp"))
BY_LENGTH = f"{PUMP} --failure-rate 1/km/year --repair-time 1h"
FILES = {
    "bare.csv": "from,to,up,rate,down,size,odd (shifts),duct\na,b,90,2,10,3,1,x\nb,c,80,1,20,4,1,y",
    "gaps.csv": "from,to,p,rate,down\na,b,0.9,2,10\nb,c,,1,",
    "pumps.csv": "kind,failure rate per piece,repair time\npump,2,48",
    "more_p.csv": "from,to,p\nb,c,0.5",
    "repairs.csv": "from,to,repair time\nb,c,5",
    "new.csv": "from,to,mtbf\na,c,5",
    "groups.csv": "group,chance\nx,0.5\ny,0.5",
}
PUMPS = "--link-table with the columns kind, failure rate per piece and repair time"
NO_MTBF = {
    "--mtbf 2years": "--mtbf 2years",
    "--failure-rate": "--failure-rate 2",
    "--mtbf-column": "--mtbf-column up",
    "--rate-column": "--rate-column rate",
}
# What is typed, and for each remedy in the error, what a user would add for it.
ERRORS = {
    **{
        f"{command} {BY_LENGTH}": {"--default-p": "--default-p 1", PUMPS: "--link-table pumps.csv"}
        for command in ("supply", "eval", "availability", "importance", "design --twins --budget 1")
    },
    f"availability {BY_LENGTH} --default-p 0.9": {
        "--default-p 1": "--default-p 1",
        PUMPS: "--link-table pumps.csv",
    },
    "eval gaps.csv": {
        "--default-p": "--default-p 0.5",
        "--link-table with the columns from, to and p": "--link-table more_p.csv",
    },
    "eval gaps.csv --rate-column rate --mttr-column down": {
        "repair time of --link-table": "--link-table repairs.csv",
        "--mttr for every link": "--mttr 5",
    },
    "eval bare.csv --mttr 5": NO_MTBF,
    "availability bare.csv --mttr 5": NO_MTBF,
    "availability bare.csv": {
        "--mtbf 2years and --mttr 12h": "--mtbf 2years --mttr 12h",
        "--failure-rate": "--failure-rate 2 --mttr-column down",
        "--mtbf-column": "--mtbf-column up --mttr-column down",
        "--rate-column and --mttr-column": "--rate-column rate --mttr-column down",
    },
    "eval bare.csv --mtbf 5": {"--mttr 12h": "--mttr 12h", "--mttr-column": "--mttr-column down"},
    "eval bare.csv": {
        "-p 0.99": "-p 0.99",
        "--p-column": "--p-column up --percent",
        "--mtbf and --mttr": "--mtbf 9 --mttr 1",
    },
    "eval bare.csv --failure-rate 1/km/year --mttr 1": {"--length-column": "--length-column size"},
    "eval bare.csv --mtbf 9 --mttr-column odd": {
        "--mttr-column 'odd (shifts) (hours)'": "--mttr-column 'odd (shifts) (hours)'"
    },
    "eval bare.csv -p 1 --node-mtbf 9": {"--node-mttr": "--node-mttr 1"},
    "eval bare.csv -p 1 --node-mttr 9": {"--node-mtbf": "--node-mtbf 1"},
    "eval bare.csv -p 1 --group-column duct": {
        "--group-p 0.999": "--group-p 0.999",
        "--group-table": "--group-table groups.csv --column groups.p=chance",
    },
    "eval bare.csv -p 1 --group-column duct --group-p x=1": {"--group-p": "--group-p y=1"},
    "eval bare.csv -p 1 --group-column duct --group-mtbf 9": {"--group-mttr": "--group-mttr 1"},
    "eval bare.csv -p 1 --group-column duct --group-table groups.csv": {
        "--column groups.p=HEADING": "--column groups.p=chance"
    },
    "eval bare.csv --class-column duct --set y=1": {"--set x=0.99": "--set x=0.99"},
    "design bare.csv -p 0.9 --candidates new.csv --budget 1": {"--mttr": "--mttr 1"},
    "design gaps.csv --link-table more_p.csv --all-pairs --budget 1": {
        "-p 0.99": "-p 0.99",
        "--default-p 0.99": "--default-p 0.99",
        "--mtbf and --mttr": "--mtbf 9 --mttr 1",
    },
}


@pytest.mark.parametrize("typed", ERRORS, ids=lambda typed: typed.replace(PUMP, "pump.inp"))
def test_every_remedy_works(typed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    result = run(*shlex.split(typed))
    assert result.exit_code == 2
    remedies = (
        result.stderr.partition("Error: ")[2].partition("give ")[2]
        or result.stderr.rpartition(";")[2]
    )
    offered = set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", remedies))
    assert offered <= {flag for words in ERRORS[typed] for flag in words.split()}
    for words, added in ERRORS[typed].items():
        assert words in remedies
        found = answer(*shlex.split(f"{typed} {added}"))
        assert "saifi" in found or not typed.startswith("supply")


def test_the_saifi_of_net3_by_pipes_lengths_and_by_pumps():
    found = answer("supply", wntr_file("Net3"), "--link-table", EXAMPLES / "water/failures.csv")
    graph, mtbf, mttr = polyrel.read_network(wntr_file("Net3")), {}, {}
    for *edge, own in graph.edges(keys=True, data=True):
        is_pipe = own["kind"] == "pipe"
        yearly = mpq("0.2") * own["length"] * mpq("0.0003048") if is_pipe else 2
        mtbf[*edge], mttr[*edge] = mpq(8760) / yearly, 12 if is_pipe else 48
    assert mpq(found["saifi"]) == polyrel.supply(graph, mtbf=mtbf, mttr=mttr).saifi
    assert f"{float(mpq(found['saifi'])):.4f} inter" in (ROOT / "docs/files.md").read_text()
