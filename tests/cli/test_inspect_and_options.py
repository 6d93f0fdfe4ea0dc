"""``polyrel inspect``, ``--options`` and the help."""

import csv
import io
import shutil

import pytest

from polyrel._cli.main import main
from polyrel._solving import routes
from tests.support import EXAMPLES, answer, run

FEEDER = EXAMPLES / "feeder"
JOB = ("--options", FEEDER / "job.toml")
TYPED = (
    *("--node-table", FEEDER / "nodes.csv", "--devices", FEEDER / "devices.csv"),
    *("--failure-rate=0.1/km/year", "--mttr-column=repair", "--switching-time=1h"),
)


def test_inspect_gives_roles_totals_and_origins_and_solves_nothing(monkeypatch):
    monkeypatch.setattr(routes, "ROUTES", ())
    found = answer("inspect", FEEDER / "links.csv", *JOB, "--node-p", "Mill=0.5")
    links = {each["column"]: (each["role"], each["unit"]) for each in found["tables"][0]["columns"]}
    assert (links["km"], links["repair (h)"]) == (("length", "km"), ("mttr", "hours"))
    assert [table["table"] for table in found["tables"]] == ["links", "nodes", "devices"]
    assert found["totals"] == {
        "nodes": 8,
        "links": 8,
        "sources": 1,
        "devices": 8,
        "demand": "3",
        "customers": "500",
        "length": "20",
    }
    assert found["components"][0] == {
        "component": "M1 (Station -- Mill)",
        "p": "10950/10951",
        "mtbf": "43800",
        "mttr": "4",
        "switching_time": "1",
        "failing_from": "--failure-rate",
        "mttr_from": "'repair (h)'",
        "switching_time_from": "--switching-time",
    }
    assert [found["components"][-1][key] for key in ("p", "failing_from")] == ["0.5", "--node-p"]


def test_inspect_as_csv():
    def rows(*flags):
        printed = run("inspect", EXAMPLES / "campus.csv", "--csv", *flags).stdout
        return list(csv.DictReader(io.StringIO(printed)))

    assert [row["p"] for row in rows()][:2] == ["0.999", "0.99"]
    assert [row["role"] for row in rows("--tables")] == ["source", "target", "p", "unused"]


def test_inspect_shows_what_other_commands_refuse():
    result = run("inspect", "cycle:3", "--mtbf", "9")
    assert (result.exit_code, "their MTTR is missing" in result.stderr) == (0, True)


def test_a_file_of_options_is_as_good_as_typing_them(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    asked = ("supply", FEEDER / "links.csv")
    assert answer(*asked, *JOB) == answer(*asked, *TYPED)
    assert answer(*asked, *JOB, "--switching-time=2") == answer(
        *asked, *TYPED, "--switching-time=2"
    )
    assert "Warning" not in run(*asked, *JOB, "--mtbf=1year").stderr


def test_lists_tables_and_switches_in_a_file_of_options(tmp_path):
    shutil.copy(EXAMPLES / "campus.csv", tmp_path)
    (tmp_path / "n.csv").write_text("where,up,other\nLibrary,0.5,0.25")
    (job := tmp_path / "job.toml").write_text(
        'p = 0.9999999999999999999\nterminal = ["Library", "Observatory"]\njson = true\n'
        'node_table = "n.csv"\nbudget = 3\n[column]\nnodes.node = "where"\nnodes.p = "up"'
    )
    asked = ("eval", tmp_path / "campus.csv")
    typed = ("-p", "0." + "9" * 19, "--node-p", "Library=0.25", "-t", "Library", "-t", "Laboratory")
    result = run(*asked, "--options", job, "--column", "nodes.p=other", *typed[4:])
    assert result.stdout == run(*asked, *typed, "--json").stdout
    assert "budget plays no part, since it is no option of eval" in result.stderr


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("mtbff = 3", "no command has the option 'mtbff'; did you mean 'mtbf'"),
        ("digits = 0", "digits: 0 is not in the range"),
        ("directed = 'yes'", "directed is true or false"),
        ("p = [0.9, 0.8]", "p takes one value"),
        ("p = ", "bad TOML"),
        ("options = 'job.toml'", "no command has the option 'options'"),
    ],
)
def test_a_bad_file_of_options(tmp_path, text, message):
    (tmp_path / "job.toml").write_text(text)
    result = run("eval", "path:2", "--options", tmp_path / "job.toml")
    assert (result.exit_code, f"job.toml: {message}" in result.stderr) == (2, True), result.stderr


@pytest.mark.parametrize("name", main.commands)
def test_the_short_help_fits_a_screen_and_the_long_one_has_every_option(name):
    lines = run(name, "-h").stdout.splitlines()
    assert len(lines) <= 24
    assert max(map(len, lines)) <= 80
    assert any(line.startswith(f"  polyrel {name} ") for line in lines)
    whole = run(name, "--help").stdout
    options = [each for each in main.commands[name].params if each.opts[0].startswith("-")]
    assert [each.opts for each in options if f" {each.opts[-1]}" not in whole] == []
