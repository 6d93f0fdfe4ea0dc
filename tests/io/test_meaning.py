"""Small files that were once read, in silence, as something that their owners did not mean."""

import json
import re

import pytest
from gmpy2 import mpq

import polyrel
from tests.support import ROOT, answer, run

pytestmark = pytest.mark.filterwarnings("error::polyrel.InputWarning")

FOLDER = ROOT / "tests/inputs/meaning"
CASES = json.loads((FOLDER / "cases.json").read_text())
# Those that are flagged, and the flags that then give the right answer, if any do.
FLAGGED = {
    "failure_column_as_p.txt": ["--q-column", "prob_failure"],
    "one_unit_of_two.csv": ["--mtbf-column", "3", "--mttr-column", "MTTR (hours)"],
    "adjacency_square.dat": ["--format", "metis", "-p", "0.9", "-t", "1", "-t", "3"],
    "key_value_header.txt": ["--skip-lines", "2", "-p", "0.9"],
    **dict.fromkeys(["commented_feeder.dss", "psse_no_comment.raw", "cut_short.metis"]),
    **dict.fromkeys(["code_in_a_loop.m", "duct_in_two_cases.csv"]),
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_the_cases(case):
    file = FOLDER / case["file"]
    result = run("eval", file, *case["args"], "--json")
    if file.name in FLAGGED:
        assert case["expect"] == "read or flagged"
        said = " ".join(result.stderr.replace(str(file), "").lower().split())
        assert re.search(f"(warning|error):.*({case['names']})", said)
        if FLAGGED[file.name] is None:
            return
        result = run("eval", file, *FLAGGED[file.name], "--json")
    assert "warning" not in result.stderr.lower()
    assert re.search(f"{case['nodes']} nodes, {case['links']} (link|arc)", result.stderr)
    found = round(float(json.loads(result.stdout)["reliability_decimal"]), 7)
    assert case["reliability"] in (found, None)


def read(name, **options):
    return polyrel.read_network(FOLDER / name, **options)


@pytest.mark.parametrize(
    ("name", "demand"), [("demand_in_a_pattern.inp", 1050), ("dispatchable_load.m", 40)]
)
def test_demands(name, demand):
    assert sum(own for _, own in read(name).nodes(data="demand")) == demand


@pytest.mark.parametrize("name", ["scaled_load.m", "loads_in_kw.m"])
def test_demands_that_code_rescales(name):
    with pytest.warns(polyrel.InputWarning, match="rescales the demands.* not be in MW.* code"):
        read(name)


def test_a_range_of_closed_links():
    assert [status for *_, status in read("status_range.inp").edges(data="status")] == [
        "closed"
    ] * 3


def test_a_pump_has_no_length():
    file, message = FOLDER / "pump_without_length.inp", "the pump 'P' has no length.*--default-p"
    flags = ["--length-column", "length", "--failure-rate", "1/km/year", "--repair-time", "1h"]
    result = run("eval", file, *flags)
    assert result.exit_code == 2
    assert re.search(f"Error: .*{message}", " ".join(result.stderr.split()))
    pipe = 8760 / (8760 + mpq("0.3048"))
    assert mpq(answer("eval", file, *flags, "--default-p", "0.5")["reliability"]) == pipe / 2
    with pytest.warns(polyrel.InputWarning, match=message):
        read(file, length_column="length", failure_rate="1/km/year", repair_time=1)


def test_pajeks_two_modes_and_signs():
    assert sorted(map("".join, read("two_mode.net").edges())) == ["13", "15", "24", "25"]
    arcs = read("negative_ids.net")
    assert (arcs.is_directed(), list(arcs.edges())) == (True, [("1", "2"), ("1", "3")])


def test_a_matrix_whose_directions_differ():
    arcs = read("unequal_directions.mtx", matrix_values="probabilities")
    assert list(arcs.edges(data="p")) == [("1", "2", mpq(9, 10)), ("2", "1", mpq(4, 5))]
