"""Each format as other programs write it, the options that settle doubts, and the warnings."""

import gzip
import io
import json

import networkx as nx
import numpy as np
import openpyxl
import pytest
from click.testing import CliRunner
from gmpy2 import mpq

import polyrel
from polyrel._cli.main import main
from tests.support import EXAMPLES, answer, run

pytestmark = pytest.mark.filterwarnings("error::polyrel.InputWarning")

WRITERS = {
    "graph6": nx.write_graph6,
    "bare graph6": lambda G, path: nx.write_graph6(G, path, header=False),
    "sparse6": nx.write_sparse6,
    "dot": nx.nx_pydot.write_dot,
    "links": lambda G, path: path.write_text(json.dumps(nx.node_link_data(G, edges="links"))),
    "edges": lambda G, path: path.write_text(json.dumps(nx.node_link_data(G, edges="edges"))),
    "matrix": lambda G, path: np.savetxt(path, nx.to_numpy_array(G)),
    "matrix with commas": lambda G, path: np.savetxt(path, nx.to_numpy_array(G), "%d", ","),
}


def links(graph):
    return sorted((*sorted(map(str, (u, v))), p) for u, v, p in graph.edges(data="p", default=1))


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        sheet["C3"].number_format = "0.0%"
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize("graph", [nx.petersen_graph(), nx.cycle_graph(3), nx.path_graph(4)])
@pytest.mark.parametrize("name", WRITERS)
def test_formats_are_recognised_by_content(tmp_path, name, graph):
    WRITERS[name](graph, tmp_path / "network")
    assert links(polyrel.read_network(tmp_path / "network")) == links(graph)


def test_streams_and_gzip():
    content = (EXAMPLES / "campus.csv").read_bytes()
    expected = answer("eval", EXAMPLES / "campus.csv")["reliability"]
    for stream in (io.BytesIO(gzip.compress(content)), io.StringIO(content.decode())):
        assert str(polyrel.reliability(polyrel.read_network(stream))) == expected
        assert not stream.closed
    piped = CliRunner().invoke(main, ["eval", "-", "--json"], input=gzip.compress(content))
    assert json.loads(piped.stdout)["reliability"] == expected


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0", {}),
        ("Sites\nname;c;b;a\na;;1;\nb;1;-;1\nc;;1;", {}),
        ("a b c\na 0 1 0\nb 1 0 1\nc 0 1 0", {}),
        ("a,b,c\n0,1,0\n1,0,1\n0,1,0", {}),
        ("\ta\tb\tc\na\t\t1\t\nb\t\t\t1\nc\t\t\t", {"undirected": True}),
        (",a,b,c\na,0,0.5,0\nb,0.5,0,70\nc,0,70,0", {"matrix_values": "weights"}),
        ("a b\nb a\nb c\nc b", {"undirected": True}),
        ("digraph { a -> b -> c; c -> b }", {"undirected": True}),
        ("strict graph { a -- b -- c; b -- a }", {}),
        ("graph { b -- {a c} }", {}),
        ("# by hand\n# source target weight\na b 0.5\nb c 0.7", {}),
        ("#from,to,length\na,b,0.5\nb,c,0.7", {}),
        ("# from to\nsource,target\na,b\nb,c", {}),
        ("# from to and so on\na b\nb c", {}),
        ("from,to,p (down),reliability (years)\na,b,0.1,0.5\nb,c,0.1,0.5", {}),
        ("3 2\na b\nb c", {"skip_lines": 1}),
        ("id,here,there\n1,a,b\n2,b,c", {"source_column": "HERE", "target_column": "there"}),
        (
            "?SNDlib native format\nNODES (\n a ( 1 2 )\n b\n c\n)\n"
            "LINKS (\n x ( a b ) 0 ( 1 2 )\n y ( b c ) 0 ( )\n)\n"
            "DEMANDS (\n z ( a c ) 1\n)",
            {},
        ),
        (
            workbook(
                Notes=[["by hand"]],
                Net=[[None, "Title"], [], [None, "To", "From"], [None, "a", "b"], [None, "c", "b"]],
            ),
            {},
        ),
    ],
)
def test_one_path_in_many_spellings(read, content, options):
    graph = read("network", content, **options)
    assert (type(graph), links(graph)) == (nx.MultiGraph, [("a", "b", 1), ("b", "c", 1)])


def test_what_the_entries_of_a_matrix_are(read):
    assert read("m", ",a,b\na,0,3\nb,3,0", matrix_values="counts").number_of_edges() == 3
    arcs = read("m", ",a,b\na,0,0.9\nb,0.5,0", matrix_values="probabilities", directed=True)
    assert polyrel.reliability(arcs, ["b", "a"]) == mpq(1, 2)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("u,v,p,up\na,b,0.1,0.999", {"p_column": "UP"}),
        ("u;v;Down (share)\na;b;1E-3", {"q_column": "down"}),
        ("u;v;Unavailability %\na;b;0,1", {"q_column": "unavailability", "percent": True}),
        ("u,v,availability\na,b,99.9", {"percent": True}),
        ("u,v,MTBF,MTTR\na,b,9.990,0.01", {"mtbf_column": "mtbf", "mttr_column": "mttr"}),
        ("u;v;F (h);R (h)\na;b;1.498,5;1,5", {"mtbf_column": "f", "mttr_column": "r"}),
        ("u;v;F;R\na;b;7.992;8", {"mtbf_column": "f", "mttr_column": "r", "decimal": ","}),
        (
            "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 up 0.999 ] ]",
            {"p_column": "up"},
        ),
        (workbook(Links=[["Title"], ["u", "v", "p (%)"], [1, 2.0, 0.999]]), {}),
        ("u,v,p\nЛилия,b,0.999".encode("cp1251"), {"encoding": "cp1251"}),
    ],
)
def test_three_nines_in_many_spellings(read, content, options):
    assert polyrel.reliability(read("network", content, **options)) == mpq(999, 1000)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("u;v;F;R\na;b;7.992;8", {"mtbf_column": "f", "mttr_column": "r"}, "line 2: .*--decimal"),
        ('u,v,F,R\na,b,"7,992",8', {"mtbf_column": "f", "mttr_column": "r"}, "--decimal"),
        (
            "u,v,F,R\na,b,1,\nb,c,1,1",
            {"mtbf_column": "f", "mttr_column": "r"},
            "line 2: .*not a number",
        ),
        ("u,v,km\na,b,12", {"p_column": "km"}, "line 2: 'km': a probability lies between"),
        ("a b 0.9\nb a 0.8", {"undirected": True}, "line 2: this link has another probability"),
        ("a b", {"mtbf_column": "f"}, "go together"),
        (workbook(A=[["u", "v"], [1, 2]], B=[["u", "v"], [1, 3]]), {}, "--sheet: 'A', 'B'"),
        (workbook(A=[["u", "v", "q"], [1, 2, "=1-0.9"]]), {"q_column": "q"}, "NO VALUE"),
    ],
)
def test_doubts_name_their_remedy(read, content, options, message):
    with pytest.raises(polyrel.InputError, match=message):
        read("network", content, **options)


def test_nodes_from_a_second_table_or_sheet(read, tmp_path):
    book = workbook(Links=[["u", "v", "q"], ["a", "b", 0]], Nodes=[["Site", "q"], ["b", 0.25]])
    assert polyrel.reliability(read("n", book, node_sheet="nodes", q_column="q")) == mpq(3, 4)
    table = tmp_path / "nodes.csv"
    for text in ("Nodes\nname;lat;Availability\nb;50,1;0,75", "b 0.75"):
        table.write_text(text)
        assert polyrel.reliability(read("n", "a b 1", node_table=table)) == mpq(3, 4)
    table.write_text("node,p\nBerln,0.5")
    with pytest.raises(polyrel.InputError, match=r"nodes\.csv: line 2: .*did you mean 'Berlin'"):
        read("n", "a Berlin 1", node_table=table)


def test_the_three_files_of_the_tdzdd_tool(tmp_path):
    for name, text in {"g": "3 4\n1 2\n2 4\n1 3\n", "t": "1 4\n", "p": "0.9 0.8 0.7\n0.6"}.items():
        (tmp_path / name).write_text(text)
    files = [tmp_path / "g", "--terminals-file", tmp_path / "t", "--p-file", tmp_path / "p"]
    assert answer("eval", *files)["reliability_decimal"] == "0.7976"  # 1 - (1 - .54)(1 - .56)
    (tmp_path / "p").write_text("0.9")
    assert "1 probabilities, for 4 edges" in run("eval", *files).stderr


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a b\nb c\nb a\nc b", "every link is listed in both directions.*--undirected"),
        ("from,to\na,b\nb,c\nc,b\nc,d", r"the pair \(.b., .c.\) is listed in both.*--directed"),
        ("u,v\nNew York,b\nb,new  york", "'New York' and 'new  york' are two nodes"),
        ("from,to\na,b\nb,c\nTotal,2", "line 4: '2' is in the smallest of 2 pieces"),
        ("from,to\na,b\nb,c # new", "line 3: 'c # new' is read as a name"),
        ("Source,Target,Type\na,b,Directed", "not heeded without --directed"),
        ("a b\nb 'a'", "are two nodes"),
        ("1 2\n2 1.0", "'1' and '1.0' are two nodes"),
        ("a Köln".encode("cp1252"), "read as Windows-1252.*--encoding"),
        ("u,v,p\na,b,0.9\nb,c,99.9", "line 3: .*'99.9' does not.*--percent"),
        (workbook(L=[["u", "v"], [1, 2]], Nodes=[["node", "p"]]), "give --node-sheet"),
    ],
)
def test_warnings(read, content, message):
    with pytest.warns(polyrel.InputWarning, match=message):
        read("network", content)


def test_the_command_says_what_it_understood():
    said = run("poly", EXAMPLES / "campus.csv").stderr
    assert said.endswith(
        "as CSV: 5 nodes, 7 links, 1 parallel; ends from 'source' and 'target'; "
        "probabilities from 'p'\n"
    )


def test_a_terminal_is_found_however_its_accents_came(tmp_path):
    (tmp_path / "n").write_text("Köln b", encoding="utf-8")
    for word in ("Ko\u0308ln", "K\udcc3\udcb6ln"):
        assert answer("poly", tmp_path / "n", "-t", word, "-t", "b")["terminals"] == ["Köln", "b"]


def test_json_links_under_another_key(read):
    fibres, radios = ({key: [{"node1": "a", "node2": "b"}]} for key in ("fibres", "radios"))
    assert read("n", json.dumps(fibres)).number_of_edges() == 1
    with pytest.raises(polyrel.InputError, match="under 'fibres' and 'radios'"):
        read("n", json.dumps(fibres | radios))
    with pytest.warns(polyrel.InputWarning, match="'radios' seems to hold more links"):
        read("n", json.dumps({"links": [["a", "b"]]} | radios))
