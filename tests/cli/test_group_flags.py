"""Groups and ``--fed-by`` on the command line."""

import json

import pytest
from gmpy2 import mpq

from tests.support import answer, run

RING = "from,to,duct\ns,a,north; east\na,t,-\ns,b,north\nb,t,east\n"
DUCTS = ("--group-column", "duct")


@pytest.fixture
def ring(tmp_path):
    (tmp_path / "ring.csv").write_text(RING)
    return (tmp_path / "ring.csv", "-t", "s", "-t", "t")


def value(*arguments):
    return mpq(answer("eval", *arguments)["reliability"])


@pytest.mark.parametrize("column", ["duct", "3"])
def test_a_cell_may_name_several_groups(ring, column):
    # Either group alone cuts both ways round.
    both_ways = 1 - (1 - mpq(81, 100)) ** 2
    spared = ("--group-p", "north=1/3", "--group-p", "1/2")
    found = value(*ring, "--group-column", column, "-p", "0.9", *spared)
    assert found == both_ways / 6


@pytest.mark.parametrize(
    "table",
    ["group,p\nnorth,1/4\neast,50%\n", "SRLG;MTBF (days);MTTR (h)\nnorth;1;72\neast;2;48\n"],
)
def test_a_table_of_groups(ring, tmp_path, table):
    (tmp_path / "groups.csv").write_text(table)
    assert value(*ring, *DUCTS, "-p", "1", "--group-table", tmp_path / "groups.csv") == mpq(1, 8)


def test_nodes_join_groups_by_the_same_column(ring, tmp_path):
    (tmp_path / "nodes.csv").write_text("node,p,Duct\nt,1,flood\n")
    nodes = ("--node-table", tmp_path / "nodes.csv")
    assert value(*ring, *DUCTS, *nodes, "-p", "1", "--group-p", "1/2") == mpq(1, 8)


def test_groups_may_be_numbered_like_nodes(tmp_path):
    (tmp_path / "line.csv").write_text("from,to,srlg\n1,2,1\n2,3,1\n")
    asked = ("--group-column", "srlg", "--group-p", "1=1/2", "--node-p", "1=1/3", "-p", "1")
    found = answer("importance", tmp_path / "line.csv", *asked)["components"]
    assert [(each["component"], each["birnbaum"]) for each in found[:2]] == [
        ("node 1", "1/2"),
        ("group srlg 1", "1/3"),
    ]


def test_symbols_and_settings(ring):
    assert "R = p_group^2" in run("poly", *ring, *DUCTS, "-p", "1").stdout
    assert value(*ring, *DUCTS, "-p", "1", "--group-p", "g", "--set", "g=1/3") == mpq(1, 9)
    table = run("study", *ring, *DUCTS, "-p", "1", "--group-p", "g", "--vary", "g=0.5").stdout
    assert table.splitlines()[1] == "0.5,0.25,0.75,1/4"


def test_groups_are_ranked_cut_and_verified(ring):
    first = answer("importance", *ring, *DUCTS, "-p", "0.9", "--group-p", "0.9")["components"][0]
    assert (first["component"], first["group"]) == ("group north", "north")
    cuts = run("diagram", *ring, *DUCTS, "--list", "cuts", "--limit", 2, "--json").stdout
    assert sorted(json.loads(line)[0]["group"] for line in cuts.splitlines()) == ["east", "north"]
    report = answer("verify", *ring, *DUCTS)
    assert (report["ok"], report["groups"]) == (True, ["north", "east"])


def test_a_saved_diagram_keeps_its_groups_and_sources(ring, tmp_path):
    saved, fed = tmp_path / "saved", ("-s", "s", "-s", "t", "--fed-by", "any")
    run("diagram", ring[0], *fed, *DUCTS, "--group-p", "1/2", "--save", saved)
    found = answer("eval", saved, "-p", "0.9", "--group-p", "east=1/3")
    direct = answer(
        "eval", ring[0], *fed, *DUCTS, "-p", "0.9", "--group-p", "1/2", "--group-p", "east=1/3"
    )
    assert found | {"network": ""} == direct | {"network": ""}
    assert "groups can fail" in run("analyze", saved).stderr


def test_fed_by_any(tmp_path):
    fed = ("path:4", "-s", "0", "-s", "3", "--fed-by", "any")
    assert answer("poly", *fed)["counts"] == ["0", "0", "3", "1"]
    assert "Fed by any of: 0; 3" in run("poly", *fed).stdout
    (tmp_path / "islands.csv").write_text("from,to\na,b\nc,d\n")
    (tmp_path / "nodes.csv").write_text("node,source\na,yes\nd,yes\n")
    islands = (tmp_path / "islands.csv", "--fed-by", "any", "-p", "1/2")
    assert value(*islands, "--node-table", tmp_path / "nodes.csv") == mpq(1, 4)
    assert "no path leads from a source to 'c'" in run("eval", *islands, "-s", "a").stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--fed-by", "any"], "no node of the network is marked as a source"),
        (["--group-p", "0.9"], "--group-p needs --group-column"),
        (["--group-table", "groups.csv"], "--group-table needs --group-column"),
        (["--group-column", "trench"], "there is no column 'trench'"),
        ([*DUCTS], "no probability for the groups"),
        ([*DUCTS, "--group-p", "north=0.9"], "no probability for group 'east'"),
        ([*DUCTS, "--group-p", "south=0.9"], "no link or node is in the group 'south'"),
        ([*DUCTS, "--group-p", "2"], "between 0 and 1"),
    ],
)
def test_refusals(ring, options, message):
    result = run("eval", *ring, "-p", "0.9", *options)
    assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
