"""What each format says beside its nodes and links, and the formats that are refused by name."""

import json

import pytest

import polyrel

pytestmark = pytest.mark.filterwarnings("error::polyrel.InputWarning")


def yed_graphml(*heads):
    edges = "".join(
        f'<edge source="a" target="b"><data key="d">'
        f'<y:Arrows source="{s}" target="{t}"/></data></edge>'
        for s, t in heads
    )
    nodes = '<node id="a"/><node id="b"/>'
    return f'<graphml><key id="d"/><graph edgedefault="directed">{nodes}{edges}</graph></graphml>'


def yed_gml(*heads):
    edges = "".join(
        f'edge [ source "a" target "b" graphics [ sourceArrow "{s}" targetArrow "{t}" ] ]'
        for s, t in heads
    )
    return f'Creator "yFiles"\ngraph [ directed 1 node [ id "a" ] node [ id "b" ] {edges} ]'


@pytest.mark.parametrize("drawing", [yed_graphml, yed_gml])
def test_yeds_arrowheads(read, drawing):
    plain, both, forward, back = ("none",) * 2, ("delta",) * 2, ("none", "delta"), ("delta", "none")
    assert not read("n", drawing(plain, both)).is_directed()
    assert read("n", drawing(plain), directed=True).is_directed()
    assert list(read("n", drawing(forward, back)).edges()) == [("a", "b"), ("b", "a")]
    with pytest.warns(polyrel.InputWarning, match="1 of its 2 lines .* --undirected"):
        read("n", drawing(plain, forward))


def geojson(*points):
    line = {"properties": {"from": 1, "to": 2}, "geometry": {"type": "LineString"}}
    place = {"geometry": {"type": "Point", "coordinates": [0, 0]}}
    return json.dumps(
        {"type": "FeatureCollection", "features": [line, *(p | place for p in points)]}
    )


def test_a_point_is_named_by_what_fits_best(read):
    points = [{"id": n, "properties": {"bus": n + 1, "Load (MW)": n + 5}} for n in (0, 1)]
    assert list(read("n", geojson(*points)).nodes(data="demand")) == [("1", 5), ("2", 6)]


def test_a_point_that_is_no_node_loses_its_probability_with_a_warning(read):
    with pytest.warns(polyrel.InputWarning, match="1 point with 'availability' left out"):
        read("n", geojson({"properties": {"name": "depot", "availability": 0.5}}))


@pytest.mark.parametrize(
    "header",
    [
        "<ORIGINAL HEADER>~ Tail Head Capacity (veh/h) Length (km)\n~ init_node term_node c length",
        "~ init_node term_node capacity (veh/h) length [km] ;",
    ],
)
def test_tntps_unit_of_length(read, header):
    times = {"length_column": "length", "failure_rate": "1/m/h", "repair_time": 1}
    graph = read("n", f"<NUMBER OF LINKS> 1\n{header}\n1 2 9 0.001 ;", **times)
    assert graph["1"]["2"][0]["mtbf"] == 1


def test_ends_are_all_names_or_all_positions(read):
    def ends(*links):
        nodes = [{"name": name} for name in (1, 2, 3)]
        return list(read("n", json.dumps({"nodes": nodes, "links": links})).edges())

    assert ends([0, 1], [1, 2]) == ends([1, 2], [2, 3]) == [(1, 2), (2, 3)]


@pytest.mark.parametrize(
    ("content", "nodes"),
    [
        ("Hub: Data centre, Lab\nLab: Room 1", {"Hub", "Data centre", "Lab", "Room 1"}),
        ("New York: Boston\nBoston: New York", {"New York", "Boston"}),
        ("St John's -> Le Havre, Cork\nCork -> Le Havre", {"St John's", "Le Havre", "Cork"}),
        ("a: b c, d\nb: c\nc: d", {*"abcd"}),
        ("a: b c\nb: c", {*"abc"}),
    ],
)
def test_names_with_spaces_in_adjacency_lists(read, content, nodes):
    assert set(read("n", content)) == nodes


@pytest.mark.parametrize("settings", ["name: a ring\nsource: 1", "p = 0.9\nseed=3", "s: 1\nt: 3"])
def test_settings_above_an_edge_list(read, settings):
    with pytest.raises(polyrel.InputError, match=r"a setting.*--skip-lines 2"):
        read("n", f"{settings}\n1 2\n2 3\n3 1")


def test_settings_that_could_be_edges(read):
    with pytest.warns(polyrel.InputWarning, match="settings, give --skip-lines 2"):
        read("n", "source 1\ntarget 3\n1 2\n2 3\n3 1")


def test_numbers_that_differ_in_where_they_part_are_not_alike(read):
    read("n", "0_11 1_1\n1_1 1_11\n1_11 11_1\n11_1 11")
    with pytest.warns(polyrel.InputWarning, match="names are alike"):
        read("n", 'a_1_2 "A 1 2"')


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("// feeder\nSet DefaultBaseFrequency=50\nnew line.a bus1=1 bus2=2", "OpenDSS"),
        ("Redirect lines.dss\nSolve", "OpenDSS"),
        ("@!IC,SBASE,REV\n0, 1000.0, 35, 0, 1, 60.00\n\n\n1,'A'", "PSS/E"),
        ("0 100.0\ntitle\n\n1 'A' 138\n0 / End of Bus data", "PSS/E"),
        ("[TITLE]\n[OUTFALLS]\no 1\n[WEIRS]\nw a o", "SWMM"),
        ("08/19/93 ARCHIVE\nBUS DATA FOLLOWS 14 ITEMS", "Common Data Format"),
        ('{"baseMVA": 100, "bus": {}, "branch": {}}', "PowerModels"),
        ('{"_class": "pandapipesNet", "_object": {}}', "pandapipes"),
        ('{"data": [], "elements": {"nodes": [], "edges": []}}', "Cytoscape"),
        ('{"type": "Topology", "arcs": []}', "TopoJSON"),
        ('{"graph": {"nodes": {}, "edges": []}}', "JSON Graph Format"),
    ],
)
def test_other_tools_files_are_refused_by_name(read, content, name):
    with pytest.raises(polyrel.InputError, match=f"{name}.*which polyrel does not read; "):
        read("n", content)


@pytest.mark.parametrize(
    "header",
    [
        "p edge 9 2000001",
        "%%MatrixMarket matrix coordinate pattern general\n9 9 2000001",
        "SECTION Graph\nNodes 9\nEdges 2000001",
        "<NUMBER OF LINKS> 2000001",
        "# Nodes: 9 Edges: 5000000",
    ],
)
def test_too_many_edges_are_refused_before_any_is_read(read, header):
    with pytest.raises(polyrel.TooLargeError, match="2,000,000 edges"):
        read("n", f"{header}\nthis is no edge")


def test_lists_of_neighbours_keep_to_the_memory_limit(read, monkeypatch):
    size = 300  # a complete graph, whose text is small
    lines = (" ".join(str(v) for v in range(1, size + 1) if v != u) for u in range(1, size + 1))
    monkeypatch.setenv("POLYREL_MEMORY_LIMIT", "50MB")
    with pytest.raises(polyrel.TooLargeError, match="its graph"):
        read("n", "\n".join([f"{size} {size * (size - 1) // 2}", *lines]))
