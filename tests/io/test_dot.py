"""DOT, held to Graphviz itself."""

import os
import shutil
import subprocess

import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel

pytestmark = pytest.mark.filterwarnings("ignore::polyrel.InputWarning")

LISTING = r"""
N { printf("%s|%s\n", $.name, aget($, "p")) }
E { printf("%s|%s|%s\n", $.tail.name, $.head.name, aget($, "p")) }
"""
CASES = {
    "strict graph { edge[p=0.9]; a--b[p=0.5]; b--a }": ["a b 0.5"],
    "strict graph { a--b; edge[p=0.3]; a--b }": ["a b"],
    "strict graph { a--b[key=x,p=1]; a--b[key=y,p=0] }": ["a b 1"],
    "graph { a--b[key=x,p=1]; b--a[key=x]; edge[key=x]; a--b }": ["a b", "a b 1"],
    "graph { subgraph s {edge[p=1]; a}; edge[p=0]; subgraph s {a--b} }": ["a b 1"],
    "graph { subgraph s {a}; edge[p=0]; subgraph s {a--b} }": ["a b 0"],
    "graph { subgraph s {a}; subgraph s {b}; c -- subgraph s {} }": ["a c", "b c"],
    "graph { subgraph s {a}; subgraph t { b -- subgraph s {c} } }": ["b c"],
    "graph { -1 -- 2; -.5 -- 2. }": ["-.5 2.", "-1 2"],
    "graph { a--b [x=1;p=0.5][y=2,] }": ["a b 0.5"],
    'graph { edge[p=1]; a--b [p=""] }': ["a b"],
    "graph { a, b -- c:port:n }": ["a c", "b c"],
    'GRAPH /* a */ { "a" + "b" -- <<i>c</i>> // d -- e\n "f\\\ng" -- "\\"" }': [
        '" fg',
        "<i>c</i> ab",
    ],
}


@pytest.fixture(scope="module")
def graphviz():
    """Run one of its programs. CI sets the variable, so that none of these tests is skipped."""
    if not (shutil.which("gvpr") and shutil.which("dot")):
        stop = pytest.fail if os.environ.get("POLYREL_REQUIRE_GRAPHVIZ") else pytest.skip
        stop("Graphviz is not installed")
    return lambda text, *command: (
        subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout
    )


def listing(rows, directed):
    return sorted([*(row[:-1] if directed else sorted(row[:-1])), row[-1]] for row in rows)


def assert_agrees(read, graphviz, text):
    graph = read("n", text)
    ours = [*graph.nodes(data="p", default=""), *graph.edges(data="p", default="")]
    theirs = [line.split("|") for line in graphviz(text, "gvpr", "-q", LISTING).splitlines()]
    assert listing(ours, graph.is_directed()) == listing(theirs, "digraph" in text)


@pytest.mark.parametrize("text", CASES)
def test_the_corners_of_the_language(read, text):
    links = listing(read("n", text).edges(data="p", default=""), directed=False)
    assert [" ".join(link).strip() for link in links] == CASES[text]


@pytest.mark.parametrize("text", CASES)
def test_graphviz_reads_the_corners_alike(read, graphviz, text):
    assert_agrees(read, graphviz, text)


def test_a_label_that_stands_for_the_name(read):
    assert list(read("n", r'graph { node [label="\N"]; a -- b; b [label=B] }')) == ["a", "b"]
    assert list(read("n", r'graph G { node [label="\G \N"]; a -- b }')) == ["G a", "G b"]


def test_what_graphviz_writes(read, graphviz):
    text = "graph { a -- b [p=0.5]; edge [p=0.9]; subgraph cluster { b -- c; b -- c } c [label=C] }"
    for style in ("-Tcanon", "-Tdot", "-Txdot"):
        graph = read("n", graphviz(text, "dot", style))
        assert (sorted(graph), polyrel.reliability(graph)) == (["a", "b", "c"], mpq(99, 200))


@pytest.mark.parametrize("text", ["graph { 2a -- b }", "graph { 1.2.3 -- b }"])
def test_a_name_that_graphviz_would_split_is_refused(read, text):
    with pytest.raises(polyrel.InputError, match=r"line 1: .*in quotes"):
        read("n", text)


names = st.sampled_from(["a", "b", '"b"', "c:n", "-1", '"d" + "e"', "a, f"])
values = st.sampled_from(["", "[p=0.5]", "[x=1; p=.25]", '[p=""]', "[p=1][p=0]"])


def bodies(depth):
    ends = names
    if depth:
        heads = st.sampled_from(["", "subgraph ", "subgraph s ", "subgraph t "])
        ends |= st.builds("{}{{ {} }}".format, heads, bodies(depth - 1))
    chains = st.builds(
        "{} {}".format, st.lists(ends, min_size=1, max_size=3).map(" -- ".join), values
    )
    defaults = st.builds("{} [p=0.{}]".format, st.sampled_from(["node", "edge"]), st.integers(1, 9))
    return st.lists(chains | defaults, max_size=4).map(";\n".join)


@pytest.mark.slow
@settings(max_examples=120)
@given(st.sampled_from(["graph", "strict graph", "digraph", "strict digraph"]), bodies(2))
def test_graphviz_reads_random_graphs_alike(read, graphviz, kind, body):
    text = f"{kind} {{ z; {body} }}"
    assert_agrees(read, graphviz, text.replace("--", "->") if "di" in kind else text)
