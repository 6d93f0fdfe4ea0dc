import contextlib
import gzip
from itertools import combinations, permutations

import networkx as nx
import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel
from tests.support import EXAMPLES

pytestmark = pytest.mark.filterwarnings("ignore::polyrel.InputWarning")

NODES = 'node [ id 1 label "a" ] node [ id 2 label "b" ]'


def graphml(body, keys=""):
    return f'<graphml>{keys}\n<graph><node id="a"/><node id="b"/>\n{body}</graph></graphml>'


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("n.csv", "source,target,p\nNew York,Köln,0.9\nKöln,New York,0.5\n"),
        ("n.csv", '\ufeffP; To ;FROM;km\r\n90%;Köln;"New York";7\r\n\r\n;;;\r\n1/2;Köln;New York;'),
        ("n.csv", "# it's \"odd\nNew\xa0York,Köln,0.9\r# a, b\rNew York,Köln,5e-1"),
        ("n.tsv", "u\tv\tAvailability\nNew York\tKöln\t.9\nNew York\tKöln\t.5".encode("utf-16")),
        ("n.txt", "node 1,node 2,probability\nNew York,Köln,0.9\nNew York,Köln,0.5"),
        ("n.txt", '"New York" Köln 0.9  # fibre, new\n\n\tKöln\t"New York" \t1/2\n'),
        ("n.txt", '"New York" Köln 0,9\n"New York" Köln 50%'),
        ("n.txt", "New York\tKöln\t0,9\nNew York\tKöln\t0,5"),
        (
            "n.csv",
            "sep=;\nLinks, 2026\n\nSite A;Site B;Availability (%)\n"
            + "New York;Köln;90,0\nNew York;Köln;50",
        ),
        ("n.csv", 'src|dst|p\nNew York|Ko\u0308ln|0.9\nsrc|dst|p\n"New York" |\u200bKöln|0.5\x1a'),
        ("n.csv", "from,to,p\nNew York,Köln,0.9\nNew York,Köln,0.5".encode("cp1252")),
        ("n.csv", "from,to,p\nNew York,Köln,0.9\nNew York,Köln,0.5".encode("utf-16-be")),
        ("n", gzip.compress('#,from,to,p\n1,New York,Köln,"0,9"\n2,="New York",Köln,.5'.encode())),
        (
            "n",
            '{"edges": [{"source": "New\\u00a0York", "target": "Ko\\u0308ln", "p": 0.9}, '
            '{"source": "New York", "target": "Köln", "p": "0,5"}], "multigraph": false}',
        ),
        (
            "n",
            '{"nodes": [{"name": "New York"}, {"name": "Köln"}], "links": '
            '[{"source": 0, "target": 1, "p": 0.9}, '
            '{"source": "1", "target": "New York", "p": 0.5}]}',
        ),
        (
            "n",
            '/* x */ graph { edge [p=0.9]; subgraph s { "New York":n -- Köln }\n'
            'Köln -- "New York" [p="50%"] }',
        ),
        ("n.edges", 'from to p\n"New York" Köln 0.9\n"New York" Köln 0.5'),
        ("n", "\"New York\" Köln {'p': 0.9, 'km': 7}\n\"New York\" Köln {'p': 0.5}"),
        (
            "n.txt",
            'Creator "x"\ngraph\n[ node [ id 1 label "New York" ] node [ id 2 label "K&#246;ln" ]'
            "edge [ source 1 target 2 p 9e-1 ] edge [ source 2 target 1 p .5 ] ]",
        ),
        (
            "n.xml",
            '<?xml version="1.0" encoding="ISO-8859-1"?><graphml><key id="k" for="edge" '
            'attr.name="p" attr.type="double"><default>0.9</default></key><graph>'
            '<node id="New York"/><node id="Köln"/><edge id="e" source="New York" target="Köln"/>'
            '<edge id="e" source="New York" target="Köln"><data key="k">0.5</data></edge>'
            "</graph></graphml>".encode("latin-1"),
        ),
    ],
)
def test_one_network_in_many_spellings(read, name, content):
    graph = read(name, content)
    assert type(graph) is nx.MultiGraph
    assert sorted(graph) == ["Köln", "New York"]
    assert polyrel.reliability(graph) == mpq(19, 20)


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_edgelist])
def test_what_networkx_writes(write, tmp_path):
    graph = nx.MultiGraph([("a", "b"), ("a", "b"), ("b", "c"), ("c", "c"), ("c", "a")])
    for tenths, (*_, attributes) in enumerate(graph.edges(data=True), start=1):
        attributes["p"] = tenths / 10
    write(graph, tmp_path / "network")
    found = polyrel.read_network(tmp_path / "network")
    assert found.number_of_edges() == 5
    assert polyrel.reliability(found) == polyrel.reliability(graph)


def test_decimals_are_not_rounded_to_floats(read):
    nines = "0." + "9" * 30
    key = '<key id="p" attr.type="double"/>'
    for graph in (
        read("n.gml", f"graph [ {NODES} edge [ source 1 target 2 p {nines} ] ]"),
        read(
            "n.xml",
            graphml(f'<edge source="a" target="b"><data key="p">{nines}</data></edge>', key),
        ),
    ):
        assert 1 - polyrel.reliability(graph) == mpq(1, 10**30)


def test_nodes_are_named_by_label_only_if_all_differ(read):
    distinct = read("n.gml", f"graph [ {NODES} ]")
    assert distinct.nodes["b"] == {"id": 2, "label": "b"}
    repeated = read("n.gml", f'graph [ {NODES} node [ id 3 label "a" Latitude 1.5 ] ]')
    assert repeated.nodes[3] == {"id": 3, "label": "a", "Latitude": 1.5}
    assert list(read("n.gml", f"graph [ {NODES} node [ id 3 ] ]")) == [1, 2, 3]


def test_labels_drawn_in_yed(read):
    node = '<node id="n0"><data key="g"><y:S><y:NodeLabel>Oslo</y:NodeLabel></y:S></data></node>'
    assert list(read("n.xml", f'<graphml><key id="g"/><graph>{node}</graph></graphml>')) == ["Oslo"]


def test_directed_files_stay_directed(read):
    assert type(read("n.gml", f"graph [ directed 1 {NODES} ]")) is nx.MultiDiGraph
    arc = '<edge source="a" target="b" directed="true"/>'
    assert type(read("n.graphml", graphml(arc))) is nx.MultiDiGraph


def test_a_key_column_merges_no_edges(read):
    assert read("n.csv", "from,to,key\na,b,1\na,b,1").number_of_edges() == 2


def test_nodes_that_are_named_like_headings(read):
    assert read("n.edges", "u v\nv w").number_of_edges() == 2
    assert read("n.csv", "source,target,p\nsource,a,1\na,target,1").number_of_edges() == 2


def test_a_weight_column_is_no_probability(read):
    assert str(polyrel.reliability(read("n.csv", "from,to,weight\na,b,0.5"))) == "p"


def test_the_format_can_be_forced(read):
    assert list(read("n.txt", "0,0 0,1", format="edgelist")) == ["0,0", "0,1"]
    with pytest.raises(polyrel.InputError, match="unknown format 'pdf'"):
        read("n.txt", "a b", format="pdf")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("n.txt", "", "no nodes or edges"),
        ("n.txt", "a b\nc", "line 2: an edge needs two nodes"),
        ("n.txt", "a b\nNew York Boston", "line 2: the third value, 'Boston'"),
        ("n.txt", "a b 1 2", "line 1: expected two nodes and at most a probability"),
        ("n.txt", "a b {'p': print(1)}", "line 1: the third value"),
        ("n.txt", b"a \xc3\xb6\n\xf6 b", "line 2: this is not UTF-8.*--encoding"),
        ("n.txt", "(0, 0) (1, 0) {}", "cannot tell whether spaces or ','"),
        ("n.txt", "0,0 0,1", "cannot tell whether spaces or ','"),
        ("n.txt", "1\t2\nSite 3\t1", "line 2: both tabs and spaces"),
        ("n.csv", "a,b,c\nb,c,d", "line 1: the third value, 'c'"),
        ("n.txt", b"a\0b", "not a text file"),
        ("n.json", '{"nodes": []}', 'expected one list of "links" or "edges"'),
        ("n.json", '{"links": [], "links": []}', "the key 'links' twice"),
        ("n.json", '{"nodes": [1], "links": [[1, 2]]}', "link 1: the edge ends at 2"),
        ("n.json", '{"links": [\n{"source": 1,}]}', "line 2: bad JSON"),
        ("n.dot", "graph G {\na -> b\n}", "a graph has only --"),
        ("n.dot", "graph G { a -- b [p=1e3] }", "put values in quotes"),
        ("n.dot", "graph G { a -- b }\nb -- c", "line 2: bad DOT"),
        ("n.g6", "Bw\nBw", "2 graphs; polyrel batch"),
        ("n.txt", "NODES (\n a\n)\nLINKS (\n L ( a a )", "cut short"),
        ("n.xlsx", b"PK\x03\x04 and no more", "not a whole xlsx"),
        ("n.gz", b"\x1f\x8b\x08\0\0", "cut short"),
        ("n.txt", "3 2\na b\nb c", "line 1: this could be an edge, or the numbers.*--skip-lines 1"),
        ("n.txt", "My network\n1 2\n2 3", "line 1: cannot tell whether.*--skip-lines 1"),
        ("n.txt", "My network\na b 0.9", "line 1: cannot tell whether"),
        ("n.csv", "a,b\nfrom,to\nb,c", "line 1: this is above the header"),
        ("n.csv", "from,to,p,note\na,b,0,9,", "line 2: put 0,9 in quotes"),
        ("n.csv", "from,to,p,p\na,b,1,0", "could each be the probability"),
        ("n.csv", "from,to,to\na,b,c", "line 1: the columns 'to' and 'to' mean the same"),
        ("n.csv", "from,to,p (%)\na,b,0.9", "give --percent or --no-percent"),
        ("n.txt", "0 1\n1 0", "give --format matrix or edgelist"),
        ("n.txt", "0 2 0\n2 0 1\n0 1 0", "line 1: the entry '2' .*--matrix-values"),
        ("n.csv", ",a,b\na,0,0.5\nb,0.5,0", "line 2: the entry '0.5' .*--matrix-values"),
        ("n.csv", ",a,b\na,0,1\nb,0,0", "line 2: the matrix is not symmetric.*--directed"),
        ("n.csv", "here,there\na,b", "line 1: cannot tell whether"),
        ("n.csv", "source,target,2024\na,b,0.9", "line 1: cannot tell whether"),
        ("n.csv", "2024,from,to\n0.9,a,b", "line 1: cannot tell whether"),
        ("n.txt", "from to 1\na b 0.9", "line 1: cannot tell whether"),
        ("n.csv", "u,v\nv,w", "line 1: cannot tell whether"),
        ("n.csv", "from,to\na,b\n#1,a", "line 3: this could be a comment or an edge"),
        ("n.csv", "from,to,p\na,b,0,9", "line 2: 4 values under 3 headings"),
        ("n.csv", "from,to,p,reliability\na,b,1,1", "'p' and 'reliability' .*--p-column"),
        ("n.csv", 'from,to\na,b\n"c,d', "line 3: bad CSV"),
        ("n.gml", f"graph [\n{NODES}\nedge [ source 1", r"line 3: this '\[' is never closed"),
        ("n.gml", f"graph [ {NODES}\nedge [ source 1 target 9 ] ]", "line 2: the edge ends at 9"),
        ("n.gml", f"graph [ {NODES}\nedge [ source 1 ] ]", "line 2: the edge needs one target"),
        ("n.gml", f"graph [ {NODES}\nnode [ id 1 ] ]", "line 2: a second node has the id 1"),
        ("n.gml", "graph [ node [ id 1\nnode [ id 2 ] ] ]", "line 2: 'node' is inside another"),
        ("n.gml", 'graph [\nlabel "open ]', "line 2: a quotation mark"),
        ("n.gml", "graph [ " + "a [ " * 5000, "nested more than"),
        ("n.gml", "graph [ ]\ngraph [ ]", "line 2: expected one"),
        ("n.xml", "<html/>", "not GraphML"),
        ("n.xml", graphml("<edge>"), "line 3: bad XML"),
        ("n.xml", graphml('<edge source="a" target="z"/>'), "line 3: the edge ends at 'z'"),
        ("n.xml", graphml("<hyperedge/>"), "line 3: hyperedges"),
        ("n.xml", graphml('<node id="c"><graph/></node>'), "line 3: expected one graph"),
        (
            "n.xml",
            graphml('<edge source="a" target="b"/><edge source="a" target="b" directed="true"/>'),
            "line 3: directed and undirected edges are mixed",
        ),
        ("n.xml", '<!DOCTYPE g [<!ENTITY e "x">]><graphml/>', "line 1: XML entity"),
    ],
)
def test_errors_name_the_file_and_the_line(read, name, content, message):
    with pytest.raises(polyrel.InputError, match=f"{name}: .*{message}"):
        read(name, content)


def test_unreadable_paths(tmp_path):
    for path in (tmp_path / "absent.gml", tmp_path):
        with pytest.raises(polyrel.InputError, match=path.name):
            polyrel.read_network(path)


SAMPLES = {
    **{
        name: (EXAMPLES / name).read_bytes()
        for name in ("abilene.gml", "ring.graphml", "campus.csv", "bridge.edges")
    },
    "n.json": b'{"directed": true, "nodes": [{"id": 1}, {"id": [2, 3]}], '
    b'"links": [{"source": 1, "target": [2, 3], "p": 0.5}]}',
    "n.dot": b'strict graph G { node [x=1]; a -- {b c} -- "d e" [p=0.5]; subgraph s { b -- c } }',
    "n.s6": b">>sparse6<<:Fa@x^\n",
    "n.g6": b"IheA@GUAo\n",
    "matrix.csv": b";a;b;c\na;0;1;1\nb;1;0;\nc;1;;0\n",
    "matrix.txt": b"0 1 1 0\n1 0 1 1\n1 1 0 1\n0 1 1 0\n",
    "native.txt": b"?SNDlib native format\nNODES (\n a ( 1 2 )\n b\n)\n"
    b"LINKS (\n L ( a b ) 0 ( 1 2 )\n)\n",
    "sndlib.xml": b'<network><networkStructure><nodes><node id="a"/></nodes>'
    b"<links><link><source>a</source><target>a</target></link></links>"
    b"</networkStructure></network>",
    "n.gz": gzip.compress(b"a b 0.5\nb c 0.5\n", mtime=0),
}
patches = st.binary(max_size=3) | st.text('[]()<>"{}#,;:|%\t\n e01-&~', max_size=6).map(str.encode)


@pytest.mark.slow
@pytest.mark.parametrize("name", SAMPLES)
@given(data=st.data())
def test_damaged_files_give_a_graph_or_an_input_error(read, name, data):
    content = SAMPLES[name]
    assert read(name, content).number_of_edges() > 0
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(content)))
        content = (
            content[:start] + data.draw(patches) + content[start + data.draw(st.integers(0, 20)) :]
        )
    with contextlib.suppress(polyrel.InputError):
        assert len(read(name, content)) > 0


cells = st.sampled_from(["", "0", "1", "0,5", "1.000", "a", "from", "to", "p", "%", "#", '"', "{}"])
options = st.sampled_from(
    [
        {},
        {"no_header": True},
        {"undirected": True},
        {"matrix_values": "counts"},
        {"q_column": "p"},
        {"skip_lines": 1},
        {"mtbf_column": "p", "mttr_column": "a"},
        {"percent": True},
    ]
)


@settings(max_examples=500)
@given(st.lists(st.lists(cells, max_size=4), max_size=5), st.sampled_from(",; \t"), options)
def test_any_table_gives_a_graph_or_an_input_error(read, rows, delimiter, options):
    with contextlib.suppress(polyrel.InputError):
        assert len(read("n", "\n".join(map(delimiter.join, rows)), **options)) > 0


@pytest.mark.slow
@pytest.mark.parametrize("separator", [" ", ","])
@pytest.mark.parametrize("p", [None, "1", "0.9"])
@pytest.mark.parametrize("names", ["0123", "1234", "ab12"])
def test_no_small_edge_list_is_taken_for_something_else(read, names, p, separator):
    """A few short rows of numbers can look like a matrix, or like a header and its rows."""
    lists = [edges for size in (1, 2, 3, 4) for edges in permutations(combinations(names, 2), size)]
    refused = 0
    for edges in lists:
        text = "\n".join(separator.join([*edge, p] if p else edge) for edge in edges)
        try:
            graph = read("n", text)
        except polyrel.InputError as error:
            refused += 1
            remedy = str(error)
        else:
            remedy = "--no-header"
            assert sorted(map(sorted, graph.edges())) == sorted(map(sorted, edges)), text
        assert "--no-header" in remedy, text
    assert refused < len(lists) / 20
