"""Programs written for a release keep working, and what they pickled keeps opening."""

import json
import pickle

import pytest
from gmpy2 import mpq

import polyrel
from tests import released_surface
from tests.support import ROOT, run

STORED = ROOT / "tests/stored"
RELEASES = {
    version: json.loads((STORED / f"surface-{version}.json").read_text())
    for version in ("0.1", "0.2", "0.3")  # commits 66712ac, 2f3845c and 9c275a9
}
# What these took as **options, by the docs of the first release.
READING = (
    *("format", "directed", "undirected", "encoding", "sheet", "skip_lines", "no_header"),
    *("source_column", "target_column", "matrix_values", "p_column", "q_column", "mtbf_column"),
    *("mttr_column", "class_column", "p_file", "percent", "decimal", "node_table", "node_sheet"),
    "node_p_column",
)
JUDGING = ("answers", "tolerance", "digits", "samples", "seed")
OPTIONS = {
    "polyrel.read_network": READING,
    "polyrel.batch": READING,
    "polyrel.testing.assert_engine": JUDGING,
}


@pytest.fixture(params=RELEASES)
def release(request):
    return RELEASES[request.param]


def test_names_and_arguments(release):
    now = released_surface.names()
    assert release["names"].keys() - now.keys() == set()
    for name, released in release["names"].items():
        named = [each for each in released if each[1] != "VAR_KEYWORD"]
        positional = [each for each in named if each[1] != "KEYWORD_ONLY"]
        assert now[name][: len(positional)] == positional, name
        defaults = {parameter: default for parameter, _, default in now[name]}
        assert {
            parameter: default for parameter, _, default in named
        }.items() <= defaults.items(), name
        added = [each for each in now[name] if each[0] not in {old[0] for old in released}]
        assert all(default or kind.startswith("VAR") for _, kind, default in added), name
        if named != released and now[name][-1][1] != "VAR_KEYWORD":
            assert set(OPTIONS[name]) <= defaults.keys(), name


def test_flags_and_their_choices(release):
    now = released_surface.flags()
    for command, flags in release["flags"].items():
        for flag, choices in flags.items():
            assert set(choices) <= set(now[command][flag]), (command, flag)


@pytest.mark.parametrize("line", RELEASES["0.3"]["fields"])
def test_json_fields(line):
    released = {path for each in RELEASES.values() for path in each["fields"].get(line, ())}
    assert released <= set(released_surface.fields(line))


def test_results_that_the_first_release_pickled():
    """They are of the triangle at p = 0.9."""
    old = pickle.loads((STORED / "results-0.1.pickle").read_bytes())
    value = mpq(243, 250)
    assert old["polynomial"].counts == (0, 0, 3, 1)
    assert old["diagram"].reliability("0.9") == old["nested"]("0.9") == value
    assert old["diagram"].importance("raw", "0.9", node_p="0.9")
    assert value in old["certified"].reliability
    assert old["interval"].low <= mpq(9, 10) <= old["interval"].high
    assert "243/250" in old["study"].to_csv()
    assert old["cross_validation"].ok
    assert "5 crashed" in str(old["engine_report"])
    assert old["engine_report"].counterexample.reliability == mpq(1, 2)
    assert isinstance(old["comparison"], polyrel.Comparison)


def test_results_that_the_second_release_pickled():
    """They are of the triangle too. Those that compute on demand had not done so yet."""
    old = pickle.loads((STORED / "results-0.2.pickle").read_bytes())
    value = mpq(243, 250)
    assert old["diagram"].reliability("0.9") == value
    assert old["diagram"].fed_by == "one"
    assert old["pooled"].fed_by == "any"
    assert old["pooled"].reliability("0.9") == mpq(189, 200)
    assert old["pooled"].reliability("0.9", node_p={2: "1/2"}) == mpq(189, 400)
    assert old["expansion"].table_hits is not None
    assert old["series"].coefficients == (0, 0, 3, -2)
    assert old["availability"].availability == value
    assert value in old["certified"].reliability
    for name in ("supply", "certified_supply"):
        figures = old[name].expected_unserved, old[name].importance()[1, 2], old[name].saifi
        truths = mpq(19, 500), mpq(9, 50), mpq(8103, 25)
        for figure, truth in zip(figures, truths, strict=True):
            assert truth == figure if name == "supply" else truth in figure


def test_results_that_the_third_release_pickled():
    """They are of the path s, a, b at p = 0.9, or of the triangle that one more link makes."""
    old = pickle.loads((STORED / "results-0.3.pickle").read_bytes())
    assert old["hops"].reliability("0.9") == mpq(81, 100)
    assert old["quorum"].reliability("0.9") == mpq(99, 100)
    design = old["design"]
    assert (design.chosen, design.loss, design.gains()) == ((0,), mpq(7, 250), {0: mpq(81, 500)})
    assert [each.loss for each in design.curve()] == [mpq(19, 100), mpq(7, 250)]
    assert mpq(7, 250) in old["certified_design"].loss
    for name in ("supply", "certified_supply"):
        figures = old[name].expected_unserved, old[name].importance()["a", "b"], old[name].saifi
        truths = mpq(29, 100), mpq(9, 10), mpq(6132, 5)
        for figure, truth in zip(figures, truths, strict=True):
            assert truth == figure if name == "supply" else truth in figure
    assert old["protected"].interruptions["a"] > old["supply"].interruptions["a"]
    assert old["closed_form"].reliability(2, "0.9") == mpq(9477, 10000)


def test_a_suite_with_bounds_is_still_graded(tmp_path):
    """It asks for all nodes of the 20x20 grid at p = 0.999."""
    suite, results = STORED / "suite-2.json", tmp_path / "results.csv"
    low = json.loads(suite.read_text())["cases"][0]["unreliability_bounds"]["low"]
    for error, status in ((0, 0), (1e-9, 1)):
        results.write_text(f"1,{1 - float(low) + error!r}\n")
        assert run("check", "--suite", suite, "--results", results).exit_code == status


def test_a_batch_is_still_resumed(tmp_path):
    released, output = (STORED / "batch-1.jsonl").read_text(), tmp_path / "batch.jsonl"
    output.write_text(released)
    networks = ("cycle:3", "path:3", "path:2")
    assert (
        run("batch", *networks, "-p", "0.9", "--jobs", 1, "-o", output, "--resume").exit_code == 0
    )
    assert output.read_text().startswith(released)
    assert output.read_text().count("\n") == 3
