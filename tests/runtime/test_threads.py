"""polyrel called from several threads, from one that outlives the main one, or on a small stack."""

import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import flint
import networkx as nx
import pytest

import polyrel
from tests.support import run_python


def ladder():
    return polyrel.closed_form(polyrel.families.ladder())


def relative_width(enclosure):
    return (enclosure.high - enclosure.low) / enclosure.low


def asks_a_diagram():
    diagram = polyrel.build_diagram(nx.grid_2d_graph(3, 8))
    return lambda digits: relative_width(diagram.certified("2/3", digits=digits).reliability)


def asks_a_family():
    form = ladder()
    return lambda digits: relative_width(form.certified(50, "2/3", digits=digits).reliability)


def asks_for_roots():
    polynomial = polyrel.reliability_polynomial(nx.complete_graph(4))
    return lambda digits: max(root.radius for root in polynomial.roots(digits=digits))


@pytest.mark.parametrize("asker", [asks_a_diagram, asks_a_family, asks_for_roots])
def test_each_thread_gets_its_own_digits_and_the_callers_precision_stays(asker):
    width, before, usual = asker(), flint.ctx.prec, sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as threads:
            asked = [60, 3, 3, 40] * 150
            widths = list(threads.map(width, asked))
    finally:
        sys.setswitchinterval(usual)
        after, flint.ctx.prec = flint.ctx.prec, before
    assert all(found * 10**digits <= 1 for found, digits in zip(widths, asked, strict=True))
    assert after == before


@pytest.mark.slow
@pytest.mark.parametrize("started", ["pass", "next(results); count()"], ids=["cold", "warm"])
def test_a_thread_that_outlives_the_main_one(started):
    code = f"""
import threading, networkx as nx, polyrel
def count():
    from polyrel._runtime import threads
    return threads.run_shares(lambda start, stop: stop - start, [0, 2, 5])
def batch():
    yield from polyrel.batch([nx.cycle_graph(3)] * 12, jobs=2)
def late():
    threading.main_thread().join()
    print(count(), list(results)[-1]["counts"])
results = batch()
{started}
threading.Thread(target=late).start()
"""
    assert run_python(code) == "[2, 3] ['0', '0', '3', '1']"


@pytest.mark.slow
def test_cudd_recurses_deeper_than_the_callers_stack():
    pytest.importorskip("dd.cudd")
    code = """
import threading, networkx as nx, polyrel, dd.cudd
diagram = polyrel.build_diagram(nx.cycle_graph(8000), [0, 4000])
threading.stack_size(1 << 18)  # 8,000 edges are to this stack as 256,000 are to the usual one
threading.Thread(target=lambda: print(diagram.count_minimal_paths())).start()
"""
    assert run_python(code) == "2"


def test_work_on_a_deep_stack_reports_fails_and_stops_like_any_other():
    from polyrel._runtime.progress import report
    from polyrel._runtime.stacks import with_stack
    from polyrel._solving.clock import Clock

    def endless():
        assert threading.current_thread() is not caller
        while True:
            report("Waiting")
            time.sleep(0.001)

    caller, usual = threading.current_thread(), threading.stack_size()
    with (clock := Clock(0.01)).stopping():
        with_stack(10**7, endless)
    assert clock.is_up
    assert threading.stack_size() == usual
