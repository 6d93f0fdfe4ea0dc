"""pandapower's JSON and workbooks, against the graph that pandapower itself makes."""

import json
import os
from collections import Counter
from importlib import import_module

import pytest
from gmpy2 import mpq

import polyrel

pytestmark = pytest.mark.filterwarnings("error::polyrel.InputWarning")


def saved(**changed):
    """As pandapower writes it. Each table is its headings, and then its rows."""
    tables = {
        "bus": [["name", "in_service"], ["A", True], ["B", True], ["C", True], ["D", False]],
        "line": [
            ["name", "from_bus", "to_bus", "length_km", "in_service"],
            *(["main", 1, 2, 0.5, True], ["tie", 2, 0, 2, True], [None, 0, 2, 1, False]),
            [None, 2, 3, 1, True],
        ],
        "trafo": [["hv_bus", "lv_bus"], [0, 1]],
        "switch": [["bus", "element", "et", "type", "closed"], [0, 1, "l", "LBS", False]],
        "ext_grid": [["bus", "in_service"], [0, True], [1, False]],
        "gen": [["bus", "p_mw"], [2, 0.0]],
        "load": [["bus", "p_mw", "scaling"], [2, 0.1, 1.0], [2, 0.4, 0.5]],
    }
    frames = {
        name: {"columns": columns, "index": list(range(len(rows))), "data": rows}
        for name, (columns, *rows) in (tables | changed).items()
    }
    wrapped = {
        name: {"_module": "no.such.module", "_class": "DataFrame", "_object": json.dumps(frame)}
        for name, frame in frames.items()
    }
    return json.dumps({"_class": "pandapowerNet", "_object": wrapped})


def test_a_small_network(read):
    graph = read("n", saved())
    assert list(graph.edges(data="id")) == [("0", "1", "trafo 0"), ("1", "2", "line 0")]
    assert [(n["label"], n["source"], n["demand"]) for n in graph.nodes.values()] == [
        ("A", True, 0),
        ("B", False, 0),
        ("C", False, mpq(3, 10)),
    ]
    assert graph.graph["switches"] == [
        {
            "id": "switch 0",
            "bus": "0",
            "element": "1",
            "link": "line 1",
            "type": "LBS",
            "closed": False,
        }
    ]


@pytest.mark.parametrize(
    "table",
    [
        "id,rate\nline 0,2/km/year\nLine_1,1/km/year\ntrafo 0,0.5/year\nline 2,9/year",
        "element,index,rate\nline,0,2/km/year\nline,1,1/km/year\ntrafo,0,0.5/year",
        "name,rate\nmain,2/km/year\ntie,1/km/year\ntrafo 0,0.5/year",
        "from,to,rate\nB,C,2/km/year\nA,C,1/km/year\nA,B,0.5/year",
    ],
)
def test_rates_beside_a_network_reach_its_open_links_too(read, tmp_path, table):
    (tmp_path / "rates").write_text(table)
    times = {"rate_column": "rate", "length_column": "length", "repair_time": "4h"}
    graph = read("n", saved(), link_table=tmp_path / "rates", **times)
    assert [mtbf for *_, mtbf in graph.edges(data="mtbf")] == [17520, 8760]
    assert [(u, v, own["mtbf"]) for u, v, own in graph.graph["open_links"]] == [("2", "0", 4380)]


def test_an_index_alone_could_be_a_line_or_a_transformer(read, tmp_path):
    (tmp_path / "rates").write_text("index,p\n0,0.5")
    with pytest.raises(polyrel.InputError, match="'0' could be 'line 0' or 'trafo 0'"):
        read("n", saved(), link_table=tmp_path / "rates")


def test_parallel_circuits_are_one_link_unless_asked(read):
    content = saved(trafo=[["hv_bus", "lv_bus", "parallel"], [0, 1, 2]])
    with pytest.warns(polyrel.InputWarning, match="--count-column 'parallel'"):
        assert read("n", content).number_of_edges("0", "1") == 1
    assert read("n", content, count_column="parallel").number_of_edges("0", "1") == 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            saved(trafo=[["hv_bus", "lv_bus"], [0, 7]]),
            "trafo 0: its lv_bus is '7', which is no bus",
        ),
        (saved(load=[["bus", "p_mw"], [2, "much"]]), "load 0: p_mw is a number"),
        (saved(switch=[["bus", "element", "et"], [0, 0, "x"]]), "switch 0: its et is 'x'"),
        (saved(gen=[["bus"], 7]), "the table gen is not as pandapower writes it"),
        ('{"_class": "pandapowerNet", "_object": []}', "with a table of buses"),
    ],
    ids=lambda value: value[:20],
)
def test_errors(read, content, message):
    with pytest.raises(polyrel.InputError, match=message):
        read("n", content)


@pytest.fixture
def pandapower():
    required = os.environ.get("POLYREL_REQUIRE_PANDAPOWER")
    load = import_module if required else pytest.importorskip
    return [load(f"pandapower{part}") for part in (".networks", ".topology", "")][-1]


def with_every_kind_switched(pandapower):
    net = pandapower.networks.example_multivoltage()
    pandapower.create_switch(net, net.trafo3w.lv_bus[0], 0, "t3", closed=False)
    for kind in "btl":
        net.switch.loc[net.switch.index[net.switch.et == kind][0], "closed"] = False
    net.bus.loc[net.line.to_bus[7], "in_service"] = False
    net.load.loc[0, "in_service"] = False
    pandapower.create_dcline(net, 3, 20, 1, 0, 0, 1, 1)
    return net


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["json", "xlsx"])
@pytest.mark.parametrize(
    "name",
    [
        *("case33bw", "create_cigre_network_mv", "create_cigre_network_lv"),
        *("simple_mv_open_ring_net", "example_multivoltage", "switched"),
    ],
)
def test_pandapowers_own_networks(pandapower, tmp_path, name, suffix):
    if name == "switched":
        net = with_every_kind_switched(pandapower)
    else:
        net = getattr(pandapower.networks, name)()
    file = str(tmp_path / f"net.{suffix}")
    (pandapower.to_json if suffix == "json" else pandapower.to_excel)(net, file)
    graph = polyrel.read_network(file, count_column="none" if any(net.line.parallel > 1) else None)

    def links(respect_switches):
        theirs = pandapower.topology.create_nxgraph(net, respect_switches=respect_switches)
        assert set(graph) == set(map(str, theirs))
        return Counter((frozenset(map(str, e)), f"{k} {n}") for *e, (k, n) in theirs.edges)

    closed = Counter((frozenset(ends), name) for *ends, name in graph.edges(data="id"))
    opened = Counter((frozenset(e), own["id"]) for *e, own in graph.graph.get("open_links", ()))
    assert (closed, closed + opened) == (links(True), links(False))
    loads = net.load[net.load.in_service]
    demands = (loads.p_mw * loads.scaling).groupby(loads.bus).sum()
    for bus, own in graph.nodes(data=True):
        assert float(own["demand"]) == pytest.approx(demands.get(int(bus), 0))
        assert own["source"] == (int(bus) in {*net.ext_grid.bus, *net.gen.bus})
        if isinstance(geo := net.bus.geo[int(bus)], str):
            assert [own["x"], own["y"]] == json.loads(geo)["coordinates"]
    for *_, own in graph.edges(data=True):
        if own["kind"] == "line":
            assert float(own["length"]) == pytest.approx(net.line.length_km[int(own["id"][5:])])
    assert [each["closed"] for each in graph.graph["switches"]] == list(net.switch.closed)
