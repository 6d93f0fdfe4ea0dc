"""``polyrel availability``"""

from fractions import Fraction

import pytest

from tests.support import answer, run

PAIR = "from,to,MTBF (days),MTTR (h),duct\na,b,41.25,10,x\na,b,41.25,10,x\n"
COLUMNS = ("--mtbf-column", "mtbf", "--mttr-column", "mttr")


@pytest.fixture
def pair(tmp_path):
    (tmp_path / "pair.csv").write_text(PAIR)
    return tmp_path / "pair.csv"


def test_the_command_gives_minutes_and_failures_a_year(pair):
    found = answer("availability", pair, *COLUMNS)
    assert (found["down_minutes_a_year_decimal"], found["mean_down_hours"]) == ("52.56", "5")
    assert found["failures_a_year_decimal"] == "0.1752"
    assert answer("availability", pair, "--mtbf", "990", "--mttr", "600min") == found
    low, high = answer("availability", pair, *COLUMNS, "--certified")[
        "failures_a_year_bounds"
    ].values()
    assert Fraction("0.175199") <= Fraction(low) <= Fraction("0.1752") <= Fraction(high) < 0.175201


def test_the_command_takes_the_times_of_nodes_and_groups(pair, tmp_path):
    (tmp_path / "ducts.csv").write_text("group,MTBF (years),MTTR (h)\nx,1,24\n")
    ducts = ("--group-column", "duct", "--group-table", tmp_path / "ducts.csv")
    perfect = ("--mtbf", "1", "--mttr", "0")
    found = answer("availability", pair, *perfect, *ducts, "--node-mtbf=a=1year", "--node-mttr=2")
    assert found["mean_up_hours"] == "4380"  # either of two, each once a year


def test_the_command_on_a_network_that_never_fails():
    found = answer("availability", "path:2", "-t", "0", "--mtbf", "9", "--mttr", "1")
    assert (found["mean_up_hours"], found["mean_down_hours"]) == ("inf", "0")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "no mean times for the links"),
        (["--mtbf", "3 km", "--mttr", "1"], "--mtbf: 'km' is not a unit of time"),
        ([*COLUMNS, "--node-mtbf", "9"], "no mean time to repair for node 'a'"),
        ([*COLUMNS, "--group-column", "duct"], "no mean time between failures for group 'x'"),
        ([*COLUMNS, "--group-mttr", "1"], "--group-mttr needs --group-column"),
    ],
)
def test_the_command_refuses(pair, options, message):
    result = run("availability", pair, *options)
    assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
