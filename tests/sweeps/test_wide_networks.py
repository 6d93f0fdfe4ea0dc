"""National grids, water systems and backbones, against the answers of a separate program."""

from importlib.util import find_spec

import pytest

import polyrel
from tests.wide_networks import NAMES, has_digits, network, overlaps, package_of, reference

QUICK = ("case118_ieee", "case300_ieee")


@pytest.fixture(
    params=[pytest.param(n, marks=[] if n in QUICK else pytest.mark.slow) for n in NAMES]
)
def name(request, shared):
    if (package := package_of(request.param)) and not find_spec(package):
        pytest.skip(f"{request.param} is in {package}, of the bench extra")
    return request.param


@pytest.mark.parametrize("question", ["all", "pair"])
def test_enclosures_and_series(name, question):
    graph, known = network(name), reference(name)[question]
    terminals = known.get("terminals")
    for p, digits in (("0.999", 9), ("0.99", 5)):
        bounds = polyrel.certified_reliability(graph, terminals, p, digits=digits)
        assert overlaps(bounds.unreliability, known["unreliability"][p])
        assert all(has_digits(each, digits) for each in bounds)
    series = polyrel.unreliability_series(graph, terminals)
    assert series.coefficients == tuple(map(int, known["series"]))


@pytest.mark.parametrize("case", [*QUICK, pytest.param("case1354_pegase", marks=pytest.mark.slow)])
def test_supply(shared, case):
    graph, known = network(case), reference(case)["supply_at_0.999"]
    found = polyrel.supply(graph, p="0.999", digits=6)
    assert len(found.sources) == known["sources"]
    assert overlaps(found.expected_unserved, known["expected_unserved"])
    assert has_digits(found.expected_unserved, 6)
    all_fed = polyrel.certified_reliability(graph, p="0.999", sources=found.sources, fed_by="any")
    assert overlaps(all_fed.unreliability, known["every_node_fed_unreliability"])
