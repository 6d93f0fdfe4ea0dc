"""Every command takes the same failure data, in any mixture of options and columns."""

from itertools import product

import pytest

from polyrel._cli.main import main
from tests.support import answer, run

RING = "from,to,MTBF (days),rate,MTTR (h),duct\n" + "".join(
    f"{link},36.5,10,24,{duct}\n" for link, duct in (("a,b", "x"), ("b,c", "x"), ("c,a", ""))
)
SHARE = "73/75"  # 876 hours up, and 24 down
UP = ["--mtbf=876", "--failure-rate=10", "--mtbf-column=mtbf", "--rate-column=rate"]
DOWN = ["--mttr=1day", "--repair-time=24h", "--mttr-column=mttr"]


@pytest.fixture
def ring(tmp_path):
    (tmp_path / "ring.csv").write_text(RING)
    return tmp_path / "ring.csv"


def test_a_command_that_takes_some_failure_data_takes_every_kind():
    flags = {name: {p.opts[0] for p in command.params} for name, command in main.commands.items()}
    takers = {name for name in flags if "--p-column" in flags[name]}
    assert {"eval", "plot", "importance", "study", "supply", "availability"} <= takers
    for name in takers:
        assert {"--mtbf", "--mttr", "--node-mtbf", "--group-mttr", "--repair-time"} <= flags[name]


@pytest.mark.parametrize("times", list(product(UP, DOWN)), ids=" ".join)
def test_any_way_to_fail_goes_with_any_way_to_be_repaired(ring, times):
    assert answer("eval", ring, *times) == answer("eval", ring, "-p", SHARE)
    assert answer("availability", ring, *times) == answer("availability", ring, UP[0], DOWN[0])
    assert "Warning" not in run("availability", ring, *times).stderr


@pytest.mark.parametrize("times", list(product(UP[:2], DOWN[:2])), ids=" ".join)
def test_named_graphs_and_saved_results_take_them_too(times, tmp_path):
    run("poly", "cycle:3", "--save", tmp_path / "polynomial")
    run("diagram", "cycle:3", "--save", tmp_path / "diagram")
    expected = answer("eval", "cycle:3", "-p", SHARE)["reliability"]
    for network in ("cycle:3", tmp_path / "polynomial", tmp_path / "diagram"):
        assert answer("eval", network, *times)["reliability"] == expected


@pytest.mark.parametrize("command", ["eval", "importance", "poly", "supply"])
def test_each_kind_of_component_has_probabilities_or_mean_times(ring, command):
    asked = (command, ring, "-s", "a", "--group-column", "duct")
    timed = ("--node-mtbf=b=9", "--node-mttr=1", "--group-mtbf=3", "--group-mttr=1")
    stated = ("--node-p=b=0.9", "--group-p=0.75")
    expected = answer(*asked, "-p", SHARE, *stated)
    assert answer(*asked, "-p", SHARE, *timed) == expected
    assert answer(*asked, UP[0], DOWN[0], *stated) == expected


def test_a_mean_time_may_be_a_name():
    table = run("study", "path:2", "--mtbf", "m", "--mttr", "1day", "--vary", "m=72,216").stdout
    assert table.splitlines()[1:] == ["72,0.75,0.25,3/4", "216,0.9,0.1,9/10"]
    assert answer("availability", "path:4", "--mtbf", "m", "--mttr", "r")["mean_up_hours"] == "m/3"


def test_a_column_without_a_unit_is_in_hours_beside_an_option(tmp_path):
    (tmp_path / "link.csv").write_text("from,to,mtbf\na,b,72\n")
    result = run("eval", tmp_path / "link.csv", "--mtbf-column", "mtbf", "--mttr", "1day")
    assert "0.75" in result.stdout
    assert result.stderr.count("names no unit") == 1


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--mtbf=9"], "their MTTR is missing; give it, as in --mttr 12h"),
        (["--rate-column=rate"], "their MTTR is missing"),
        (["--repair-time=9"], "their MTBF is missing"),
        (["--mtbf=9", "--mttr=1", "-p0.9"], "links probabilities or mean times, not both"),
        (["-p0.9", "--node-p=0.9", "--node-mtbf=9"], "nodes probabilities or mean times"),
        (["-p0.9", "--node-mttr=9"], "give --node-mtbf"),
        (["-p0.9", "--node-mtbf=9"], "no mean time to repair for node 'a'"),
        (["--mtbf=m", "--mttr=1"], "a time is a name"),
        (["--p-column=rate", "--mttr-column=mttr"], "choose one of"),
    ],
)
def test_what_is_missing_or_said_twice_is_refused(ring, flags, message):
    result = run("eval", ring, *flags)
    assert (result.exit_code, message in result.stderr) == (2, True), result.stderr


@pytest.mark.parametrize(
    ("flags", "idle", "winner"),
    [
        ("--failure-rate=1 --mttr=24 --mtbf=876", "--failure-rate", "--mtbf"),
        (f"--failure-rate=1 --repair-time=5 -p{SHARE}", "--failure-rate", "-p"),
        ("--rate-column=rate --mttr-column=mttr --mttr=24", "--mttr-column", "--mttr"),
        ("--mtbf=876 --mttr=24 --repair-time=5", "--repair-time", "--mttr"),
        ("--mtbf=876 --mttr=24 --default-p=0.5", "--default-p", "--mtbf"),
    ],
)
def test_an_option_that_ends_up_unused_is_a_warning(ring, flags, idle, winner):
    assert answer("eval", ring, *flags.split()) == answer("eval", ring, "-p", SHARE)
    summary, warnings = run("eval", ring, *flags.split()).stderr.split("\n", 1)
    assert f"Warning: {idle} plays no part, since it gives way to {winner}\n" in warnings
    assert f"from {idle}" not in summary


@pytest.mark.parametrize(
    ("flags", "idle"),
    [
        (["--percent"], "--percent"),
        (["--column", "devices.node=at"], "--column devices.node"),
        (["--mttr", "5"], "--mttr"),
    ],
)
def test_other_options_that_play_no_part(ring, flags, idle):
    assert f"Warning: {idle} plays no part" in run("eval", ring, "-p", "0.9", *flags).stderr


def test_what_cannot_fail_needs_no_mean_times(ring):
    asked = ("supply", ring, "-s", "a", UP[0], DOWN[0])
    perfect = ("--node-p", "1", "--group-column", "duct", "--group-p", "1")
    assert answer(*asked, *perfect)["saifi"] == answer(*asked)["saifi"]
