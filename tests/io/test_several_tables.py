"""Networks that take more than one table: sheets of links, and tables of links and of nodes."""

import io

import openpyxl
import pytest
from gmpy2 import mpq

import polyrel
from tests.support import answer, run

pytestmark = pytest.mark.filterwarnings("error::polyrel.InputWarning")

LINES = [["From", "To"], [1, 2], [2, 3]]
CASE = """mpc.bus = [1 3 0; 2 1 5; 3 1 5];
mpc.branch = [
1 2 0 0 0 0 0 0 0 0 0;
1 2 0 0 0 0 0 0 0 0 1;
2 1 0 0 0 0 0 0 0 0 1;
2 3 0 0 0 0 0 0 0 0 1];"""


def book(**sheets):
    workbook, content = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    workbook.save(content)
    return content.getvalue()


@pytest.fixture
def beside(tmp_path):
    def write(content):
        (tmp_path / "table").write_text(content)
        return tmp_path / "table"

    return write


def test_several_sheets_are_one_network(read):
    content = book(Lines=LINES, Trafos=[["Name", "HV bus", "LV bus"], ["T1", 9, 1]])
    with pytest.raises(polyrel.InputError, match="--sheet 'Lines,Trafos' reads them as one"):
        read("n", content)
    with pytest.warns(polyrel.InputWarning, match="'Trafos' seems to hold more links"):
        read("n", content, sheet="lines")
    assert read("n", content, sheet="Lines, Trafos").number_of_edges() == 3


@pytest.mark.parametrize(
    "sheets",
    [
        {"Lines": LINES, "Transformers": [["HV", "LV"], [9, 1]]},
        {"Lines": LINES, "Kuppler": [["Knoten links", "Knoten rechts"], [3, 1]]},
        {"Lines": [["u", "v"], [*"ab"], [*"bc"]], "Radio": [["here", "there"], [*"ac"]]},
    ],
)
def test_a_sheet_that_may_hold_more_links_is_a_warning(read, sheets):
    with pytest.warns(polyrel.InputWarning, match="seems to hold more links.*--sheet"):
        read("n", book(**sheets))


def test_other_sheets_are_no_warning(read):
    buses = [["Bus", "Zone", "kV"], [1, 3, 20], [2, 1, 20], [3, 1, 20]]
    read("n", book(Lines=LINES, Buses=buses, Notes=[["Made", "in May"]]))
    read("n", book(Today=LINES, Later=[*LINES, [3, 1]]), sheet="Today")


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("branch,p\n4,0.4\n1,0.1\n3,0.3\n2,0.2", ["0.2", "0.3", "0.4"]),
        ("fbus;tbus;availability\n3;2;0,4\n1;2;0,2", ["0.2", "0.2", "0.4"]),
        ("from to p\n1 2 0.2\n1 2 0.3\n2 3 0.4", ["0.2", "0.3", "0.4"]),
        ("from,to,p\n1,2,0.1\n1,2,0.2\n1,2,0.3\n2,3,0.4", ["0.2", "0.3", "0.4"]),
        ("No,branch,p\n1,4,0.4\n2,3,0.3\n3,2.0,0.2", ["0.2", "0.3", "0.4"]),
        ("from,to,p\n-,-,%\n1.0,2.0,20", ["20%", "20%", None]),
        ("Rates\nid,from,to,p\n3,1,2,0.3\n2,1,2,0.2", ["0.2", "0.3", None]),
    ],
)
def test_a_table_of_links_by_ids_or_ends(read, beside, table, expected):
    graph = read("n", CASE, link_table=beside(table))
    assert [p for *_, p in graph.edges(data="p")] == expected


def test_a_table_of_links_gives_any_column(tmp_path, beside):
    (tmp_path / "n").write_text(CASE)
    table = beside("id,faults per year,repair,active,parallel\n2,,,no,\n3,1,2190,yes,2\n4,0,1,yes,")
    flags = ["--link-table", table, "--rate-column", 2, "--mttr-column", "repair"]
    assert answer("eval", tmp_path / "n", *flags)["reliability"] == "24/25"
    (result,) = polyrel.batch([tmp_path / "n"], link_table=table, count_column="none")
    assert result["edges"] == 2


def test_a_table_of_links_for_named_nodes_and_for_arcs(read, beside):
    gml = 'graph [ node [ id 0 label "a" ] node [ id 1 label "b" ] edge [ source 0 target 1 ] ]'
    for ends in ("b,a", "0,1"):
        assert read("n", gml, link_table=beside(f"u,v,p\n{ends},0.5"))["a"]["b"][0]["p"] == "0.5"
    arcs = read("n", "a -> b\nb -> a", link_table=beside("u,v,p\nb,a,0.5"))
    assert list(arcs.edges(data="p")) == [("a", "b", None), ("b", "a", "0.5")]


def test_the_heading_says_whether_a_word_is_an_id_or_a_name(read, beside):
    network = "id,name,u,v\n1,2,a,b\n2,1,b,c"
    for heading, expected in (("id", ["0.5", None]), ("name", [None, "0.5"])):
        graph = read("n", network, link_table=beside(f"{heading},p\n1,0.5"))
        assert [p for *_, p in graph.edges(data="p")] == expected


def test_a_bad_cell_in_a_table_of_links_names_its_line(read, beside):
    with pytest.raises(polyrel.InputError, match=r"line 6: with line 2 of .*table: 'up': "):
        read("n", CASE, link_table=beside("id,up\n4,7"), p_column="up")


def test_a_table_of_links_may_be_a_sheet(read):
    content = book(Lines=LINES, Rates=[["From", "To", "p"], [2, 1, 0.5], [3, 2, 0.5]])
    assert polyrel.reliability(read("n", content, link_table="Rates")) == mpq(1, 4)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("id,p\n0,0.5", "table: line 2: no link has the id or name '0'; one is '2'"),
        ("id,p\n2,0.5\n2,0.6", "line 3: '2' has a second row"),
        ("from,to,p\n1,3,0.5", "line 2: '1' and '3': no link has these ends"),
        ("from,to,p\n2,3,0.5\n3,2,0.6", "line 3: .* 2 rows for 1 link"),
        ("x,p\n1,0.5", "needs a header with id"),
        ("from,to\n1,2", "no column to add"),
    ],
)
def test_errors_in_a_table_of_links(read, beside, table, message):
    with pytest.raises(polyrel.InputError, match=message):
        read("n", CASE, link_table=beside(table))


@pytest.mark.parametrize(
    ("headings", "options"),
    [
        ("Load (MW),Number of customers", {}),
        ("peak_load_kW,No. of consumers", {}),
        ("Pd,n_customers", {}),
        ("winter,homes", {"demand_column": "winter", "customers_column": 3}),
    ],
)
def test_the_columns_of_demand_and_customers(read, beside, headings, options):
    table = beside(f"Bus,{headings},Load (Mvar)\nb,0.5,40,7")
    node = read("n", "a b", node_table=table, **options).nodes["b"]
    assert (node["demand"], node["customers"]) == (mpq(1, 2), 40)


def test_two_columns_of_load_need_a_choice(read, beside):
    with pytest.raises(polyrel.InputError, match="choose with --demand-column"):
        read("n", "a b", node_table=beside("bus,peak load,average load\nb,2,1"))


def test_an_attribute_can_be_named_as_the_demand(read):
    graph = read("n", "graph { a [people=7]; a -- b }", demand_column="people")
    assert graph.nodes["a"]["demand"] == 7


def test_a_node_out_of_service_is_a_warning(read, beside):
    with pytest.warns(polyrel.InputWarning, match="marks the node 'b' as out of service"):
        read("n", "a b", node_table=beside("bus,load,in_service\na,1,true\nb,2,false"))


def test_mean_times_of_nodes_are_read_or_warned_about(read, beside):
    links, table = "u,v,MTBF,MTTR\na,b,1,1", beside("node,demand,MTBF,MTTR\nb,1,2,3")
    graph = read("n", links, node_table=table, mtbf_column="MTBF (d)", mttr_column="MTTR (h)")
    assert graph.nodes["b"]["mtbf"] == 48
    with pytest.warns(polyrel.InputWarning, match="the nodes' column 'MTBF' is not read"):
        read("n", links, node_table=table)


def test_a_unit_that_is_assumed_for_groups_is_a_warning(tmp_path, beside):
    (tmp_path / "n").write_text("u,v,duct\na,b,x")
    groups = ["--group-column", "duct", "--group-table", beside("duct,MTBF (y),MTTR\nx,2,12")]
    said = " ".join(run("eval", tmp_path / "n", "-p", 1, *groups).stderr.split())
    assert "'MTTR' names no unit, so hours is assumed" in said
