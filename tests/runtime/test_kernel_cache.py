"""Kernels give the right answer whatever other processes, or accidents, did to their cache."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support import run_python

pytestmark = pytest.mark.slow

NUMBERING = """
from polyrel._runtime import words
from polyrel._runtime.numbering import number_distinct

def check(size):
    top = 1 << (8 * size - 1)
    numbers, _ = number_distinct(words.pack([top, 0, 0, top, 1], size))
    assert numbers.tolist() == [0, 1, 1, 0, 2], (size, numbers)
"""
WAS_LOADED = """
from polyrel._runtime.numbering import number_in_place
print(not number_in_place.stats.cache_misses)
"""


def run(code, cache):
    return run_python(NUMBERING + code, NUMBA_CACHE_DIR=str(cache))


def test_kernels_of_two_widths_from_two_processes_work_together_in_a_third(tmp_path):
    # The kernel for tiny graphs calls the narrow one by its symbol. A001187 counts K7.
    tiny = (
        "from polyrel._parallel.graph6_kernel import spanning_counts as f; print(sum(f('F~~~w')))"
    )
    run("check(8)", tmp_path)
    run("check(16)", tmp_path)
    assert run(tiny, tmp_path) == "1866256"
    assert run(f"check(16); {tiny}{WAS_LOADED}", tmp_path).split() == ["1866256", "True"]


def test_cold_workers_fill_one_cache_at_the_same_time(tmp_path):
    # Each stops as it is about to put its first file in place, until all have come so far.
    meet = f"""
import os, sys, time
def meet(event, arguments):
    if event == "os.rename" and ".nb" in str(arguments[1]):
        open(os.path.join({str(tmp_path)!r}, f"{{os.getpid()}}.here"), "w").close()
        for _ in range(6000):
            if sum(name.endswith(".here") for name in os.listdir({str(tmp_path)!r})) == 2:
                break
            time.sleep(0.01)
sys.addaudithook(meet)
"""
    with ThreadPoolExecutor() as threads:
        list(threads.map(lambda size: run(f"{meet}check({size})", tmp_path), (8, 16)))
    assert run("check(16); check(8)" + WAS_LOADED, tmp_path) == "True"


def test_a_damaged_cache_is_made_anew(tmp_path):
    run("check(8)", tmp_path)
    files = list(tmp_path.rglob("*.nb?"))
    assert files
    for file in files:
        os.truncate(file, file.stat().st_size // 2)
    assert run("check(8)" + WAS_LOADED, tmp_path) == "False"
    assert run("check(8)" + WAS_LOADED, tmp_path) == "True"


@pytest.mark.skipif(not hasattr(signal, "SIGXFSZ"), reason="needs a limit on the size of files")
def test_a_cache_that_cannot_be_written_is_done_without(tmp_path):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)); "
    assert run(full + "check(8)" + WAS_LOADED, tmp_path) == "False"
    assert not list(tmp_path.rglob("number*"))


def test_ctrl_c_inside_the_compiler_is_an_interrupt(tmp_path):
    code = """
import signal, sys
def interrupt(frame, event, argument):
    if event == "call" and frame.f_code.co_name == "_object_compiled_hook":
        if "number_in_place" in frame.f_locals["ll_module"].name:
            sys.setprofile(None)
            signal.raise_signal(signal.SIGINT)
signal.signal(signal.SIGINT, signal.default_int_handler)
from numba.core.registry import cpu_target
cpu_target.target_context.refresh()
sys.setprofile(interrupt)
try:
    check(8)
except KeyboardInterrupt:
    check(8)
    print("interrupted")
"""
    assert run(code, tmp_path) == "interrupted"


RENAMED = """
import inspect, warnings
from numba.core import bytecode, caching, ccallback, dispatcher

def rename(module, old):
    # As in a later numba, in which this has another name.
    for owner in [each for each in vars(module).values() if isinstance(each, type)]:
        if old in vars(owner):
            setattr(owner, old + "_2", vars(owner)[old])
            delattr(owner, old)
        for member in vars(owner).values():
            function = getattr(member, "__func__", None) or getattr(member, "fget", member)
            if inspect.isfunction(function):
                names = tuple(n + "_2" * (n == old) for n in function.__code__.co_names)
                function.__code__ = function.__code__.replace(co_names=names)
"""


@pytest.mark.parametrize(
    "change",
    [
        "rename(bytecode, '_unique_ids')",
        "rename(caching, '_cache_file')",
        "rename(caching, '_impl')",
        "rename(dispatcher, '_cache')",
        "del caching.FunctionCache",
    ],
)
def test_a_numba_without_the_private_names_compiles_and_keeps_nothing(tmp_path, change):
    code = f"""{RENAMED}
{change}
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    exec({NUMBERING!r})
    check(8)
print(any("compiled anew" in str(each.message) for each in caught))
"""
    assert run_python(code, NUMBA_CACHE_DIR=str(tmp_path)) == "True"
    assert not list(tmp_path.rglob("*.nb?"))
