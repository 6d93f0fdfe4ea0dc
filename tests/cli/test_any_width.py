"""The commands that answer at any width."""

import json
from decimal import Decimal
from fractions import Fraction

import pytest

import polyrel
from polyrel import Enclosure
from polyrel._cli.reports.result_rows import ranked
from tests.support import EXAMPLES, answer, run


def test_series_as_text_latex_and_json():
    assert run("series", "cycle:4", "--up-to", 3).stdout.splitlines()[1:] == [
        "1 - R = 6*q^2 - 8*q^3 + O(q^4), where q = 1 - p",
        "failures  cuts",
        *("0         0", "1         0", "2         6", "3         4"),
    ]
    assert run("series", "cycle:4", "--up-to", 2, "--latex").stdout == "6 q^{2} + O(q^{3})\n"
    found = answer("series", "grid:4x4", "--up-to", 4)
    assert found["coefficients"] == ["0", "0", "4", "16", "8"]
    assert found["cut_counts"] == ["0", "0", "4", "104", "1268"]


def test_series_in_classes():
    found = answer("series", "path:3", "--up-to", 1, "-p", "link", "--node-p", "router")
    assert found["variables"] == ["q_link", "q_router"]
    assert found["terms"] == [["2", [1, 0]], ["3", [0, 1]]]
    refused = run("series", "path:3", "-p", "0.9")
    assert (refused.exit_code, "needs the name of a class" in refused.stderr) == (2, True)


def test_eval_prints_the_best_bounds_when_memory_ends():
    arguments = ("grid:10x10", "-p", "0.999", "--certified", "--digits", 28, "--json")
    result = run("eval", *arguments, "--memory-limit", "500kB")
    assert result.exit_code == 3
    assert "fewer digits than were asked for" in result.stderr
    low, high = map(float, json.loads(result.stdout)["unreliability_bounds"].values())
    assert 4.04e-6 < low < high < 4.05e-6


def test_eval_prints_bounds_when_time_ends():
    result = run("eval", "grid:20x20", "-p", "0.5", "--certified", "--time-limit", "0.001")
    assert (result.exit_code, "time limit ended" in result.stderr) == (3, True)
    assert "[0, 1]" in result.stdout


@pytest.mark.parametrize("command", ["eval", "importance"])
def test_a_time_limit_needs_bounds(command):
    assert "needs --certified" in run(command, "path:2", "--time-limit", 1).stderr


def test_certified_importance_ranks_as_the_exact_one_does():
    arguments = ("importance", EXAMPLES / "abilene.gml", "-p", "0.99", "--node-p", "0.999")
    arguments += ("--measure", "criticality", "--measure", "raw")
    exact = answer(*arguments)["components"]
    bounded = answer(*arguments, "--certified", "--digits", 12)["components"]
    assert [(x["rank"], x["component"]) for x in bounded] == [
        (x["rank"], x["component"]) for x in exact
    ]
    assert float(bounded[0]["raw_bounds"]["low"]) == pytest.approx(
        float(exact[0]["raw_decimal"]), 1e-5
    )
    heading = run(*arguments, "--certified", "--csv").stdout.splitlines()[0]
    assert heading == "rank,component,criticality_low,criticality_high,raw_low,raw_high"


def test_overlapping_enclosures_share_a_rank():
    ends = {"a": (1, 2), "b": (7, 9), "c": (3, 5), "d": (5, 8), "e": (6, 6)}
    scores = {key: Enclosure(*map(Decimal, pair)) for key, pair in ends.items()}
    assert list(ranked(scores)) == [(1, "b"), (1, "c"), (1, "d"), (1, "e"), (5, "a")]


VALLEY = EXAMPLES / "valley.m"


def test_supply_takes_sources_and_demands_from_the_file():
    found = answer("supply", VALLEY, "-p", "0.9")
    exact = polyrel.supply(polyrel.read_network(VALLEY), p="0.9")
    assert (found["sources"], found["demand"]) == (["1", "5"], "179")
    assert found["expected_unserved"] == str(exact.expected_unserved)
    assert found["supply"][0]["unreliability"] == str(exact.unreliability["9"])
    costliest = found["components"][0]
    assert costliest["cost"] == str(exact.importance()["6", "10", 0] / 10)
    for flags in (["--certified"], ["--digits", 6]):
        ends = answer("supply", VALLEY, "-p", "0.9", *flags)["expected_unserved_bounds"]
        assert exact.expected_unserved in Enclosure(*map(Decimal, ends.values()))


def test_supply_from_flags_or_a_table_of_nodes(tmp_path):
    links, nodes = tmp_path / "links.csv", tmp_path / "nodes.csv"
    links.write_text("source,target\ns,=a\n=a,b\n")
    nodes.write_text("node,source,demand,customers\ns,yes,0,0\n=a,no,2,1\nb,no,4,3\n")
    flags = ("-s", "s", "--demand", 2, "--demand", "b=4", "--customers", 1, "--customers", "b=3")
    times = ("--mtbf", 8759, "--mttr", 1)
    found = answer("supply", links, *flags, *times)
    assert found == answer("supply", links, "--node-table", nodes, *times)
    # Each link fails once a year; b is interrupted when one fails while the other is up.
    assert Fraction(found["saifi"]) == (1 + 3 * 2 * Fraction(8759, 8760)) / 4
    assert run("supply", links, *flags, "-p", "1/2", "--csv").stdout.splitlines() == [
        "rank,node,demand,unreliability_decimal,reliability_decimal,unreliability,reliability",
        *("1,b,4,0.75,0.25,3/4,1/4", "2,'=a,2,0.5,0.5,1/2,1/2", "3,s,0,0,1,0,1"),
    ]


def test_supply_as_a_formula():
    assert "-p^2 - p + 2" in run("supply", "path:3", "-s", 0).stdout


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-p", "0.9"], "no node of the network is marked as a source"),
        (["-s", 0, "-p", "0.9", "--mtbf", 1], "not both"),
        (["-s", 0, "--certified"], "no numeric probability"),
        (["-s", 0, "--demand", "1=-2"], "demand is a number from 0 up"),
        (["-s", 0, "--components"], "needs --csv"),
    ],
)
def test_supply_refuses(flags, message):
    result = run("supply", "path:3", *flags)
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_supply_prints_the_best_bounds_when_memory_ends():
    flags = ("-s", "0,0", "-p", "0.999", "--digits", 30, "--memory-limit", "2MB")
    result = run("supply", "grid:9x9", *flags)
    assert (result.exit_code, "The nodes most often cut off" in result.stdout) == (3, True)


@pytest.mark.parametrize(
    "asked",
    [
        ("eval", "-p", "0.999"),
        ("importance", "-p", "0.999"),
        ("supply", "-p", "0.999", "-s", "0,0"),
        ("availability", "--mtbf", "999", "--mttr", "1"),
    ],
    ids=lambda asked: asked[0],
)
@pytest.mark.slow
def test_a_person_gets_proved_digits_where_a_program_is_refused(asked):
    asked = (*asked, "grid:16x16", "--memory-limit", "300MB")
    result = run(*asked)
    assert (result.exit_code, "Going on to proved digits" in result.stderr) == (0, True)
    assert result.stdout == run(*asked, "--certified", "--digits", 6).stdout
    assert run(*asked, "--json").exit_code == 3


def test_supply_says_at_once_what_a_wide_network_lacks(shared):
    result = run("supply", shared / "networks/power/pglib_opf_case1354_pegase.m.gz")
    assert (result.exit_code, "as in -p 0.99" in result.stderr) == (2, True)


def test_the_tables_of_a_water_network_for_a_person(tmp_path):
    (net := tmp_path / "net.inp").write_text(
        "[JUNCTIONS]\nJ1 0 1 day\nJ2 0 0\n[RESERVOIRS]\nR 9\n[PATTERNS]\nday 1 0 0\n"
        "[PIPES]\nP1 R J1 10\nP2 J1 J2 10"
    )
    (valves := tmp_path / "valves.csv").write_text("link,node\nP1,R\nP2,J1")
    printed = run("supply", net, "-p", "0.9").stdout
    assert "1     J1    0.333333  0.1\nThe components" in printed
    assert "P1 (J1 -- R)" in printed
    assert "energy" not in printed
    assert "as 2 valves" in run("supply", net, "-p", "0.9", "--devices", valves).stderr


def test_a_map_without_parameters_names_the_pictures_of_a_network():
    said = run("plot", "path:3", "--kind", "map", "-o", "x.png").stderr
    assert "--kind importance or --kind supply" in said
