"""``polyrel study --scenarios``."""

import pytest

from tests.support import answer, run

BY_ROWS = """scenario,link,q,weight
calm,0--1,0.1,0.75
calm,1--2,0,0.75
gale,0--1,50%,0.25
gale,1--2,0.5,
"""
BY_COLUMNS = "from;to;calm;gale\n0;1;0,9;0,5\n2;1;1;0,5\nweight;;0,75;0,25\n"


@pytest.fixture
def study(tmp_path):
    def study(text, *more):
        (tmp_path / "storms.csv").write_text(text)
        return ["study", "path:3", "--scenarios", tmp_path / "storms.csv", *more]

    return study


@pytest.mark.parametrize("asked", [[BY_ROWS], [BY_COLUMNS, "--scenario-cells", "p"]])
def test_both_shapes(study, asked):
    found = answer(*study(*asked))
    assert [(row["scenario"], row["loss"]) for row in found["scenarios"]] == [
        ("calm", 0.1),
        ("gale", 0.75),
    ]
    assert float(found["mean_bounds"]["low"]) == pytest.approx(0.2625)
    assert float(found["quantile_bounds"]["0.95"]["high"]) == pytest.approx(0.75)
    assert run(*study(*asked)).stdout.startswith(
        "scenario,weight,loss,loss_low,loss_high\ncalm,0.75,0.1,"
    )


def test_what_the_table_leaves_out_is_as_in_any_command(study, tmp_path):
    text = "scenario,link,node,p\n1,0--1,,0.5\n2,,2,0.5\n"
    supply = ["-p", 0.9, "--goal", "supply", "-s", 0, "--demand", "2=1"]
    assert [row["loss"] for row in answer(*study(text, *supply))["scenarios"]] == pytest.approx(
        [0.55, 0.595]
    )
    assert (
        run(*study(text, *supply, "--rows", "nodes")).stdout.splitlines()[2].startswith("1,0.29999")
    )
    assert answer(*study(text, *supply, "--rows", "components"))["components"][0]["rank"] == 1
    assert run(*study(text, *supply, "--plot", tmp_path / "map.svg")).exit_code == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BY_ROWS.replace("0.1", "NaN"), "line 2: under 'q', 'NaN' is not a number"),
        (BY_ROWS.replace("0.1", "1.1"), "line 2: under 'q', 1.1 does not lie between"),
        (BY_ROWS.replace("1--2", "0--2"), "line 3: no link joins 0 and 2"),
        (BY_ROWS.replace("0.25", "0.2"), "weights add up to 0.95"),
        (BY_ROWS.replace("0.25", ""), "'gale' has no weight"),
        (BY_ROWS.replace("0,0.75", "0,0.5"), "two different weights"),
        (BY_ROWS.replace("calm,1--2", "calm,1--0"), "second value in scenario 'calm'"),
        (BY_ROWS.replace("gale,1--2,0.5,\n", ""), "(1, 2) has no probability in scenario 'gale'"),
        (BY_ROWS.replace(",q,", ",probability,"), "--column scenarios.q"),
        (BY_ROWS + "gale,1--2,0.5,0.25,7\n", "line 6: 5 values under 4 headings"),
        (BY_COLUMNS, "--scenario-cells p or q"),
        ("a,b\n1,2\n", "needs a header"),
    ],
)
def test_bad_tables_are_refused_by_name(study, text, message):
    result = run(*study(text))
    assert result.exit_code == 2
    assert message in " ".join(result.stderr.split())


def test_options_for_scenarios_need_them():
    assert (
        "--goal needs --scenarios"
        in run("study", "path:3", "--vary", "p=0.5", "--goal", "supply").stderr
    )
