import os
import sys
from pathlib import Path

import pytest
from gmpy2 import mpq
from hypothesis import HealthCheck, settings
from sympy.core.sympify import converter

import polyrel
from tests.support import ROOT, use_engine

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,  # the first example may compile kernels
    max_examples=150,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared() -> Path:
    """The reference data beside the checkout. CI sets the variable, so that none is skipped."""
    folder = ROOT.parent / "shared"
    if not (folder / "reference").is_dir():
        stop = pytest.fail if os.environ.get("POLYREL_REQUIRE_SHARED") else pytest.skip
        stop("the reference data in ../shared is absent")
    return folder


@pytest.fixture
def read(tmp_path):
    """Write a file, and read it as a network."""

    def read(name, content, **options):
        file = tmp_path / name
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        return polyrel.read_network(file, **options)

    return read


@pytest.fixture(params=["interpreted", "compiled"])
def engine(request, monkeypatch):
    """Run a test once without kernels, and once with them on every level and on three threads."""
    use_engine(monkeypatch, request.param)


@pytest.fixture
def interpreted(monkeypatch):
    """Run a test without kernels, where it would compile many that it is not about."""
    use_engine(monkeypatch, "interpreted")


@pytest.fixture(params=["dd.cudd", "dd.autoref"])
def backend(request, monkeypatch):
    """Run a test with CUDD, and as if dd had none."""
    pytest.importorskip(request.param, reason="this wheel of dd has no CUDD")
    if request.param == "dd.autoref":
        monkeypatch.setitem(sys.modules, "dd.cudd", None)
    return request.param


@pytest.fixture(autouse=True)
def _no_rational_reaches_sympy_unconverted(monkeypatch):
    """With python-flint installed, SymPy turns an mpq into a float without a word."""
    monkeypatch.setitem(converter, mpq, lambda value: pytest.fail(f"SymPy got {value!r}"))


@pytest.fixture(autouse=True)
def _no_inherited_memory_limit(monkeypatch):
    monkeypatch.delenv("POLYREL_MEMORY_LIMIT", raising=False)


def pytest_make_parametrize_id(val, argname):
    """Archives hold the time at which they were made, and a test's name must not."""
    return argname if isinstance(val, bytes) else None
