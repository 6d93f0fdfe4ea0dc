"""Assertions whose messages say what went wrong."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Unpack

from gmpy2 import mpq

from polyrel._api.functions import reliability
from polyrel._checking.answers import EngineError
from polyrel._checking.engines import check_engine
from polyrel._checking.judge import Judge
from polyrel._checking.supports import Supports
from polyrel._criteria.catalogue import CriterionKeywords
from polyrel._errors import InputError
from polyrel._problem.criteria import naming_criteria
from polyrel._problem.groups import Groups
from polyrel._problem.probabilities import ByComponent
from polyrel._problem.problem import Graph, Node, Problem


def assert_engine(
    engine: Callable[..., Any], supports: Supports | None = None, **options: Any
) -> None:
    """Fail, with the whole report, unless `polyrel.check_engine` finds the engine right."""
    __tracebackhide__ = True
    if not (report := check_engine(engine, supports, **options)).ok:
        raise AssertionError(str(report))


@naming_criteria
def assert_reliability(
    found: object,
    G: Graph,
    terminals: Iterable[Node] | None = None,
    p: ByComponent = None,
    *,
    sources: Iterable[Node] | None = None,
    node_p: ByComponent = None,
    groups: Groups = None,
    tolerance: float = 1e-12,
    digits: float | None = None,
    **criterion: Unpack[CriterionKeywords],
) -> None:
    """Fail unless `found` is the reliability, judged as `polyrel.check_engine` judges it.

    Here a float among the probabilities is the binary double that the engine got.

    >>> import networkx as nx
    >>> assert_reliability(0.81, nx.path_graph(3), p=0.9)
    """
    __tracebackhide__ = True
    problem = Problem.from_graph(G, None, sources=G)
    p = _stated(problem.edges, problem.stated_probabilities) or None if p is None else p
    node_p = _stated(problem.nodes, problem.stated_node_probabilities) if node_p is None else node_p
    if isinstance(groups, Mapping):
        groups = {name: (members, _binary(spared)) for name, (members, spared) in groups.items()}
    exact = reliability(
        G,
        terminals,
        _binary(p),
        sources=sources,
        node_p=_binary(node_p),
        groups=groups,
        **criterion,
    )
    if not isinstance(exact, mpq):
        raise InputError("every probability must be a number")
    try:
        verdict, detail, _ = Judge(tolerance=tolerance, digits=digits).number(found, exact)
    except EngineError as error:
        verdict, detail = error.verdict, error.detail
    if verdict != "right":
        raise AssertionError(detail)


def _stated(keys: Iterable[object], values: Iterable[object]) -> dict[object, object]:
    return {key: value for key, value in zip(keys, values, strict=True) if value is not None}


def _binary(value: ByComponent) -> Any:
    if isinstance(value, Mapping):
        return {key: _binary(each) for key, each in value.items()}
    return mpq(value) if isinstance(value, float) and 0 <= value <= 1 else value
