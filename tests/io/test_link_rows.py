"""Columns that take rows out of service, count their links, or speak of failing."""

import json

import pytest
from gmpy2 import mpq

import polyrel
from tests.support import run

pytestmark = pytest.mark.filterwarnings("error::polyrel.InputWarning")

PATH = [("a", "b"), ("b", "c")]


def triangle(heading, first, last):
    return f"from,to,{heading}\na,b,{first}\nb,c,{first}\nc,a,{last}"


@pytest.mark.parametrize(
    ("column", "option"),
    [
        (("in_service", "True", "False"), None),
        (("In service?", "Y", "N"), None),
        (("outserv", "0", "1"), None),
        (("InService_flag", "1", "0"), None),
        (("IsActive", "1", "0"), None),
        (("BR_STATUS", "1", "0"), None),
        (("out of service", "no", "yes"), None),
        (("Retired", "", "x"), None),
        (("in Betrieb", "ja", "nein"), None),
        (("Status", "In Service", "Out of service"), None),
        (("Line status", "ACTIVE", "decommissioned"), None),
        (("LifecycleStatus", "existing", "Abandoned"), None),
        (("État", "en service", "hors service"), None),
        (("Zustand", "in Betrieb", "außer Betrieb"), None),
        (("status", "1", "0"), "status"),
        (("status", "built", "planned"), 3),
        (("under_construction", "f", "t"), "under_construction"),
        (("normally open", "FALSE", "TRUE"), "normally open"),
        (("flag", "TRUE", "FALSE"), "flag=true"),
        (("state", "closed", "open"), "state=Closed"),
        (("tila", "käytössä", "purettu"), "tila!=purettu"),
    ],
)
def test_rows_out_of_service_are_left_out(read, column, option):
    assert list(read("n", triangle(*column), status_column=option).edges()) == PATH
    assert read("n", triangle(*column), status_column="none").number_of_edges() == 3


@pytest.mark.parametrize(
    ("column", "advice"),
    [
        (("status", "1", "0"), "'status'"),
        (("status", "existing", "planned"), "'status'"),
        (("status", "A", "R"), "'status=VALUE,...'"),
        (("switch state", "closed", "open"), "'switch state=VALUE,...'"),
        (("under_construction", "f", "t"), "'under_construction'"),
        (("Switch", "closed", "open"), "'Switch=VALUE,...'"),
        (("connected", "TRUE", "FALSE"), "'connected'"),
        (("type", "existing", "planned"), "'type'"),
        (("comment", "", "Decommissioned in 2019"), "'comment!=Decommissioned in 2019'"),
        (("year retired", "", "2019"), "'year retired!=2019'"),
        (("in service", "x", ""), "'in service=x'"),
        (("remarks", "new in 2020", "out of service"), "'remarks!=out of service'"),
    ],
)
def test_a_status_in_doubt_is_a_warning(read, column, advice):
    with pytest.warns(polyrel.InputWarning, match=f"--status-column {advice}"):
        assert read("n", triangle(*column)).number_of_edges() == 3


@pytest.mark.parametrize(
    "column",
    [
        ("state", "NY", "IN"),
        ("status", "1", "1"),
        ("status", "up", "ok"),
        ("built", "1987", "2001"),
        ("in service", "2001-05-01", "1999-01-01"),
        ("service", "voice", "data"),
        ("circuit", "1", "2"),
        ("parallel", "1", "1"),
        ("cables", "copper", "fibre"),
    ],
)
def test_columns_that_change_nothing(read, column):
    assert read("n", triangle(*column)).number_of_edges() == 3


def test_the_status_of_a_graphs_edges(read):
    links = [{"source": 1, "target": 2, "in_service": each} for each in (True, False)]
    assert read("n", json.dumps({"links": links})).number_of_edges() == 1


def test_a_row_out_of_service_needs_no_probability_but_keeps_its_place(read, tmp_path):
    content = "from,to,active,up\na,b,no,n/a\na,b,yes,0.5"
    assert read("n", content, p_column="up")["a"]["b"][0]["p"] == "0.5"
    (tmp_path / "p").write_text("0.1 0.2")
    assert read("n", content, p_file=tmp_path / "p")["a"]["b"][0]["p"] == mpq(1, 5)


def test_a_node_goes_with_its_last_link_unless_it_has_a_demand(read, tmp_path):
    content = "from,to,active\na,b,yes\nb,c,no"
    with pytest.warns(polyrel.InputWarning, match=r"\['c'\] had only links that are out"):
        assert list(read("n", content)) == ["a", "b"]
    (tmp_path / "nodes").write_text("node,demand\nc,5")
    with pytest.warns(polyrel.InputWarning, match="'c' is in the smallest of 2 pieces"):
        assert "c" in read("n", content, node_table=tmp_path / "nodes")


@pytest.mark.parametrize(
    ("heading", "option"),
    [("parallel", None), ("No. of parallel circuits", None), ("circuits", "circuits"), ("n", 3)],
)
def test_parallel_circuits_are_links(read, heading, option):
    graph = read("n", f"from,to,{heading},p\na,b,2.0,0.9\nb,c,,0.5", count_column=option)
    assert polyrel.reliability(graph) == mpq(99, 200)


@pytest.mark.parametrize(
    "content",
    [
        triangle("circuits", 1, 2),
        triangle("parallel", 0, 1),
        triangle("num_parallel", 1, 0.33),
        "from,to,parallel\na,b,2\na,b,2\nb,c,1",
    ],
)
def test_a_count_in_doubt_is_a_warning(read, content):
    with pytest.warns(polyrel.InputWarning, match="--count-column"):
        assert read("n", content).number_of_edges() == 3
    assert read("n", content, count_column="none").number_of_edges() == 3


@pytest.mark.parametrize(
    ("column", "options", "message"),
    [
        (("s", "open", "closed"), {"status_column": "s"}, "line 2: .* 'open' means in service"),
        (("s", "open", "closed"), {"status_column": "s!=shut"}, "no row has 'shut'"),
        (("q (ppm)", 0.5, 0.2), {"q_column": "q"}, "has the scale 'ppm'"),
        (("active", "no", "no"), {}, "every link is out of service"),
        (("n", 1, 1.5), {"count_column": "n"}, "line 4: a count of links is a whole number"),
        (("parallel", 1, 10**9), {}, "2,000,000 edges"),
    ],
)
def test_errors(read, column, options, message):
    with pytest.raises(polyrel.InputError, match=message):
        read("n", triangle(*column), **options)


@pytest.mark.parametrize(
    ("heading", "options", "advice"),
    [
        ("Unavailability", {"p_column": 3}, "--q-column"),
        ("p (down)", {"p_column": 3}, "--q-column"),
        ("Ausfallwahrscheinlichkeit", {"p_column": 3}, "--q-column"),
        ("failure rate", {"p_column": 3}, "--rate-column"),
        ("probability", {}, "--q-column"),
        ("availability", {"q_column": 3}, "--p-column"),
    ],
)
def test_a_column_that_is_taken_the_wrong_way_round(read, heading, options, advice):
    with pytest.warns(polyrel.InputWarning, match=advice):
        read("n", triangle(heading, 0.01, 0.02), **options)


def test_each_column_is_suggested_with_the_option_that_fits(read, tmp_path):
    read("n", "from,to,no_failure,p_fail,fault rate\na,b,0.9,0.1,0.2", p_column="no_failure")
    assert (
        "--p-column can name 'no_failure'; --q-column can name 'p_fail'; "
        "--rate-column can name 'fault rate'"
    ) in " ".join(run("poly", tmp_path / "n").stderr.split())
