"""Help for the tests of other engines: assertions, and strategies for Hypothesis."""

from polyrel._checking.assertions import assert_engine, assert_reliability
from polyrel._checking.strategies import cases, networks

__all__ = ["assert_engine", "assert_reliability", "cases", "networks"]
