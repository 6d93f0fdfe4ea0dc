"""Version 2 of saved diagrams, which holds groups and `fed_by`."""

import hashlib
import json

import networkx as nx
import pytest
from gmpy2 import mpq
from hypothesis import given, settings

import polyrel
from tests.shared_risks import risky_questions
from tests.support import ROOT

STORED = ROOT / "tests" / "stored" / "diagram-2.polyrel"


def test_version_2_still_opens():
    diagram = polyrel.load(STORED)
    assert (diagram.fed_by, diagram.groups) == ("any", ("duct", "site"))
    # On the path s-a-b-t with perfect links: the duct, and then either source.
    assert diagram.reliability(1, group_p={"site": "1/3"}) == mpq(9, 10) * (1 - mpq(1, 3))


@settings(max_examples=30)
@given(risky_questions())
def test_a_diagram_comes_back_the_same(tmp_path, asked):
    p = asked.pop("p")
    polyrel.save(polyrel.build_diagram(**asked), tmp_path / "saved")
    loaded = polyrel.load(tmp_path / "saved")
    assert loaded.birnbaum(p) == polyrel.birnbaum(**asked, p=p)
    rebuilt = loaded.reliability(p, node_p="1/3")
    assert rebuilt == polyrel.reliability(**asked | {"node_p": "1/3"}, p=p)


@pytest.mark.parametrize(
    ("asked", "version"), [({}, 1), ({"fed_by": "any"}, 2), ({"groups": {"g": ([0], 1)}}, 2)]
)
def test_the_lowest_version_that_will_do_is_written(tmp_path, asked, version):
    polyrel.save(polyrel.build_diagram(nx.path_graph(3), **asked), tmp_path / "saved")
    heading = (tmp_path / "saved").read_bytes().split(b"\n")[0]
    assert json.loads(heading)["format_version"] == version


@pytest.mark.parametrize(
    "change",
    [
        {"fed_by": "all"},
        {"groups": [["duct", [3], [], "1"], ["site", [], [], "1"]]},
        {"groups": [["duct", [], [4], "1"], ["site", [], [], "1"]]},
        {"groups": [["duct", [], [], "1"]] * 2},
        {"groups": []},
    ],
)
def test_a_forged_checksum_does_not_get_past_the_checks(tmp_path, change):
    first, second, arrays = STORED.read_bytes().split(b"\n", 2)
    rest = json.dumps(json.loads(second) | change).encode() + b"\n" + arrays
    heading = json.loads(first) | {"sha256": hashlib.sha256(rest).hexdigest()}
    (tmp_path / "forged").write_bytes(json.dumps(heading).encode() + b"\n" + rest)
    with pytest.raises(polyrel.InputError, match="cut short or altered"):
        polyrel.load(tmp_path / "forged")
