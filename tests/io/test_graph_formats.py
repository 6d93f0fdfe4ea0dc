"""The formats of graph collections and tools, however they are encoded, spaced or damaged."""

import bz2
import contextlib
import io
import json
import lzma
import pickle
import re
import tarfile
import warnings
import zipfile

import networkx as nx
import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel
from tests.io.test_grid_and_water_files import CASE, WATER
from tests.support import ROOT, answer, run

pytestmark = pytest.mark.filterwarnings("error::polyrel.InputWarning")

INPUTS = ROOT / "tests/inputs"
GEXF = """<gexf xmlns:viz="http://gexf.net/1.3/viz"><graph>
<attributes class="edge"><attribute id="0" title="p" type="double"><default>0.9</default>
</attribute></attributes>
<nodes><node id="0" label="a"><viz:position x="1" y="2"/></node><node id="1" label="b"/></nodes>
<edges><edge source="0" target="1"/>
<edge source="0" target="1"><attvalues><attvalue for="0" value="0.5"/></attvalues></edge></edges>
</graph></gexf>"""
SAMPLES = {
    **{
        format: (INPUTS / name).read_text()
        for format, name in {
            "dimacs": "dimacs.col",
            "dimacs relnet": "relnet.txt",
            "steinlib": "steiner.stp",
            "tntp": "roads.tntp",
            "mtx": "market.mtx",
            "tgf": "yed_labels.tgf",
            "adjlist": "adjacency_colon.txt",
            "metis": "adjacency_ladder.dat",
            "geojson": "lines.geojson",
            "json": "keyed_edges.json",
            "edgelist snap": "snap_directed.txt",
            "edgelist of R": "r_write_table.txt",
        }.items()
    },
    "matpower": CASE,
    "epanet": WATER.replace('"b 2"', "Köln"),
    "gexf": GEXF,
    "dimacs flow": "p max 3 2\nn 1 s\nn 3 t\na 1 2 5\na 2 3 5\n",
    "mtx array": "%%MatrixMarket matrix array real symmetric\n2 2\n0\n1.5\n0\n",
    "pajek": '*Vertices 3\n1 "Köln" 0.1 0.2\n2 b\n3 c\n*Edges\n1 2 3\n*Edgeslist\n3 1 2\n',
    "metis weighted": "3 2 011\n4 2 7\n4 1 7 3 7\n4 2 7\n",
}


def links(graph):
    ends = (map(str, edge) for edge in graph.edges())
    return sorted(map(list if graph.is_directed() else sorted, ends))


def described(graph):
    return graph.is_directed(), list(graph), list(graph.edges(data="p")), graph.graph


@pytest.mark.parametrize("write", [nx.write_pajek, nx.write_gexf, nx.write_adjlist])
@pytest.mark.parametrize("seed", range(4))
def test_what_networkx_writes(tmp_path, write, seed):
    graph = nx.MultiGraph(nx.gnm_random_graph(8, 9, seed))
    graph.add_edges_from([(0, 1), (0, 1), (2, 2)])
    write(graph, tmp_path / "network")
    found = polyrel.read_network(tmp_path / "network")
    assert (sorted(found), links(found)) == (sorted(map(str, graph)), links(graph))


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("dense", [False, True])
def test_what_scipy_writes(tmp_path, symmetry, dense):
    scipy_io = pytest.importorskip("scipy.io")
    graph = nx.gnm_random_graph(7, 10, seed=1)
    matrix = nx.to_scipy_sparse_array(graph, dtype=float) / 2
    scipy_io.mmwrite(tmp_path / "n.mtx", matrix.toarray() if dense else matrix, symmetry=symmetry)
    found = polyrel.read_network(tmp_path / "n.mtx", matrix_values="probabilities")
    assert links(found) == links(nx.relabel_nodes(graph, lambda node: node + 1))
    assert polyrel.reliability(found) == polyrel.reliability(graph, p="1/2")


@pytest.mark.parametrize(
    ("content", "directed"),
    [
        ("c PACE\np tw 3 2\n1 2\n2 3", False),
        ("p col 3 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2", False),
        ("p sp 3 2\na 1 2 7\na 2 3 7", True),
        (SAMPLES["dimacs flow"], True),
        ("33D32945 STP File\nSection Graph\nNodes 3\nArcs 2\nA 1 2 1\nA 2 3 1\nEnd\nEOF", True),
        ("%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 .5\n2 3 -1\n3 1 0", True),
        ("%MatrixMarket matrix coordinate pattern symmetric\n%\n3 3 2\n2 1\n3 2", False),
        ("*Network x\n*vertices 3\n*arcs\n*edges\n1 2 1 c Red\n2 3", False),
        ("*Vertices 3\n*Arcslist\n1 2\n2 3\n*Partition x\n*Vertices 3\n1\n1\n2", True),
        ("*Vertices 3\n*Matrix\n0 1 0\n1 0 1\n0 1 0", False),
        ('{"links": {"x": {"bus0": 1, "bus1": 2}, "y": {"bus0": 2, "bus1": 3}}}', False),
        ('{"nodes": {"1": {}, "2": {}, "3": {}}, "edges": [[1, 2], [2, 3]]}', False),
    ],
)
def test_one_path_in_many_formats(read, content, directed):
    graph = read("network", content)
    assert (graph.is_directed(), links(graph)) == (directed, [["1", "2"], ["2", "3"]])


def test_a_name_decides_where_the_content_does_not(read):
    assert read("n.adjlist.bz2", bz2.compress(b"1 2 3\n2 3")).number_of_edges() == 3
    assert read("n.mtx", "3 3 3\n1 2\n2 3\n1 3").number_of_edges() == 3
    for suffix in ("m", "inp", "net", "gr", "col", "mtx", "stp"):
        assert links(read(f"n.{suffix}", "a b")) == [["a", "b"]]


def test_gexf_keeps_parallel_edges_defaults_and_places(read):
    graph = read("network", GEXF)
    assert (polyrel.reliability(graph), graph.nodes["a"]["x"]) == (mpq(19, 20), "1")


def test_geojson_gives_probabilities_and_places(read):
    def feature(kind, coordinates, **properties):
        return {"geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}

    features = [
        feature("LineString", [[0, 1], [5, 5], [2, 3]], a=1, b=2.0, availability=0.9),
        feature(
            "MultiLineString", [[[2, 3], [4, 4]], [[4, 4], [6, 7]]], a="2", b=3, availability=1
        ),
        feature("Point", [8, 9], name=1, p=0.5),
    ]
    content = json.dumps({"features": features, "type": "FeatureCollection"})
    with pytest.raises(polyrel.InputError, match="'a', 'b', 'availability' with --source-column"):
        read("network", content)
    graph = read("network", content, source_column="a", target_column="b")
    assert [(data["x"], data["y"]) for data in graph.nodes.values()] == [(8, 9), (2, 3), (6, 7)]
    assert polyrel.reliability(graph) == mpq(9, 20)


def test_stated_terminals_are_the_default_of_the_command_line():
    file = INPUTS / "steiner.stp"
    assert polyrel.read_network(file).graph["terminals"] == ["1", "5"]
    assert "Terminals from the file: ['1', '5']" in run("poly", file).stderr
    pair, everything = answer("poly", file), answer("poly", INPUTS / "dimacs.col")
    assert pair["terminals"] == ["1", "5"]
    assert answer("poly", file, "-t", 2, "-t", 3)["terminals"] == ["2", "3"]
    assert answer("poly", file, "--ignore-terminals")["counts"] == everything["counts"]
    (result,) = polyrel.batch([file])
    assert (result["stated_terminals"], result["counts"]) == (["1", "5"], pair["counts"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("p edge 3 3\ne 1 2\ne 2 3", "line 1: this gives 3 as the number of edges, not 2"),
        ("p edge 3 4\ne 1 2\ne 2 3", "line 1: this gives 4 .* cut short"),
        ("p edge 2 1\ne 1 3", "line 2: the edge ends at '3'"),
        ("p cnf 2 1\n1 -2 0", "'cnf' is not about a graph"),
        ("p g\nT 1 9\ne 1 2 0.5", "the terminal '9' is no node"),
        (SAMPLES["steinlib"].partition("T 5")[0], "cut short"),
        (SAMPLES["steinlib"].replace("E 4 5 3\n", ""), "line 3: this gives 6"),
        (SAMPLES["tntp"].rpartition("\t4\t5")[0], "line 2: this gives 6"),
        ("<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1", "give that of _net"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 3 0", "line 2: .* not square"),
        ("*Vertices 2\n*Arcs\n1 2\n*Edges\n1 2", "line 4: .* mixed.*--undirected"),
        (GEXF.replace('target="1"/>', 'target="1" type="directed"/>'), "line 6: .* mixed"),
        ("a: b 0.9\nb: c 0.9", "line 1: an adjacency list has only nodes"),
        (b"BZh91AY&SY and no more", "bzip2 data is damaged"),
        (lzma.compress(b"a b")[:-9], "xz data is damaged"),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_errors(read, content, message):
    with pytest.raises(polyrel.InputError, match=message):
        read("network", content)


def zipped(name):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr(name, "a b")
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0", r"\.xls.*save it as xlsx"),
        (pickle.dumps(nx.path_graph(2)), "pickle.*load it yourself"),
        (pickle.dumps(nx.path_graph(2), 0), "pickle.*load it yourself"),
        (b"\0\0\x27\x0a\0\0", "shapefile.*GeoJSON"),
        (zipped("lines.shp"), "shapefile.*GeoJSON"),
        (zipped("META-INF/manifest.xml"), r"\.ods.*save it as xlsx"),
        (zipped("links.txt"), "zip archive.*unpack"),
        (tarfile.TarInfo("links.txt").tobuf(), "archive.*unpack"),
        (b"MATLAB 5.0 MAT-file\0", "MAT-file.*savecase"),
        (b"DL n=5\nformat=edgelist1\ndata:\n1 2", "UCINET"),
        (b"\x81\0\x8d\xc3\xb6", "not a text file"),
    ],
)
def test_a_format_that_is_not_read_is_named(read, content, message):
    with pytest.raises(polyrel.InputError, match=message) as caught:
        read("network", content)
    assert " --" not in str(caught.value)


RESPELLINGS = {
    "Windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "old Mac": lambda text: text.replace("\n", "\r").encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "wide": lambda text: text.replace(" ", "   "),
    "padded": lambda text: "\n\n" + re.sub(r"(?m)^(.+)$", r"  \1 \t", text) + "\n\n",
    "double-spaced": lambda text: re.sub(r"(?<!continued)\n", "\n\n", text),
    "no last line end": lambda text: text.rstrip(),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_encodings_line_ends_and_spacing_change_nothing(read, name):
    text = SAMPLES[name].replace("From Bus", "From").replace("To Bus", "To")
    expected = described(read("network", text, format=name.split()[0]))
    for how, respell in RESPELLINGS.items():
        assert described(read("network", respell(text))) == expected, how
    assert described(read("network", text.encode("cp1252"), encoding="cp1252")) == expected


patches = st.text('[]<>"{}#%*,;:=\t\n 0129-.eET', max_size=5) | st.sampled_from(
    ["9" * 30, "²", "1/0"]
)


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=60)
@given(data=st.data())
def test_damaged_files_give_a_graph_or_an_input_error(name, data):
    text = SAMPLES[name]
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(text)))
        text = text[:start] + data.draw(patches) + text[start + data.draw(st.integers(0, 12)) :]
    for format in (None, name.split()[0]):
        with contextlib.suppress(polyrel.InputError), warnings.catch_warnings(action="ignore"):
            assert len(polyrel.read_network(io.StringIO(text), format=format)) > 0


def test_a_symmetric_matrix_as_arcs(read):
    content = "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1"
    assert sorted(read("n", content, directed=True).edges()) == [("1", "2"), ("2", "1")]
