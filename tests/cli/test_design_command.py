"""``polyrel design``, held to the other commands with its choice added as a what-if."""

import csv
import io

import pytest
from gmpy2 import mpq

import polyrel
from polyrel._design import run as design_run
from polyrel._design.planner import Planner
from tests.support import EXAMPLES, answer, run

ABILENE, VALLEY = EXAMPLES / "abilene.gml", EXAMPLES / "valley.m"
LINES = ["--goal", "supply", "--candidates", EXAMPLES / "valley_lines.csv"]


def added(found):
    return [word for x in found["links"] for word in ("--with-link", f"{x['from']}--{x['to']}")]


@pytest.mark.parametrize(
    "flags",
    [
        ["-p", "0.99", "--node-p", "0.999"],
        ["--failure-rate", "0.002/km/year", "--mttr", "12h", "-t", "Seattle", "-t", "Atlanta"],
        pytest.param(
            ["--mtbf", "1year", "--repair-time", "1day", "-s", "Denver", "--max-hops", "4"],
            marks=pytest.mark.slow,
        ),
        ["-p", "0.9", "-s", "Denver", "--at-least", "9", "--without-link", "Seattle--Denver"],
    ],
)
def test_the_losses_are_those_of_eval(flags):
    found = answer("design", ABILENE, *flags, "--nearest", 1, "--twins", "--budget", 1500)
    assert (found["optimal"], found["least_loss"]) == (True, found["loss"])
    assert found["loss_before"] == answer("eval", ABILENE, *flags)["unreliability"]
    assert found["loss"] == answer("eval", ABILENE, *flags, *added(found))["unreliability"]
    assert (
        sum(mpq(each["gain"]) for each in found["links"])
        == mpq(found["loss_before"]) - mpq(found["loss"])
        > 0
    )


def test_the_loss_of_supply_is_that_of_its_command():
    flags = [VALLEY, "-p", "0.99", "--demand", "9=100"]
    found = answer("design", *flags, *LINES, "--target", "0.5")
    assert found["loss"] == answer("supply", *flags, *added(found))["expected_unserved"]
    assert mpq(found["loss"]) <= 0.5


def test_with_devices_a_new_link_is_a_tie_as_in_a_what_if():
    flags = [EXAMPLES / "feeder/links.csv", "--node-table", EXAMPLES / "feeder/nodes.csv"]
    flags += ["--devices", EXAMPLES / "feeder/devices.csv", "--switching-time", "1h"]
    flags += ["--mtbf", "2years", "--mttr", "5h"]
    found = answer("design", *flags, "--goal", "supply", "--all-pairs", "--budget", 8)
    assert (found["optimal"], len(found["links"]) > 0) == (True, True)
    assert found["loss"] == answer("supply", *flags, *added(found))["expected_unserved"]


def test_upgrades_classes_and_a_new_group(tmp_path):
    (links := tmp_path / "links.csv").write_text("from,to,medium,duct\na,b,radio,old")
    rows = "from,to,medium,duct,replaces\na,b,fibre,,yes\na,b,radio,new,\na,b,radio,new,"
    (table := tmp_path / "new.csv").write_text(rows)
    flags = ["--class-column", "medium", "--set", "radio=0.5", "--set", "fibre=0.9"]
    flags += ["--group-column", "duct", "--group-p", "old=0.8", "--group-p", "new=0.6"]
    found = answer("design", links, "--candidates", table, *flags, "--budget", 3)
    assert mpq(found["loss"]) == (1 - mpq("0.9") * mpq("0.8")) * (1 - mpq("0.6") * mpq("0.75"))
    assert found["links"][0]["link"] == "a -- b (upgrade)"


def test_csv_of_the_links_and_of_the_curve():
    flags = ["design", VALLEY, "-p", "0.99", *LINES, "--csv", "--budget"]
    (link,) = csv.DictReader(io.StringIO(run(*flags, 5).stdout))
    assert (link["from"], link["to"], link["cost"], link["share"]) == ("9", "10", "5", "1.0")
    steps = list(csv.DictReader(io.StringIO(run(*flags, 5, "--curve", "--certified").stdout)))
    assert [step["cost"] for step in steps] == ["0", "2", "3", "4", "5"]
    assert (
        float(steps[-1]["loss_low"]) <= float(steps[-1]["loss_high"]) < float(steps[0]["loss_low"])
    )
    assert run(*flags, 1).stdout.startswith("candidate,link")


def test_a_choice_that_is_not_proved_is_not_called_best(monkeypatch):
    flags = ["design", "grid:3x3", "-p", "0.7", "--all-pairs", "--budget", 2]
    best = mpq(answer(*flags)["loss"])
    monkeypatch.setattr(Planner, "diagram_model", lambda *_: None)
    monkeypatch.setattr(design_run, "_WORK_BY_CUTS", 0)
    monkeypatch.setattr(design_run, "_MORE_WORK", 0)
    found = answer(*flags)
    assert not found["optimal"]
    assert 0 < mpq(found["least_loss"]) <= best <= mpq(found["loss"])
    assert "is not proved best" in run(*flags).stdout


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-p", "0.9", "--twins"], "give --budget, or --target"),
        (["-p", "0.9", "--budget", 1], "say what could be built"),
        (["-p", "0.9", "--budget", 1, "--nearest", 2], "no coordinates"),
        (["-p", "0.9", "--budget", "lots", "--twins"], "the budget is a number"),
        (["--budget", 1, "--twins"], "no numeric probability"),
        (["--budget", 1, "--all-pairs"], "no probability for the candidate"),
        (["-p", "0.9", "--target", "0.9999", "--twins"], "no choice of the candidates meets"),
        (["-p", "0.9", "--budget", 1, "--twins", "--demand", 1], "needs --goal supply"),
        (["-p", "0.9", "--budget", 1, "--twins", "--map", "a.txt"], "must end in .png"),
    ],
)
def test_mistakes_are_refused(flags, message):
    result = run("design", VALLEY, *flags)
    assert result.exit_code == 2
    assert message in result.stderr


@pytest.mark.slow
def test_the_pictures_show_the_choice(tmp_path):
    pytest.importorskip("matplotlib")
    files = ["--map", tmp_path / "map.svg", "--plot", tmp_path / "curve.png"]
    assert run("design", VALLEY, "-p", "0.99", *LINES, "--budget", 5, *files).exit_code == 0
    assert "10: 100.0%" in (tmp_path / "map.svg").read_text()
    assert (tmp_path / "curve.png").read_bytes().startswith(b"\x89PNG")

    graph = polyrel.read_network(ABILENE)
    moved = ("Seattle", "Chicago", {"replaces": ("Seattle", "Denver"), "p": 1})
    upgrade = ("Chicago", "Indianapolis", {"replaces": ("Chicago", "Indianapolis"), "p": 1})
    found = polyrel.best_links(
        graph, [moved, upgrade], ["Seattle", "Indianapolis"], "0.9", budget=2
    )
    key = [text.get_text() for text in polyrel.plot_design(graph, found).get_legend().get_texts()]
    assert key == ["to build (share of the gain)", "replaced", "terminal"]
    (line,) = polyrel.plot_budgets(found).lines
    assert list(line.get_ydata()) == [float(each.loss) for each in found.curve()]
    with pytest.raises(polyrel.InputError, match="another network"):
        polyrel.plot_design(polyrel.read_network(VALLEY), found)
