"""Probabilities from mean times, rates and lengths, and what a table says of nodes."""

import inspect
import math

import pytest
from gmpy2 import mpq

import polyrel
from polyrel._io.read_options import Options
from tests.support import answer, run

pytestmark = pytest.mark.filterwarnings("error::polyrel.InputWarning")

TIMES = {"mtbf_column": "f", "mttr_column": "r"}
RATES = {"rate_column": "f", "mttr_column": "r"}
FIBRE = {"length_column": "length", "repair_time": 12}


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("u,v,F (years),R (h)\na,b,2,12", TIMES),
        ("u,v,F (months),R (min)\na,b,24,720", TIMES),
        ("u,v,F [days],R [days]\na,b,730,0.5", TIMES),
        ("u,v,F (h),R\na,b,17520,12", TIMES),
        ("u,v,F,R\na,b,2 years,11h 60min", TIMES),
        ("u;v;F (years);R (days)\na;b;17.520,0 h;0,5", TIMES),
        ("u,v,F (y),R (hh:mm)\na,b,2,12:00", TIMES),
        ("u,v,F,F unit,R,unit of R\na,b,2 y,,12 h,", TIMES),
        ("u,v,MTTR unit,MTBF,MTTR,MTBF_units\na,b,d,2,.5,yr", {"mtbf_column": 4, "mttr_column": 5}),
        ("u,v,F,R\n-,,[years],h\na,b,2,12", TIMES),
        ("u,v,F,R,dur_units\na,b,0.5,0.5,days", RATES),
        ("u,v,length (m),F (1/km)\na,b,500,1/year", {"rate_column": "f", **FIBRE}),
        ("u,v,length,F (1/km/a)\na,b,500,0.5/year", {"rate_column": "f", **FIBRE}),
        ("u,v,F,per,R\na,b,5,decade,12", RATES),
        ("u,v,F,F unit,R\na,b,0.5,1/yr,12", RATES),
        ("Faults per year and repairs in hours\nu,v,F,R\na,b,0.5,12", RATES),
        ("u,v,F,R,time unit\na,b,730,0.5,days", TIMES),
        ("u,v,F,R,unit\na,b,0.5,720,min", RATES),
        ("u,v,F,R (Schichten)\na,b,2,12", {"mtbf_column": "f (years)", "mttr_column": "4 [h]"}),
        ("u,v,AFR (%),R\na,b,50,12", {"rate_column": "afr", "mttr_column": "r"}),
        ("u,v,AFR (%),R\na,b,50%,12", {"rate_column": "afr", "mttr_column": "r"}),
        ("u,v,F,R\na,b,50%,12", RATES),
        ("u,v,length,units\na,b,500,m\nb,c,1,mi", {"failure_rate": "1/km/year", **FIBRE}),
        ("u,v,length,speed,unit\na,b,0.5,10,Gbps", {"failure_rate": "1/km/year", **FIBRE}),
        ("u,v,length\na,b,500 m\nb,c,2 km", {"failure_rate": "1/km/year", **FIBRE}),
        ("u,v,length,F\na,b,,0.5/year\nb,c,2,1/km/year", {"rate_column": "f", **FIBRE}),
        ("u,v,length\na,b,25", {"failure_rate": "1/50km", **FIBRE}),
        ("u,v,F (a)\na,b,2", {"mtbf_column": "f", "repair_time": "12 h"}),
        ("u,v,F,R\na,b,0.5,12", RATES),
        ("u,v,F,D\na,b,0.5,12", {"rate_column": "f", "mttr_column": "d"}),
        ("u;v;F (1/month);R (days)\na;b;1/24;0,5", RATES),
        ("u,v,f,RepairDays\na,b,0.5,0.5", {"rate_column": "3", "mttr_column": "4"}),
        ("u,v\na,b", {"failure_rate": 0.5, "repair_time": "0.5days"}),
        ("u,v,length\na,b,250", {"failure_rate": "0.002", **FIBRE}),
        ("u,v,length\na,b,250", {"failure_rate": "0.2 per 100 km per year", **FIBRE}),
        ("u,v,length\na,b,250", {"failure_rate": "2/1000km/yr", **FIBRE}),
        ("u,v,length (m)\na,b,250000", {"failure_rate": "2e-3/km/year", **FIBRE}),
        ("u,v,length (km),F (1/100 km/a)\na,b,250,0.2", {"rate_column": "f", **FIBRE}),
        (
            "[JUNCTIONS]\na\nb\n[PIPES]\n1 a b 5280\n[OPTIONS]\nUnits GPM",
            {"failure_rate": "0.5/mile/year", **FIBRE},
        ),
        (
            "[JUNCTIONS]\na\nb\n[PIPES]\n1 a b 500\n[OPTIONS]\nUnits LPS",
            {"failure_rate": "1/km/year", **FIBRE},
        ),
    ],
)
def test_a_failure_every_two_years_for_twelve_hours(read, content, options):
    graph = read("n", content, **options)
    link = graph["a"]["b"][0]
    assert (link["mtbf"], link["mttr"], link["p"]) == (17520, 12, mpq(17520, 17532))
    assert graph.graph["time_unit"] == "hours"


@pytest.mark.parametrize(
    ("content", "message", "times"),
    [
        ("u,v,F (years),R\na,b,2,12", r"'R' names no unit.*--mttr-column 'R \(hours", (17520, 12)),
        ("# times in days\nu,v,F (h),R\na,b,2,1", "says 'days', but 'R' is read by the", (2, 1)),
        ("u,v,F,R (days)\na,b,2,1", "'F' names no unit.*--mtbf-column", (48, 24)),
        ("u,v,F (h),R\na,b,2,1\nb,c,2,1 d", "some values of 'R' have a unit", (2, 1)),
        ("u,v,F (h),R,age,unit\na,b,2,1,5,d", "'unit' is taken to hold the units of 'R'", (2, 24)),
    ],
)
def test_an_assumed_unit_is_a_warning(read, content, message, times):
    with pytest.warns(polyrel.InputWarning, match=message):
        link = read("n", content, **TIMES)["a"]["b"][0]
    assert (link["mtbf"], link["mttr"]) == times


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("u,v,F (h),R (shifts)\na,b,2,1", TIMES, "'shifts'.*--mttr-column"),
        ("u,v,F (h),R (min)\na,b,2,1", {**TIMES, "mttr_column": "R (h)"}, "another unit"),
        ("u,v,F (h),R (min),unit\na,b,2,1,h", TIMES, "line 2: .* two units"),
        ("u,v,length,unit\na,b,2,chains", {"failure_rate": 1, **FIBRE}, "line 2: .*'chains'"),
        ("u,v,length\na,b,2 m\nb,c,1 km", {"failure_rate": 1, **FIBRE}, "several units"),
    ],
)
def test_units_in_doubt_are_refused(read, content, options, message):
    with pytest.raises(polyrel.InputError, match=message):
        read("n", content, **options)


def test_failures_in_a_billion_hours(read):
    graph = read("n", "u,v,length\na,b,100", failure_rate="250 FIT/km", **FIBRE)
    assert graph["a"]["b"][0]["mtbf"] == 40000


def test_times_with_no_unit_stay_as_they_are(read):
    graph = read("n", "u,v,F,R\na,b,0.9,0.1", **TIMES)
    assert (graph["a"]["b"][0]["mtbf"], graph.graph) == (mpq(9, 10), {})


def test_a_link_that_never_fails(read):
    link = read("n", "u,v,F,R\na,b,0,5", **RATES)["a"]["b"][0]
    assert (link["p"], link["mtbf"]) == (1, math.inf)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"failure_rate": 1}, "--failure-rate and --mttr-column or --repair-time go together"),
        ({"length_column": "length", **TIMES}, "--length-column and --rate-column or"),
        ({"failure_rate": "1/km/year", "repair_time": 1}, "per km, so give --length-column"),
        ({"failure_rate": "1/furlong", **FIBRE}, "'/furlong' is not a unit"),
        ({"failure_rate": "2 years", **FIBRE}, "needs 'per'"),
        ({"failure_rate": -1, **FIBRE}, "--failure-rate: -1 is not a number of 0 or more"),
        ({"failure_rate": 1, "repair_time": "30m"}, "'m' is not a unit of time"),
        ({"failure_rate": 1, **RATES}, "choose one of"),
    ],
)
def test_errors(read, options, message):
    with pytest.raises(polyrel.InputError, match=message):
        read("n", "u,v,length,f,r\na,b,1,1,1", **options)


def test_the_command_says_which_units_it_took(tmp_path):
    (tmp_path / "n").write_text("u,v,km\na,b,250")
    flags = ["--length-column", "km", "--failure-rate", "0.002", "--repair-time", "12"]
    assert answer("eval", tmp_path / "n", *flags)["reliability"] == "1460/1461"
    said = run("eval", tmp_path / "n", *flags).stderr
    assert "(failures per km of 'km' per year) and --repair-time (hours)" in said


def test_a_table_of_nodes_gives_mean_times(read, tmp_path):
    (table := tmp_path / "nodes").write_text("node,F,R\na,0.25,6")
    node = read("n", "u,v,F,R\na,b,1,1", node_table=table, **RATES).nodes["a"]
    assert (node["mtbf"], node["mttr"], node["p"]) == (35040, 6, mpq(35040, 35046))
    with pytest.warns(polyrel.InputWarning, match="both links and nodes a unit"):
        assert read("n", "u,v,F (d),R (h)\na,b,1,1", node_table=table, **TIMES).graph == {}


def test_a_table_of_nodes_gives_sources_demand_and_customers(read, tmp_path):
    table = tmp_path / "nodes"
    table.write_text("Bus;Source;Demand (MW);Customers\na;ja;;\nb;FALSE;0,1;1.200\nc;;2;7")
    nodes = read("n", "a b\nb c", node_table=table).nodes
    assert list(nodes(data="source")) == [("a", True), ("b", False), ("c", None)]
    assert list(nodes(data="demand")) == [("a", None), ("b", mpq(1, 10)), ("c", 2)]
    assert list(nodes(data="customers")) == [("a", None), ("b", 1200), ("c", 7)]
    table.write_text("node,source\na,survey")
    with pytest.raises(polyrel.InputError, match="line 2: 'survey' is not true or false"):
        read("n", "a b", node_table=table)
    table.write_text("node,source,p\na,survey,0.5")
    with pytest.warns(polyrel.InputWarning, match="source is left as text"):
        assert read("n", "a b", node_table=table).nodes["a"]["p"] == "0.5"


def test_read_network_has_every_option_as_a_keyword():
    _, *keywords = inspect.signature(polyrel.read_network).parameters.values()
    assert {each.name: each.default for each in keywords} == vars(Options())


def test_columns_of_mean_times_are_pointed_out(tmp_path):
    file = tmp_path / "links.csv"
    file.write_text("source,target,MTBF,MTTR\na,b,900,4\n")
    assert "--mtbf-column and --mttr-column can name" in run("poly", file).stderr
