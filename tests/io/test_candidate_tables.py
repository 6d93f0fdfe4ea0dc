"""Tables of the links that could be built."""

import io

import pytest
from gmpy2 import mpq

import polyrel
from polyrel import InputError, InputWarning
from polyrel._problem.values import exact_value
from tests.support import EXAMPLES

NETWORK = polyrel.read_network(io.StringIO("id,from,to\nL1,a,b\nL2,b,c\nL3,c,d\nL4,c,d"))


def read(text, graph=NETWORK, **options):
    return polyrel.read_candidates(io.StringIO(text), graph, **options)


@pytest.mark.parametrize(
    ("text", "options", "own"),
    [
        ("a c", {}, {}),
        (
            "from;to;Cost (k€);availability %\na;c;1.200,5;99,9",
            {},
            {"cost": "2401/2", "p": "0.999"},
        ),
        ("from,to,eur\na,c,7", {"cost_column": "eur"}, {"cost": 7}),
        ("from,to,MTBF (years),mttr (h)\na,c,2,12", {}, {"mtbf": 17520, "mttr": 12}),
        ("from,to,q\na,c,0.25", {"q_column": "q"}, {"p": "3/4"}),
        ("from,to\na,c", {"failure_rate": 2, "repair_time": "1day"}, {"mtbf": 4380, "mttr": 24}),
        ("from,to,km\na,c,10", {"failure_rate": "0.2/km/year"}, {"mtbf": 4380}),
        ("from,to,mtbf (h)\na,c,5", {"failure_rate": 2}, {"mtbf": 5}),
        ("from,to,p\na,c,0.5", {"failure_rate": 2, "repair_time": 1}, {"p": "1/2"}),
    ],
)
def test_columns(text, options, own):
    ((u, v, found),) = read(text, **options)
    assert (u, v) == ("a", "c")
    assert {key: exact_value(x) for key, x in found.items()} == {
        key: mpq(value) for key, value in own.items()
    }


def test_a_rate_per_km_takes_the_lengths_that_the_table_lacks_from_coordinates():
    graph = polyrel.read_network(EXAMPLES / "abilene.gml")
    text = "from,to,km\nSeattle,Denver,\nSeattle,Denver,2000"
    found = read(text, graph, failure_rate="1/km/year")
    assert [8760 / own["mtbf"] for *_, own in found] == [mpq("1640.299"), 2000]


def test_the_ways_to_name_a_replaced_link():
    text = "from,to,replaces\nb,a,yes\na,c,L2\n,,L4\na,d,c -- d [0]\na,d,no\na,d,"
    assert [(u, v, own.get("replaces")) for u, v, own in read(text)] == [
        ("b", "a", ("a", "b", 0)),
        ("a", "c", ("b", "c", 0)),
        ("c", "d", ("c", "d", 1)),
        ("a", "d", ("c", "d", 0)),
        *[("a", "d", None)] * 2,
    ]


def test_names_and_groups():
    found = read("name,from,to,duct\nNorth,a,c,x;y", group_column="duct")
    assert found == [("a", "c", {"name": "North", "groups": ["x", "y"]})]


def test_devices_and_switching_times():
    text = "from,to,device,to device,switching time\na,c,fuse,none,30min\na,d,N/O,,\nb,d,,,"
    assert [own for *_, own in read(text)] == [
        {"devices": [("a", "breaker")], "switching_time": mpq(1, 2)},
        {"devices": [("a", "tie"), ("d", "tie")]},
        {},
    ]


def test_a_column_that_plays_no_part_is_warned_of():
    with pytest.warns(InputWarning, match="play no part: 'expense'"):
        read("from,to,expense\na,c,5")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to\na,c\na,C", "line 3: the network has no node 'C'; did you mean 'c'"),
        ("from,to,cost\na,c,1\na,d,", "line 3: the candidate has no cost"),
        ("from,to,cost\na,c,-1", "line 2: '-1' is not a number"),
        ("from,to,cost,price\na,c,1,2", "choose with --cost-column"),
        ("from,to,replaces\nc,d,yes", "line 2: say which link is meant"),
        ("from,to,cost\na,,1", "needs two nodes"),
        ("from,to,p\na,c,1.5", "line 2"),
        ("from,to,failure rate\na,c,1/km/year", "line 2: its rate is per unit of length"),
        ("from,to,device\na,c,relay", "line 2: 'relay' is no kind of device"),
        ("a,c,5", "needs a header"),
        ("from,to,cost", "no candidate"),
    ],
)
def test_mistakes_are_refused(text, message):
    with pytest.raises(InputError) as refusal:
        read(text)
    assert message in str(refusal.value)
