"""The one reader of tables, on the shapes that each kind of table comes in."""

import io
import json

import pandas as pd
import pytest
from gmpy2 import mpq

import polyrel
from polyrel import InputError, InputWarning
from polyrel._problem.coordinates import Atlas
from tests.support import ROOT, run

pytestmark = pytest.mark.filterwarnings("error::polyrel.InputWarning")

LINKS = "id,from,to,type,km\nL1,s,a,Line,2\nL2,a,b,transformer,\nL3,b,c,line,4"
NUMBERED = ROOT / "tests/inputs/tables/pp_numbered.json"  # bus i is named i + 1; loads in MW


def read(links=LINKS, **options):
    tables = {
        k: io.StringIO(x) if k.endswith("table") and isinstance(x, str) else x
        for k, x in options.items()
    }
    return polyrel.read_network(io.StringIO(links) if isinstance(links, str) else links, **tables)


def values(graph, name):
    return {node: own for node, own in graph.nodes(data=name) if own is not None}


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("bus,load\na,1\nb,2\na,2", {}),
        ("Loads in 2024\nname,bus,load\nX,a,3\nY,b,2\nZ,c,n/a\nTotal,,5", {}),
        ("bus,load\na,3\nb,2\n,5", {}),
        ("bus;load\n;(kW)\na;3,0\nb;2\nSumme;5", {}),
        ("bus,load (MW)\na,3\nb,2000 kW", {}),
        ("bus,load,unit\na,3,kW\nb,0.002,MW", {}),
        (",p_mw\na,3\nb,2", {}),
        ('{"a": {"demand": 3}, "b": {"demand": 2}}', {}),
        ("where,P\na,3\nb,2", {"columns": {"nodes.node": "where", "nodes.demand": "P"}}),
        ("foo,bar\na,3\nb,2", {"columns": {"nodes.node": 1, "nodes.demand": 2}}),
        ("bus,load,on\na,3,1\nb,2,1\nb,7,0", {"columns": {"nodes.status": "on"}}),
        ("bus,demand,peak\na,9,3\nb,9,2\nc,9,", {"demand_column": "peak"}),
        ("bus,p,load\na,0.1,3\nb,0.2,2", {"columns": {"nodes.p": "none"}}),
    ],
)
def test_tables_of_loads(table, options):
    graph = read(node_table=table, **options)
    assert (values(graph, "demand"), values(graph, "p")) == ({"a": 3, "b": 2}, {})


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("bus,P\na,0.5", "'P' could be a probability or active power, and is taken for the prob"),
        ("bus,P,Q\na,0.5,0.1", "is taken for power"),
        ("bus,demand,load\na,1,2", "'demand' and 'load' could each be the demand"),
        ("node,bus,load\na,b,1", "'node' and 'bus' could each be the node"),
        ("bus,year,load\na,2023,1\na,2024,2", "added up, though 'year' may tell them apart"),
        ("bus,load\na,1\na,1", "line 3: 'a' has a second row, the same"),
        ("bus,load,scaling\na,1,0.5", "'scaling' is not read"),
        ("bus,load,generator\na,1,yes", "'generator' is not read, but may say sources"),
        ("bus,role\ns,source\na,substation", "'substation'.* neither a source nor a consumer"),
        ("bus,load,geometry\na,1,POINT (1 2)", "where the nodes are"),
        ("bus,lat,lon\na,north,2", "line 2: 'north' in 'lat' is no latitude"),
    ],
)
def test_doubts_about_a_table_of_nodes(table, message):
    with pytest.warns(InputWarning, match=message):
        read(node_table=table)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"node_table": "bus,p\na,0.5\na,0.6"}, "line 3: 'a' has a second row, with another 'p'"),
        ({"node_table": "bus,load\na,3 kW\nb,2 kVA"}, "cannot be added"),
        ({"node_table": "id,bus,load\na,a,1\nb,bb,1"}, "line 3: the network has no node 'bb'"),
        ({"node_table": "where,load\na,1"}, r"\['where', 'load'\].*--column nodes.node=HEADING"),
        ({"node_table": "bus,p\na,1", "columns": {"nodes.demand": "x"}}, "no column 'x'"),
        ({"columns": {"node.p": "x"}}, "the tables are links, link_table, nodes"),
        ({"columns": {"nodes.load": "x"}}, "the roles of nodes are node, "),
        ({"columns": {"links.p": "km"}, "p_column": "id"}, "choose one of --p-column and"),
        ({"link_table": "type,p\nline,1\nLines,0"}, "line 3: 'Lines' has a second row"),
        ({"link_table": "class,p\npole,1"}, "no column of the links has the types in 'class'"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        read(**options)


def test_roles_as_words_or_codes():
    graph = read(node_table="id,Node type\ns,Slack bus\na,junction\nb,Loads")
    assert values(graph, "source") == {"s": True}
    assert values(graph, "demand") == {"s": 0, "a": 0, "b": 1}
    graph = read(node_table="bus,type\ns,3\na,1", columns={"nodes.source": "type=3"})
    assert values(graph, "source") == {"s": True, "a": False}


def test_demands_keep_the_networks_unit():
    assert read(NUMBERED, node_table="name,P (kW)\n2,500").nodes["1"]["demand"] == mpq(1, 2)
    water = read(ROOT / "tests/inputs/tables/water.inp", node_table="node,demand (m³/h)\nJ1,36")
    assert (water.nodes["J1"]["demand"], water.graph["demand_unit"]) == (10, "LPS")
    with pytest.warns(InputWarning, match="replaces every demand, so their unit is kW and not MW"):
        read(NUMBERED, node_table="name,load_kw\n2,1\n3,1\n4,1")


def test_a_number_that_is_one_nodes_id_and_anothers_label():
    for table, node in (("bus name,customers\n2,7", "1"), ("index,customers\n2,7", "2")):
        assert values(read(NUMBERED, node_table=table), "customers") == {node: 7}
    table = "bus,customers\n2,7"
    with pytest.warns(InputWarning, match="'2' in 'bus' could be.*--column nodes.label=bus"):
        read(NUMBERED, node_table=table)
    assert values(
        read(NUMBERED, node_table=table, columns={"nodes.label": "bus"}), "customers"
    ) == {"1": 7}


@pytest.mark.parametrize(
    ("table", "km"),
    [
        ("bus,Latitude,Long\ns,1° N,0\na,1°30'S,0", "277.987"),
        ("bus,x (m),y (m)\ns,0,0\na,3000,4000", "5"),
        ("bus,easting_ft,northing_ft\ns,0,0\na,0,10000", "3.048"),
    ],
)
def test_coordinates_give_km(table, km):
    graph = read("s a", node_table=table, failure_rate="1/km/year", repair_time=1)
    assert Atlas.of(graph).distance("s", "a") == 8760 / graph["s"]["a"][0]["mtbf"] == mpq(km)


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("type,failure rate,repair\nline,0.5/km/year,6\ntransformer,2/year,6\ncable,1/year,9", {}),
        (
            "Equipment,λ,unit,MTTR\nLines,0.5,1/km/a,6\nTransformers,2,1/a,6",
            {"columns": {"link_table.type": 1}},
        ),
        ("type,failures per year,basis,repair (h)\nline,0.5,km,6\ntransformer,2,each,6", {}),
        ("kind,rate per km,rate per piece,repair\nline,0.5,-,6\ntransformer,n/a,2,6", {}),
        ("element,rate (1/km/a),mttr\nline,0.5,6\ntransformer,2 per piece,6", {}),
        ("id,failure rate\nL2,2", {"failure_rate": "0.5/km/year", "repair_time": 6}),
        (
            "id,f\nL2,2/year",
            {"failure_rate": 0.5, "length_column": "km", "rate_column": "f", "repair_time": 6},
        ),
    ],
)
def test_rates_by_length_and_by_the_piece(table, options):
    links = read(link_table=table, **options).edges(data=True)
    assert [(8760 / own["mtbf"], own["mttr"]) for *_, own in links] == [(1, 6), (2, 6), (2, 6)]


def test_a_catalogue_by_two_columns_gives_way_to_a_links_own_cell():
    links = "from,to,material,size,p\ns,a,iron,150,\na,b,iron,200.0,\nb,c,iron,150,0.3"
    graph = read(links, link_table="material,size,p\niron,150,0.1\niron,200,0.2")
    assert [p for *_, p in graph.edges(data="p")] == ["0.1", "0.2", "0.3"]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("cond", "101"),
        ("zu", "yny"),
        ("Lage", ["on", "off", "on"]),
        ("Fuse", "AB "),
        ("checked", "x x"),
    ],
)
def test_an_unused_column_that_could_matter(heading, cells):
    links = f"from,to,{heading}\n" + "".join(f"s,{n},{cell}\n" for n, cell in enumerate(cells))
    with pytest.warns(InputWarning, match=f"'{heading}' is not read"):
        read(links)
    assert read(links, columns={"links.unused": [heading]}).number_of_edges() == 3


def test_an_unknown_unit_and_a_row_of_totals():
    links = "from,to,MTTR_timmar\ns,a,2\nTotal,,2"
    with pytest.warns(InputWarning, match="if 'timmar' in 'MTTR_timmar' is a unit"):
        assert read(links, mttr_column=3, failure_rate=1).number_of_edges() == 1


@pytest.mark.parametrize(
    ("table", "columns"),
    [
        ("bus1,bus2,breaker,open\na,s,1,0\nc,b,0,1", None),
        ("from,to,fuse side,tie\ns,a,to,\nc,b,none,x", None),
        (
            "wo,an,typ,z\nL1,a,CB,1\nL3,c,LBS,0",
            {"link": "wo", "node": "an", "breaker": "typ=CB", "tie": "z=0"},
        ),
    ],
)
def test_switchgear(table, columns):
    columns = columns and {f"devices.{role}": heading for role, heading in columns.items()}
    found = polyrel.read_devices(io.StringIO(table), read(), columns=columns)
    assert found == [(("s", "a", 0), "a", "breaker"), (("b", "c", 0), "c", "tie")]


@pytest.mark.parametrize(
    ("table", "cost"),
    [
        ('cost\n"€1,200.50"', "1200.5"),
        ("cost (k€)\n1.5 M€", 1500),
        ("price,currency\n7,USD", 7),
        ("cost per mile,length\n2,1.609344", 2),
        ("cost,length (m)\n$3/km,500", "1.5"),
    ],
)
def test_costs(table, cost):
    header, row = table.split("\n")
    graph = read(failure_rate="1/km/year", repair_time=1, link_table="id,p\nL2,1")
    ((*_, own),) = polyrel.read_candidates(io.StringIO(f"from,to,{header}\ns,c,{row}"), graph)
    assert own["cost"] == mpq(cost)


def test_any_table_may_be_a_data_frame():
    texts = {
        "link_table": "type,rate,repair\nline,0.5/km/year,6\ntransformer,2/year,6",
        "node_table": "bus,source,load\ns,True,\na,False,0.1\na,False,2",
    }
    frames = {name: pd.read_csv(io.StringIO(text)) for name, text in texts.items()}
    frames["link_table"] = frames["link_table"].set_index("type")
    graph, same = read(pd.read_csv(io.StringIO(LINKS)), **frames), read(**texts)
    assert list(graph.edges(data=True)) == list(same.edges(data=True))
    assert values(graph, "demand") == values(same, "demand") == {"a": mpq(21, 10)}
    devices = pd.DataFrame({"link": ["L1"], "node": ["s"], "kind": ["fuse"]})
    assert polyrel.read_devices(devices, graph) == [(("s", "a", 0), "s", "breaker")]
    new = pd.DataFrame({"from": ["s"], "to": ["c"], "cost": [2.0], "p": [0.9]}).astype(
        {"p": "float32"}
    )
    assert polyrel.read_candidates(new, graph) == [("s", "c", {"cost": 2, "p": "0.9"})]
    by_index = read(link_table=pd.DataFrame({"p": [0.5, 0.25]}, index=["L3", "L1"]))
    assert [p for *_, p in by_index.edges(data="p")] == ["0.25", None, "0.5"]
    with pytest.raises(InputError, match="the data frame: row 1: the network has no node 'z'"):
        read(node_table=pd.DataFrame({"bus": ["a", "z"], "load": [1, 2]}))
    with pytest.raises(InputError, match="no two of the columns"):
        read(pd.DataFrame({"here": ["a"], "there": ["b"]}))


def test_the_shared_tables_give_no_warning(shared):
    for links in (shared / "networks/feeders").glob("*_links.csv"):
        nodes, devices = (str(links).replace("_links", each) for each in ("_nodes", "_devices"))
        result = run("inspect", links, "--node-table", nodes, "--devices", devices, "--json")
        assert "column" not in "".join(result.stderr.partition("Warning")[1:])
        assert json.loads(result.stdout)["totals"]["sources"] > 0
    for arcs in (shared / "networks/arcs").glob("*.csv"):
        polyrel.read_network(arcs, directed=True)
