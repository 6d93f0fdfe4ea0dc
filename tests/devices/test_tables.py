"""Tables of devices, and the segments that they make."""

import csv
import io

import networkx as nx
import pytest

import polyrel
from tests.io.test_grid_and_water_files import wntr_file

LINKS = "id,from,to,switching (min)\nL1,s,a,30\nL2,a,b,90\nL3,a,b,\nL4,b,c,1h\n"


def read(table):
    return polyrel.read_devices(io.StringIO(table), polyrel.read_network(io.StringIO(LINKS)))


@pytest.mark.parametrize(
    ("table", "kinds"),
    [
        ("link,node,kind\nL1,s,Recloser\nL3,b,disconnector", "breaker switch"),
        ("Feeder 7\nDevice;Line;Bus;Type\nF1;L1;s;fuse\nX;L3;b;normally open", "breaker tie"),
        (",link,node\n0,L1,s\n1,L3,b", "switch switch"),
        ("link,node,kind,closed\nL1,s,CB,True\nL3,b,CB,False", "breaker tie"),
        ("link,node,kind,normally open\nL1,s,switch,\nL3,b,switch,yes", "switch tie"),
        ("pipe,junction,status\nL1,s,open\nL3,b,closed", "switch tie"),
        ("link,node,kind\nL1,s,normally open valve\nL3,b,N.O.", "switch tie"),
        ("from,to,link,at,kind\na,s,,s,fuse\na,b,L3,b,valve", "breaker switch"),
    ],
)
def test_the_usual_words(table, kinds):
    first, second = kinds.split()
    assert read(table) == [(("s", "a", 0), "s", first), (("a", "b", 1), "b", second)]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("L9,a,fuse", "no link has the id or name 'L9'"),
        (",a,fuse", "the device names no link"),
        ("L1,b,fuse", "'b' is no end of the link s -- a"),
        ("L1,z,fuse", "the network has no node 'z'"),
        ("L1,,fuse", "the device has no node"),
        ("L1,s,relay", "'relay' is no kind of device"),
        ("L1,s,no", "'no' is no kind of device"),
        ("L1,s,", "'' is no kind of device"),
        ("L1,s,switch,jammed", "'jammed' in 'status' is neither open nor closed"),
    ],
)
def test_a_bad_row_is_refused_with_its_line(row, message):
    with pytest.raises(polyrel.InputError, match=f"line 3: {message}"):
        read(f"link,node,kind,status\nL4,,tie\n{row}\n")


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("link,node,kind\n", "lists no device"),
        ("L1,s,fuse\n", "needs a header"),
        ("link,node,bus,kind\nL1,s,s,fuse", "could each be the node"),
        ("from,to,node,kind\na,b,a,fuse", "line 2: .* any of 2 parallel edges"),
    ],
)
def test_a_bad_table_is_refused(table, message):
    with pytest.raises(polyrel.InputError, match=message):
        read(table)


def test_a_column_that_may_hold_the_kinds_is_not_passed_over():
    with pytest.warns(polyrel.InputWarning, match="taken for a switch; if 'Art' holds"):
        read("link,node,Art\nL1,s,Sicherung")


def test_switching_times_are_read_in_hours():
    graph = polyrel.read_network(io.StringIO(LINKS), switching_column="switching")
    assert [time for *_, time in graph.edges(data="switching_time")] == [0.5, 1.5, None, 1]


@pytest.mark.parametrize(
    ("devices", "message"),
    [
        ("devices.csv", "read_devices reads a file"),
        ([((0, 1), 0)], r"expected \(edge, node, kind\)"),
        ([((0, 2), 0, "fuse")], "no edge"),
        ([((0, 1), 2, "fuse")], "node 2 is no end of that edge"),
        ([((0, 1), 0, None)], "no kind of device"),
    ],
)
def test_bad_devices_in_python(devices, message):
    with pytest.raises(polyrel.InputError, match=message):
        polyrel.segments(nx.path_graph(3), devices)


@pytest.mark.parametrize(("layer", "name"), [("random", "random"), ("stategic_1", "strategic")])
def test_the_segments_of_net3_are_wntrs(shared, layer, name):
    folder, graph = shared / "networks/valves", polyrel.read_network(wntr_file("Net3"))
    expected = {}
    for kind in ("node", "link"):
        _, *rows = csv.reader((folder / f"{kind}_segments_{name}.csv").read_text().splitlines())
        for member, segment in rows:
            expected.setdefault(segment, set()).add((kind, member))

    def named(member):
        return ("node", member) if member in graph else ("link", graph.edges[member]["id"])

    valves = polyrel.read_devices(folder / f"valve_layer_{layer}.csv", graph)
    found = [frozenset(map(named, segment)) for segment in polyrel.segments(graph, valves)]
    assert len(found) == len(expected) > 20
    assert set(found) == set(map(frozenset, expected.values()))
