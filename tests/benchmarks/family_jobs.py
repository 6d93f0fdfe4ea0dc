"""Closed forms with a time to beat. Each job checks its own answer."""

from functools import cache

import networkx as nx
from flint import fmpz_poly

import polyrel
from polyrel import families
from tests.benchmarks.jobs import Target, family
from tests.support import digest
from tests.wide_networks import has_digits


def grid_polynomial(*_):
    polynomial = polyrel.reliability_polynomial(nx.grid_2d_graph(12, 12))
    assert digest(polynomial.counts) == "e8f866c1683d9144"


def prism_in_three_symbols(terminals):
    prism = families.prism()
    form = polyrel.closed_form(prism, terminals, {"rail": "a", "rung": "b"}, node_p="r")
    assert form.formula.has(form.n)
    targets = prism.ends(20) if terminals == "ends" else None
    direct = polyrel.reliability(prism.graph(20), targets, 0.9, node_p=0.8)
    assert form.reliability(20, {"a": 0.9, "b": 0.9, "r": 0.8}) == direct


def torus_of_four():
    """Its fourth member is the 4-cube, whose connected spanning subgraphs are known."""
    assert polyrel.closed_form(families.torus(4), p="1/2").reliability(4) * 2**32 == 1239326145


def gasket(corners):
    assert len(polyrel.closed_form(families.sierpinski(corners)).variables) == {3: 3, 4: 5}[corners]


def nine_digits_at_stage_20():
    found = polyrel.closed_form(families.sierpinski()).certified(20, "0.9999", digits=9)
    assert all(has_digits(each, 9) for each in found)


@cache
def k24():
    return polyrel.closed_form(families.complete()).polynomial(24)


def roots_of_k24():
    assert sum(root.multiplicity for root in k24().roots()) == 276


def flint_on_the_h_vector():
    assert len(fmpz_poly(list(k24().h_vector)).complex_roots()) == 253


TARGETS = [
    Target("recursion of the Sierpinski gasket", gasket, 1, (3,)),
    Target("recursion of the tetrahedral gasket", gasket, 10, (4,)),
    Target("recursion of the gasket, and nine digits at stage 20", nine_digits_at_stage_20, 1),
    Target(
        "roots of K24, over FLINT's of its H-vector",
        roots_of_k24,
        2,
        relative_to=flint_on_the_h_vector,
        repeats=3,
    ),
    Target("closed form of torus(4) at p = 1/2", torus_of_four, 60),
    Target(
        "closed form of grid(6), over the 12x12 grid's polynomial",
        family,
        20,
        (6, "all"),
        relative_to=grid_polynomial,
    ),
    *(
        Target(
            f"closed form of the prism in three symbols, {name}", prism_in_three_symbols, 10, (t,)
        )
        for name, t in (("all-terminal", "all"), ("end to end", "ends"))
    ),
]
