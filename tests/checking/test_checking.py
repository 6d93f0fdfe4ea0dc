"""Planted engines are caught and shrunk, and sound ones pass."""

import json
import math
import sys
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

import polyrel
from polyrel import Supports, check_engine, testing
from polyrel._checking import engines
from polyrel._checking.accuracy import Accuracy, binomial_p_value
from polyrel._checking.suite import suite
from tests.support import EXAMPLES, run, run_python

SMALL = Supports(most_edges=12)
EVERYTHING = Supports(
    parallel_edges=True, loops=True, directed=True, sources=True, failing_nodes=True, most_edges=14
)


def by_dd(G, terminals, p, number=float, swap_under_complement=False):
    """A numeric engine on dd. A variable is true if its edge fails, so arcs are complemented."""
    diagram = polyrel.build_diagram(G, terminals)
    works = diagram.to_dd()
    works = works.bdd.let({name: ~works.bdd.var(name) for name in works.bdd.vars}, works)
    known = {}

    def probability_of(node):
        if node.var is None:
            return number(not node.negated)
        if int(node) not in known:
            up = number(p[diagram.edges[int(node.var[1:])]])
            high, low = probability_of(node.high), probability_of(node.low)
            plain, swapped = (1 - up) * high + up * low, up * high + (1 - up) * low
            complemented = swapped if swap_under_complement else 1 - plain
            known[int(node)] = complemented if node.negated else plain
        return known[int(node)]

    return probability_of(works)


def figure_3_of_yeh(G, terminals, p):
    return by_dd(G, terminals, p, swap_under_complement=True)


def p_and_q_swapped_on_one_edge(G, terminals, p):
    last = list(p)[-1]
    return by_dd(G, terminals, p | {last: 1 - p[last]})


def later_terminals_ignored(G, terminals, p):
    return by_dd(G, terminals[:2], p)


def parallel_edges_merged(G, terminals, p):
    return by_dd(nx.Graph(G), terminals, {edge[:2]: value for edge, value in p.items()})


def single_precision(G, terminals, p):
    return by_dd(G, terminals, p, np.float32)


def wrong_only_when_large(G, terminals, p):
    return by_dd(G, terminals, p) * (0.999 if max(dict(G.degree).values()) > 5 else 1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("engine", "edges"),
    [
        (figure_3_of_yeh, 2),
        (p_and_q_swapped_on_one_edge, 1),
        (later_terminals_ignored, 1),
        (parallel_edges_merged, 2),
        (single_precision, 1),
        (wrong_only_when_large, 6),
    ],
)
def test_planted_engines_are_caught_and_shrunk(engine, edges):
    report = check_engine(engine, Supports(parallel_edges=True, most_edges=21))
    assert not report.ok
    assert report.counterexample.graph.number_of_edges() <= edges
    pasted = {"nx": nx, "engine": engine}
    exec(repr(report.counterexample), pasted)
    assert abs(float(pasted["found"]) - pasted["exact"]) > 1e-12


def test_a_sound_engine_passes():
    report = check_engine(by_dd)
    assert report.ok
    assert (report.counterexample, report.left_out) == (None, 0)
    assert 0 < report.worst.absolute_error < 1e-14
    assert not check_engine(by_dd, SMALL, digits=14).ok  # it subtracts, and so loses a small R


def monte_carlo(bias, samples=4000):
    rng = np.random.default_rng(1)

    def engine(G, terminals, p):
        up = {edge: rng.random(samples) < value for edge, value in p.items()}
        reached = np.zeros((len(G), samples), bool)
        reached[terminals[0]] = True
        for _ in G:
            for (u, v), works in up.items():
                reached[[u, v]] |= works & (reached[u] | reached[v])
        return min(1, bias * reached[terminals].all(axis=0).mean())

    return engine


@pytest.mark.parametrize(("bias", "ok"), [(1, True), (0.99, False), (1.01, False)])
def test_monte_carlo(bias, ok):
    assert check_engine(monte_carlo(bias), SMALL, samples=4000).ok == ok


@given(st.integers(1, 60), st.fractions(0, 1, max_denominator=50), st.data())
def test_the_binomial_test_sums_the_tail(trials, p, data):
    count = data.draw(st.integers(0, trials))
    tail = range(count + 1) if count <= trials * p else range(count, trials + 1)
    exact = 2 * sum(math.comb(trials, k) * p**k * (1 - p) ** (trials - k) for k in tail)
    assert binomial_p_value(count, trials, mpq(p)) == pytest.approx(min(1, exact), rel=1e-12, abs=0)


def test_the_measures_of_error():
    found = Accuracy.of(mpq(0.75 + 3 * 2**-53), mpq(3, 4))
    assert found == (3 * 2**-53, 4 * 2**-53, 12 * 2**-53, 3)
    assert found.digits == pytest.approx(51 * math.log10(2))


def test_truth_is_taken_at_the_double():
    def at_the_decimal(G, terminals, p):
        return 1 - polyrel.reliability(G, terminals, p)

    def at_the_double(G, terminals, p, **others):
        node_p = {node: Fraction(value) for node, value in others.pop("node_p").items()}
        p = {edge: Fraction(value) for edge, value in p.items()}
        return polyrel.reliability(G, terminals, p, node_p=node_p, **others)

    assert check_engine(at_the_double, EVERYTHING, tolerance=0).ok
    assert not check_engine(at_the_decimal, SMALL, answers="unreliability", digits=8).ok


def test_bounds_are_judged_on_containment():
    def series_bound(G, terminals, p):
        return math.prod(p.values()) * nx.is_connected(G), 1

    assert check_engine(series_bound, SMALL, answers="bounds").ok
    assert not check_engine(lambda G, t, p: (math.prod(p.values()), 1), SMALL, answers="bounds").ok


def test_a_polynomial_is_judged_by_its_first_differing_coefficient():
    def spanning(G, terminals, p):
        return polyrel.reliability_polynomial(G).coefficients

    assert check_engine(
        spanning, Supports(terminals="all", most_edges=9), answers="coefficients"
    ).ok
    report = check_engine(spanning, SMALL, answers="coefficients")
    assert report.smallest.detail == "coefficients[1] is 0, and the truth is 1"


@pytest.mark.parametrize(
    ("engine", "verdict"),
    [
        (lambda G, t, p: by_dd(G, t, p) + 0 / min(p.values()), "crashed"),
        (lambda G, t, p: sys.exit(0), "crashed"),
        (lambda G, t, p: math.nan, "not a number"),
        (lambda G, t, p: math.inf, "not a number"),
        (lambda G, t, p: None, "not a number"),
        (lambda G, t, p: np.ones(2), "not a number"),
        (lambda G, t, p: 1e308, "wrong"),
    ],
)
def test_crashes_and_nan_are_findings(engine, verdict):
    report = check_engine(engine, Supports(most_edges=5))
    assert (report.smallest.verdict, len(report.counterexample.links)) == (verdict, 1)


def test_a_slow_engine_is_spared_the_large_cases_and_the_report_says_so(monkeypatch):
    monkeypatch.setattr(engines, "_PATIENCE_SECONDS", -1)
    report = check_engine(by_dd)
    assert max(len(outcome.case.links) for outcome in report.outcomes) == 10
    assert f"{report.left_out} more were not put" in str(report)


def test_the_suite_has_what_breaks_engines():
    cases = suite(Supports(), seed=0)
    assert cases == suite(Supports(), seed=0) != suite(Supports(), seed=1)
    assert {0, 1, 1 - 1e-12} < {p for case in cases for _, _, p in case.links}
    assert any(not any(case.polynomial.counts) for case in cases)
    assert all(type(case.graph) is nx.Graph and list(case.p) for case in cases)
    assert all(set(case.p) == set(case.graph.edges) for case in cases)


def test_checking_needs_no_test_library():
    code = """
import sys
sys.modules["hypothesis"] = sys.modules["pytest"] = None
import polyrel.testing
print(polyrel.check_engine(lambda *_: 1.0, polyrel.Supports(most_edges=3)).ok)
"""
    assert run_python(code) == "False"


@given(
    st.data(), st.sampled_from([SMALL, EVERYTHING, Supports(terminals="two", disconnected=False)])
)
def test_drawn_cases_are_those_supported(data, supports):
    case = data.draw(testing.cases(supports))
    assert supports._admits(case)
    case.ask(
        lambda G, t, p, **more: testing.assert_reliability(
            case.reliability, G, t, p, tolerance=0, **more
        )
    )


def test_the_assertions_fail():
    with pytest.raises(AssertionError, match=r"it gave 0\.5, and the truth is 0\.25"):
        testing.assert_reliability(0.5, nx.path_graph(3), p=0.5)
    with pytest.raises(AssertionError, match=r"G\.add_edges_from"):
        testing.assert_engine(later_terminals_ignored, Supports(most_edges=3))


def program(code):
    return ["--most-edges", 2, sys.executable, "-S", "-c", code]


@pytest.mark.slow
def test_a_program_passes():
    found = json.loads(
        run(
            "check", "--json", "--most-edges", 4, sys.executable, "-S", EXAMPLES / "engine.py"
        ).stdout
    )
    assert (found["ok"], found["findings"]) == (True, [])
    assert found["cases"] > 40


@pytest.mark.parametrize(
    ("code", "said"),
    [
        ("print('log line'); print('{\"answer\": 0.25}')", "wrong: it gave 0.25"),
        ("raise SystemExit('no licence')", "crashed: exit status 1. no licence"),
        ("pass", "missing: it printed nothing"),
        ("print('\\x1b[2Jnan')", "not a number: it gave '\\x1b[2Jnan'"),
    ],
)
def test_a_program_fails(code, said):
    result = run("check", *program(code))
    assert result.exit_code == 1
    assert said in result.stdout


def test_a_program_that_hangs_is_stopped():
    result = run("check", "--timeout", 0.2, *program("import time; time.sleep(1000)"))
    assert result.exit_code == 1
    assert "1 timed out" in result.stdout


@pytest.fixture
def offline(tmp_path):
    file = tmp_path / "suite.json"
    assert run("check", "--write-suite", file, "--most-edges", 6, "--loops").exit_code == 0
    exact = {
        case["id"]: case["reliability_double"] for case in json.loads(file.read_text())["cases"]
    }

    def grade(text):
        (tmp_path / "results").write_text(text)
        return run("check", "--suite", file, "--results", tmp_path / "results")

    return exact, grade


def test_results_are_graded_offline(offline):
    exact, grade = offline
    rows = [f"{key},{value!r}" for key, value in exact.items()]
    listed = [{"id": key, "answer": value} for key, value in exact.items()]
    for text in ("\n".join(["id,R", *rows]), json.dumps(exact), json.dumps(listed)):
        assert grade(text).exit_code == 0
    for text, status, said in [
        ("\n".join(rows[1:]), 1, "1 missing"),
        ("", 1, f"{len(rows)} missing"),
        (json.dumps(exact | {7: 0.123}), 1, "from case 7"),
        ("\n".join(rows + rows[:1]), 2, "has two answers"),
        ("9999,0.5", 2, "not in the suite"),
    ]:
        result = grade(text)
        assert result.exit_code == status
        assert said in result.output


def test_polynomials_are_graded_offline(tmp_path):
    run("check", "--write-suite", tmp_path / "suite", "--most-edges", 4)
    cases = json.loads((tmp_path / "suite").read_text())["cases"]
    polynomials = {c["id"]: polyrel.ReliabilityPolynomial(map(int, c["counts"])) for c in cases}
    rows = [",".join(map(str, (key, *R.coefficients))) for key, R in polynomials.items()]
    assert any(row.count(",") == 1 for row in rows)  # the constant 0
    (tmp_path / "results").write_text("\n".join(rows))
    files = ["--suite", tmp_path / "suite", "--results", tmp_path / "results"]
    assert run("check", *files, "--answers", "coefficients").exit_code == 0
