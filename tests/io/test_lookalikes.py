"""Files that look like edge lists are never misread in silence, and tidy lists stay quiet."""

import io
import json
import random
import re
import warnings
from collections import Counter
from itertools import combinations

import networkx as nx
import pytest

import polyrel
from tests.support import EXAMPLES, ROOT, run

pytestmark = pytest.mark.filterwarnings("error::polyrel.InputWarning")

INPUTS = ROOT / "tests/inputs"
CASES = json.loads((INPUTS / "cases.json").read_text())
# What a case that may be flagged says, and the flags that then give its answer.
FLAGGED = {
    "counts_then_terminals.txt": ("numbers of nodes and edges", "--skip-lines 2"),
    "pandas_default_header.csv": ("header of column numbers", "--skip-lines 1"),
    "mostly_both_ways.csv": ("listed in both directions", "--undirected"),
    "start_end_years.csv": ("or 'bus0' and 'bus1'", "--source-column bus0 --target-column bus1"),
    "id_first.txt": ("first column counts the rows", "--source-column 2 --target-column 3"),
    "power_flow_P.csv": ("taken for power", "--p-column P"),
    "weights_all_one.txt": ("the third column is a weight", "-p 0.9"),
}
HOUSE = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 5), (4, 5)]


def house(row, head="", tail=""):
    rows = (row.format(u=u, v=v, n=n, i=n - 1) for n, (u, v) in enumerate(HOUSE, start=1))
    return head + "\n".join(rows) + "\n" + tail


def links(graph):
    return sorted(tuple(sorted(map(int, edge))) for edge in graph.edges())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_the_published_shapes(case):
    arguments = ["eval", INPUTS / case["file"], *case["args"], "--json"]
    result = run(*arguments)
    if case["file"] in FLAGGED:
        cause, remedy = FLAGGED[case["file"]]
        assert case["expect"] == "read or flagged"
        assert cause in (said := " ".join(result.stderr.split()))
        assert remedy.split()[0] in said
        if case["reliability"] is None:
            assert (result.exit_code, result.stdout) == (2, "")
            return
        result = run(*arguments, *remedy.split())
    assert "warning" not in result.stderr.lower()
    assert re.search(f"{case['nodes']} nodes, {case['links']} (links|arcs)", result.stderr)
    assert round(float(json.loads(result.stdout)["reliability_decimal"]), 7) == case["reliability"]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (house("{u} -- {v};"), {}),
        (house("{u}--{v} 0.9"), {}),
        (house("{u} <-> {v} 0.9"), {}),
        (house("{u},-,{v}"), {}),
        (house("e {u} {v}"), {}),
        (house("({u}, {v})"), {}),
        (house("('{u}', '{v}', 0.9),"), {}),
        (house('"{n}" {u} {v}', '"V1" "V2"\n'), {}),
        (house('"{n}",{u},{v}', '"","V1","V2"\n'), {}),
        (house("edge {u} {v} 0.9"), {}),
        (house("{u} {v} 1 {n}000", "% sym positive\n"), {}),
        (house("{u}\t{v}", "# Undirected graph: x\n# Nodes: 5 Edges: 6\n"), {}),
        (house("{u} {v}", "# Directed by the planning office\n"), {}),
        (house("{u} {v} {n}00"), {}),
        (house('"{n}" "{u}" "{v}" 0.9', '"from" "to" "p"\n'), {}),
        (house('"{n}0",{u},{v}', '"from","to"\n'), {}),
        (house("{n} {u} {v}", "from to\n"), {}),
        (house("{i},{u},{v}", ",0,1\n"), {}),
        (house("{u},{v},0.1", "fbus,tbus,r\n"), {}),
        (house("{u};{v}", "F_BUS;T_BUS\n"), {}),
        (house("{u},{v}", "From Bus Number,To Bus Number\n"), {}),
        (house("{u},{v},n{u},n{v}", "from,to,from name,to name\n"), {}),
        (house("{u},{v},1987,2041", "from,to,start,end\n"), {}),
        (house("L{n} {u} {v} 5"), {"source_column": 2, "target_column": 3}),
        (house("{u} {v} 7"), {"source_column": "1", "target_column": "2"}),
        (house("{u},{v},{n}", "here,there,no\n"), {"source_column": "1", "target_column": "2"}),
        (house("{u},x,{v}", "here,kind,there\n"), {"source_column": "here", "target_column": "3"}),
        (house("{n},{u},{v}", "id,3,1\n"), {"source_column": "3", "target_column": "1"}),
        (house("{u},{v}", "0,1\n"), {"source_column": "0", "target_column": "1"}),
        ("1:2,3\n2:3,4\n3:5\n4:5", {}),
        ("1: [2, 3]\n2: [1, 3, 4]\n3: [1, 2, 5]\n4: [2, 5]\n5: [3, 4]", {}),
        ("1 2 3\n2 3 4\n3 5\n4 5\n5", {}),
        ("1,2,3\n2,1,3,4\n3,1,2,5\n4,2,5\n5,3,4", {}),
        ("1 2 3\n2 3 4\n3 5\n4 5", {"format": "adjlist"}),
        ("% METIS\n5 6\n2 3\n1 3 4\n1 2 5\n2 5\n3 4", {}),
        ("5 6 001\n2 7 3 7\n1 7 3 7 4 7\n1 7 2 7 5 7\n2 7 5 7\n3 7 4 7", {}),
        (house("{u} {v} a pipe", "1\n2\n3\n4\n5\n#\n"), {}),
        (house("{u} {v}", "1 1\n2 2\n3 3\n4 4\n5 5\n#\n"), {}),
        ("1 2\n2 3\n3 5\n5 4\n#\n1 3\n2 4", {}),
    ],
)
def test_a_file_that_says_what_it_is(read, content, options):
    graph = read("n", content, **options)
    assert (type(graph), links(graph)) == (nx.MultiGraph, HOUSE)


@pytest.mark.parametrize(
    "content",
    [
        house("{u} -> {v}"),
        house("{v}<-{u}"),
        "1 -> 2, 3\n2 -> 3, 4\n3 -> 5\n4 -> 5",
        house("{u} {v}", "% asym unweighted\n"),
        house("{u} {v}", "# directed: true\n"),
        "1 -> 2 3\n2 -> 3 4\n3 -> 5\n4 -> 5\n5 ->",
    ],
)
def test_a_file_that_says_it_is_directed(read, content):
    graph = read("n", content)
    assert (type(graph), sorted(graph.edges())) == (
        nx.MultiDiGraph,
        [(str(u), str(v)) for u, v in HOUSE],
    )


def test_the_two_sides_of_a_bipartite_list_are_kept_apart(read):
    graph = read("n", "% bip unweighted\n1 1\n1 2\n2 1")
    assert sorted(map(sorted, graph.edges())) == [["L1", "R1"], ["L1", "R2"], ["L2", "R1"]]


def test_any_column_can_be_named_by_its_position(read):
    for head in ("", "id,a,b,,up\n"):
        content = house("{n},{u},{v},0.25,0.5", head)
        graph = read("n", content, source_column=2, target_column=3, q_column=4)
        assert {str(p) for *_, p in graph.edges(data="p")} == {"3/4"}


@pytest.mark.parametrize(
    ("content", "cause", "remedy"),
    [
        (house("{u} {v}", "5 6\n"), "numbers of nodes and edges", {"skip_lines": 1}),
        (house("{u} {v}", "6 5\n"), "numbers of nodes and edges", {"skip_lines": 1}),
        (house("{u} {v}", "5 5 6\n"), "numbers of nodes and edges", {"skip_lines": 1}),
        (house("{u} {v}", "5 6\n1 5\n"), "numbers of nodes and edges", {"skip_lines": 2}),
        (house("{u} {v} .9", "5 6 2\n1 5\n"), "numbers of nodes and edges", {"skip_lines": 2}),
        (house("{u} {v} .9", "5\n6\n1 5\n"), "unlike the 6 rows", {"skip_lines": 3}),
        (house("{u},{v},0.9", "0,1,2\n"), "column numbers", {"skip_lines": 1}),
        (house("{i} {u} {v}"), "counts the rows", {"source_column": 2, "target_column": 3}),
        (house("e{n},{u},{v}"), "counts the rows", {"source_column": 2, "target_column": 3}),
        (house("a {u} {v}"), "always 'a'", {"source_column": 2, "target_column": 3}),
        (house("{u} pp {v}"), "always 'pp'", {"source_column": 1, "target_column": 3}),
        (
            house("{u},{v},199{n},199{i}", "bus0,bus1,start,end\n"),
            "or 'bus0' and 'bus1'",
            {"source_column": "bus0", "target_column": "bus1"},
        ),
        (house("{u} {v} 7 8"), "found 4 values", {"source_column": 1, "target_column": 2}),
        (
            house("2020-0{n},2021-0{n},{u},{v}", "from,to,node 1,node 2\n"),
            "or 'node 1' and 'node 2'",
            {"source_column": "node 1", "target_column": "node 2"},
        ),
    ],
)
def test_the_likelier_reading_is_refused_with_its_flag(read, content, cause, remedy):
    keyword, value = next(iter(remedy.items()))
    flag = f"--skip-lines {value}" if keyword == "skip_lines" else "--source-column"
    with pytest.raises(polyrel.InputError, match=f"{cause}.*{flag}"):
        read("n", content)
    assert links(read("n", content, **remedy)) == HOUSE


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (house("{u} {v} 0.9", "1 5\n"), "line 1: .* is unlike the 6 rows.*--skip-lines 1"),
        (house("{u} {v} 0.9", tail="1 5"), "line 7: .* is unlike the 6 rows"),
        ("4 3\n2 1\n4 2\n1 3", "line 1: this could be an edge, or the numbers"),
        (house("{u} {v} 1"), "is 1 throughout.*give -p"),
        (house("{u} {v} 0.{n}", "# A weighted graph\n"), "says 'weighted'"),
        (house("{u} {v}", "# This is a directed graph\n"), "give --directed"),
        (house("{u}\t{v}", "0\t1\n"), "header of column numbers"),
        (house("{u} {v}", "5 12\n"), "numbers of nodes and edges, give --skip-lines 1"),
        (house("{u} {v}", "nodes 5\n"), "counts, give --skip-lines 1"),
        (house("{u} {v}", "1 a\n2 b\n3 c\n4 d\n5 e\n"), "their names, give --skip-lines 5"),
        (house("{u}-{v} 0.9"), "second column .* looks like probabilities"),
        (house("{u} {v}", "# Nodes: 5 Edges: 9\n"), "gives 9 as the number of edges, not 6"),
        ("from,to\na,NA\nb,NA", "line 3: 'NA' is read as a node"),
        ("a: b c\nb: a\nc: b", "listed at both their ends.*--directed"),
    ],
)
def test_two_plausible_readings_give_a_warning(read, content, message):
    with pytest.warns(polyrel.InputWarning, match=message):
        read("n", content)


@pytest.mark.parametrize(
    "content",
    [
        "0,1\n1,2\n2,3\n3,4",
        "e 1 0.9\ne 2 0.9\ne 3 0.9",
        "1 hub 0.9\n2 hub 0.9\n3 hub 0.9",
        "2 5\n1 3\n2 4\n3 5\n1 4",
        "bus0,bus1\nbus1,bus2",
        "rack:1 rack:2\nrack:2 rack:3",
        "p g\ng h\nc p",
        "V1 V2\nV2 V3",
        "(0) (1)\n(1) (2)",
        "PAR1\tLON1\nLON1\tAMS1",
        "1:2 2:3\n2:3 3:1",
        "s1 h1\ns2 h2\n#\ns1 s2",
        "1 4\n2 5\n#\n1 2",
        "a-1 a-2\na-2 a-3",
        "a b 0.9\nb c\nc a 0.9\nc d",
    ],
)
def test_edge_lists_that_only_resemble_something_else(read, content):
    written = [re.split("[ ,\t]", line)[:2] for line in content.split("\n") if line != "#"]
    assert sorted(map(sorted, read("n", content).edges())) == sorted(map(sorted, written))


def test_rows_that_could_be_neighbours_name_their_format(read):
    with pytest.raises(polyrel.InputError, match="--format adjlist"):
        read("n", "a b c\nb d\nc d")
    with warnings.catch_warnings(record=True, action="always") as caught:
        read("n", "1 2 3\n2 4\n3 4")
    assert "--format adjlist" in str(caught[0].message)


def test_percent_is_advised_only_where_it_would_help(read):
    with pytest.warns(polyrel.InputWarning, match="'140' does not$"):
        read("n", "u,v,p\na,b,0.9\nb,c,140")


def test_the_examples_and_the_zoo_give_no_warning(shared):
    patterns = ("*.gml", "*.graphml", "*.csv", "*.edges")
    folders = (EXAMPLES, shared / "networks/zoo")
    files = [file for folder in folders for each in patterns for file in folder.glob(each)]
    with warnings.catch_warnings(record=True, action="always") as caught:
        for file in files:
            polyrel.read_network(file)
    assert len(files) > 280
    assert [str(each.message) for each in caught] == []


def tidy_list(rng):
    """A connected simple graph, in one of the ways that people number, order and write it."""
    size, first = rng.randint(3, 14), rng.randint(0, 1)
    order = rng.sample(range(first, first + size), size)
    edges = {frozenset((node, rng.choice(order[:i]))) for i, node in enumerate(order) if i}
    edges |= set(map(frozenset, rng.sample(list(combinations(order, 2)), rng.randint(0, size))))
    rows = sorted(map(sorted, edges))
    if rng.random() < 0.5:
        rows = [rng.sample(row, 2) for row in rng.sample(rows, len(rows))]
    name, separator = rng.choice(["{}", "{}", "n{}"]), rng.choice("  \t,")
    rows = [[name.format(node) for node in row] for row in rows]
    p = rng.choice([[], [], ["0.9"], ["0.9", "0.75", "1"]])
    return rows, "\n".join(separator.join(row + rng.sample(p, bool(p))) for row in rows)


@pytest.mark.slow
def test_random_tidy_lists_are_never_refused_and_seldom_warned_about():
    rng, warned, trials = random.Random(0), Counter(), 2000
    for _ in range(trials):
        rows, text = tidy_list(rng)
        with warnings.catch_warnings(record=True, action="always") as caught:
            graph = polyrel.read_network(io.StringIO(text))
        assert sorted(map(sorted, graph.edges())) == sorted(map(sorted, rows)), text
        warned.update(str(each.message) for each in caught)
    print(f"{warned.total()} warnings for {trials} tidy lists: {dict(warned)}")
    assert warned.total() < trials / 100


def test_equal_counts_above_a_ring_are_no_loop(read):
    with pytest.raises(polyrel.InputError, match="numbers of nodes and edges"):
        read("ring.txt", "3 3\n0 1\n1 2\n0 2\n")
