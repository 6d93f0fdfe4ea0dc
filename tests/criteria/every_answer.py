"""Holding every kind of answer under some criterion to the truth."""

import math
from fractions import Fraction

import sympy

import polyrel
from tests.criteria import truth
from tests.shared_risks import weights


def without(asked, *names):
    return {name: value for name, value in asked.items() if name not in names}


def check_values(asked, works=truth.works, order="auto"):
    """The exact value, its enclosure, and every Birnbaum measure in both ways."""
    failing, p = truth.failing_sets(asked, works), weights(asked)
    fails = truth.unreliability(failing, p)
    assert polyrel.reliability(**asked, order=order) == 1 - fails
    assert polyrel.reliability(**asked, method="enumeration") == 1 - fails
    bounds = polyrel.certified_reliability(**asked, digits=5, order=order)
    assert fails in bounds.unreliability
    assert 1 - fails in bounds.reliability
    assert Fraction(bounds.unreliability.high - bounds.unreliability.low) <= fails / 10**5
    exact, enclosed = polyrel.birnbaum(**asked), polyrel.certified_importance(**asked, digits=3)
    for component in p:
        down, up = (truth.unreliability(failing, p | {component: side}) for side in (0, 1))
        assert exact[component] == down - up
        assert down - up in enclosed[component]


def check_formulas(asked, tmp_path, works=truth.works):
    """Symbols, the polynomial, the series, availability, a saved diagram and `cross_validate`."""
    failing, p = truth.failing_sets(asked, works), weights(asked)
    plain = without(asked, "p", "node_p", "groups")

    symbol, edges = sympy.Symbol("x"), dict.fromkeys(asked["p"], Fraction(2, 7))
    formula = sympy.sympify(polyrel.reliability(**asked | {"p": symbol}))
    assert formula.subs(symbol, sympy.Rational(2, 7)) == 1 - truth.unreliability(failing, p | edges)

    sizes = [len(down) for down in failing if down <= edges.keys()]
    cuts = [sizes.count(size) for size in range(len(edges) + 1)]
    polynomial = polyrel.reliability_polynomial(**plain)
    assert [math.comb(len(edges), n) - c for n, c in enumerate(polynomial.counts[::-1])] == cuts
    assert polyrel.sharded_polynomial(**plain, jobs=1) == polynomial
    assert list(polyrel.unreliability_series(**plain, up_to=2).cut_counts)[: len(cuts)] == cuts[:3]

    for digits in (None, 4):
        up = polyrel.availability(**plain, mtbf=2, mttr=5, digits=digits).availability
        assert polynomial("2/7") in ([up] if digits is None else up)

    polyrel.save(polyrel.build_diagram(**without(asked, "p", "node_p")), tmp_path / "saved")
    loaded = polyrel.load(tmp_path / "saved")
    found = loaded.reliability(asked["p"], node_p=asked["node_p"])  # which builds it again
    assert found == 1 - truth.unreliability(failing, p)

    report = polyrel.cross_validate(**without(asked, "p"))
    assert report.confirmed_by == ("enumeration",)
