"""``--devices`` and the options that go with it."""

from fractions import Fraction

import pytest
from gmpy2 import mpq

import polyrel
from tests import feeders
from tests.io.test_grid_and_water_files import wntr_file
from tests.io.test_pandapower import saved
from tests.support import EXAMPLES, answer, run

FEEDER = (EXAMPLES / "feeder/links.csv", "--node-table", EXAMPLES / "feeder/nodes.csv")
TIMES = ("--failure-rate=0.1/km/year", "--length-column=km", "--mttr-column=repair")
DEVICES = ("--devices", EXAMPLES / "feeder/devices.csv")
PROTECTED = (*FEEDER, *TIMES, *DEVICES, "--switching-time=60min")


def of_node(found, name):
    return next(row for row in found["supply"] if row["node"] == name)


@pytest.mark.parametrize("name", feeders.NAMES)
def test_the_rbts_feeders(shared, name):
    found, expected = feeders.indices(name), feeders.reference(name)
    indices = [float(mpq(found[index])) for index in ("saifi", "saidi")]
    assert indices == pytest.approx([expected["saifi"], expected["saidi"]], rel=1e-12)
    assert indices == pytest.approx(expected["published"] or indices, rel=0.01)


@pytest.mark.slow
def test_bounds_on_a_feeder_hold_its_exact_figures(shared):
    exact, found = feeders.indices("bus6"), feeders.indices("bus6", "--certified")
    rows = [(exact, found, ("saifi", "saidi", "caidi", "asai"))]
    rows += [(of_node(exact, "LP37"), of_node(found, "LP37"), ("interruptions", "mean_duration"))]
    for values, bounds, names in rows:
        for name in names:
            low, high = map(Fraction, bounds[f"{name}_bounds"].values())
            assert low <= mpq(values[name]) <= high <= low * Fraction("1.00001")


def test_the_school_by_hand_and_by_both_commands():
    school = of_node(answer("supply", *PROTECTED), "School")
    figures = [float(school[f"{name}_decimal"]) for name in ("interruptions", "outage_hours")]
    assert figures == pytest.approx([0.8, 1.8], rel=1e-3)
    alone = answer("availability", *PROTECTED, "-s", "Station", "-t", "School")
    assert alone["failures_a_year"] == school["interruptions"]
    assert alone["mean_down_hours"] == school["mean_duration"]


@pytest.mark.parametrize("command", ["supply", "availability"])
def test_without_devices_the_assumption_is_stated(command):
    assert run(command, *FEEDER, *TIMES).stdout.count("isolated at once; give") == 1
    assert "--devices" in run(command, *FEEDER, *TIMES, "--json").stderr
    assert "at once" not in run(command, *PROTECTED).output
    assert "give --switching-time" in run(command, *FEEDER, *TIMES, *DEVICES).stderr


def test_each_nodes_interruptions_come_with_devices_or_on_request():
    def headings(*flags):
        return run("supply", *flags, "--csv").stdout.splitlines()[0]

    assert "mean_duration" in headings(*PROTECTED)
    assert "mean_duration" in headings(*FEEDER, *TIMES, "--interruptions")
    assert "mean_duration" not in headings(*FEEDER, *TIMES)
    assert "mean_duration" not in headings(*PROTECTED, "--no-interruptions")


def test_the_option_fills_the_gaps_in_a_column(tmp_path):
    (tmp_path / "links.csv").write_text("from,to,sw (min)\ns,a,30\na,b,\n")
    (tmp_path / "devices.csv").write_text("from,to,node,kind\ns,a,s,breaker\na,b,a,switch\n")
    asked = ("supply", tmp_path / "links.csv", "-s", "s", "--mtbf=8756", "--mttr=4")
    asked += ("--devices", tmp_path / "devices.csv", "--switching-column=sw")
    assert "edge ('a', 'b', 0) has no switching time" in run(*asked).stderr
    hours = of_node(answer(*asked, "--switching-time=2"), "a")["outage_hours"]
    assert Fraction(hours) == 4 + 2 - Fraction(4 * 2, 8760)


def test_devices_go_with_their_link_and_a_new_link_is_a_tie():
    with_tie, without = (answer("supply", *PROTECTED, *f) for f in ((), ["--without-link=T1"]))
    assert Fraction(without["saidi"]) > Fraction(with_tie["saidi"])
    asked = ("supply", *FEEDER, *DEVICES, "--mtbf=1year", "--mttr=4", "--switching-time=1")
    replaced = answer(*asked, "--without-link=T1", "--with-link=Quarry--Bridge")
    assert replaced["saidi"] == answer(*asked)["saidi"]


def test_pandapowers_switches(tmp_path):
    """A transformer from bus 0 to 1, a line from there to the load at 2, and a tie back to 0."""
    switches = [["bus", "element", "et", "type", "closed"], [0, 1, "l", "LBS", False]]
    switches += [[0, 0, "t", "CB", True], [2, 0, "l", "DS", True], [0, 2, "l", "CB", True]]
    (path := tmp_path / "net.json").write_text(saved(switch=switches))
    graph = polyrel.read_network(path)
    whole, devices = polyrel.switches_as_devices(graph)
    assert [(whole.edges[edge]["id"], *rest) for edge, *rest in devices] == [
        *(("line 1", "0", "tie"), ("trafo 0", "0", "breaker"), ("line 0", "2", "switch"))
    ]
    assert (graph.number_of_edges(), whole.number_of_edges()) == (2, 3)
    asked = ("supply", path, "--failure-rate=0.1", "--mttr=10")
    assert "--use-switches" in run(*asked).stdout
    found = answer(*asked, "--use-switches", "--switching-time=1")
    assert float(found["saidi_decimal"]) == pytest.approx(2 * 0.1 * 1, rel=0.01)


@pytest.mark.slow
def test_a_layer_of_valves_raises_the_loss(shared):
    asked = ("supply", wntr_file("Net3"), "-p", "0.999", "--digits", 3, "--top", 1)
    layer = shared / "networks/valves/valve_layer_random.csv"
    losses = [answer(*asked, *f)["expected_unserved_bounds"] for f in ((), ("--devices", layer))]
    assert float(losses[1]["low"]) > 50 * float(losses[0]["high"])


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["supply", *TIMES, "--switching-time=1"], "--switching-time needs --devices"),
        (["supply", *TIMES, "--use-switches"], "lists no switches"),
        (["supply", *TIMES, *DEVICES, "--switching-time=3km"], "--switching-time"),
        (["supply", *TIMES, "--devices", EXAMPLES / "feeder/nodes.csv"], "needs a header"),
        (["supply", "-p0.9", *DEVICES, "--interruptions"], "needs mean times"),
        (["plot", "-o", "x.png", *DEVICES], "for --kind supply"),
        (["plot", "-o", "x.png", "--kind=supply", "--segments"], "needs --devices"),
    ],
)
def test_refusals(flags, message):
    result = run(flags[0], *FEEDER, *flags[1:])
    assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
