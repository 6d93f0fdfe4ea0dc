"""Tables in the shapes that people publish, which once gave wrong answers or were refused."""

import json
import re

import pytest
from gmpy2 import mpq

from tests.support import ROOT, run

FOLDER = ROOT / "tests/inputs/tables"
CASES = {
    f"{case['file']} {number}": case
    for number, case in enumerate(json.loads((FOLDER / "cases.json").read_text()))
}
# Those that are flagged: a file that each names, and the flags that then give its value.
FLAGGED = {
    "some_arcs_both_ways.csv": ["--directed"],
    "switch_cond.csv": ["--status-column", "cond"],
    "buses_all_zero.csv": ["--column", "nodes.demand=none"],
    "devices_in_columns.csv": ["--devices", "devices_in_columns.csv", "--switching-time", "1h"],
    "dev_nokind.csv": ["--column", "devices.tie=normally open"],
    "nodes_swapped.csv": ["--column", "nodes.longitude=lat", "--column", "nodes.latitude=lon"],
    "pp_geo.json": ["--column", "nodes.longitude=x", "--column", "nodes.latitude=y"],
}


@pytest.mark.parametrize("name", CASES)
def test_the_cases(name, monkeypatch):
    monkeypatch.chdir(FOLDER)
    case = CASES[name]
    asked = [case["command"], case["file"], *case["args"], "--json"]
    result = run(*asked)
    for word in FLAGGED.keys() & set(asked):
        assert case["expect"] == "read or flagged"
        flagged = [line for line in result.stderr.splitlines() if re.match("Warning|Error", line)]
        assert re.search(case["names"], " ".join(flagged).replace(word, ""))
        result = run(*asked, *FLAGGED[word])
    assert not re.search("Warning: (?!switches and ties)|Error", result.stderr)
    assert float(mpq(json.loads(result.stdout)[case["field"]])) == pytest.approx(
        case["value"], 1e-5
    )


@pytest.mark.parametrize("folder", ["meaning", "tables"])
def test_the_cases_are_all_here(shared, folder):
    ours, theirs = (root / "inputs" / folder / "cases.json" for root in (ROOT / "tests", shared))
    assert json.loads(ours.read_text()) == json.loads(theirs.read_text())
