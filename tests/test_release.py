"""Programs written for a release keep working, and what they pickled keeps opening."""

import json
import pickle

import pytest
from gmpy2 import mpq

import polyrel
from tests import released_surface
from tests.support import ROOT

STORED = ROOT / "tests/stored"
RELEASED = json.loads((STORED / "surface-0.1.json").read_text())
# What these took as **options, by the docs of the release.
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


def test_names_and_arguments():
    now = released_surface.names()
    assert RELEASED["names"].keys() - now.keys() == set()
    for name, released in RELEASED["names"].items():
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


def test_flags_and_their_choices():
    now = released_surface.flags()
    for command, flags in RELEASED["flags"].items():
        for flag, choices in flags.items():
            assert set(choices) <= set(now[command][flag]), (command, flag)


@pytest.mark.parametrize("line", RELEASED["fields"])
def test_json_fields(line):
    assert set(RELEASED["fields"][line]) <= set(released_surface.fields(line))


def test_pickled_results():
    """The first release made these, from the triangle at p = 0.9."""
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
