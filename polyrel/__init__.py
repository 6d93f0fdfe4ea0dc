"""Exact network reliability.

The names in ``__all__`` are the public surface; every other submodule is private.

>>> import networkx as nx, polyrel
>>> R = polyrel.reliability_polynomial(nx.cycle_graph(4))
>>> print(R)
4*p^3 - 3*p^4
>>> R("0.9")
mpq(9477,10000)
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from polyrel._errors import InputError, InputWarning, PolyrelError, TooLargeError

__version__ = "0.1.0"
__all__ = [
    "Availability",
    "Case",
    "Certified",
    "ClosedForm",
    "Comparison",
    "CrossValidation",
    "Diagram",
    "Enclosure",
    "EngineReport",
    "Equivalence",
    "ExpandedForm",
    "GilbertRecurrence",
    "InputError",
    "InputWarning",
    "Interval",
    "NestedForm",
    "PolyrelError",
    "PortState",
    "ReliabilityPolynomial",
    "Root",
    "Study",
    "Supply",
    "Supports",
    "TooLargeError",
    "TransferMatrix",
    "UnreliabilitySeries",
    "availability",
    "batch",
    "birnbaum",
    "build_diagram",
    "certified_importance",
    "certified_reliability",
    "check_engine",
    "closed_form",
    "cross_validate",
    "edge_order",
    "edge_symbols",
    "equivalent",
    "families",
    "importance",
    "joint_importance",
    "load",
    "plot_diagram",
    "plot_importance",
    "plot_map",
    "plot_reliability",
    "plot_roots",
    "plot_supply",
    "plot_unreliability",
    "read_family",
    "read_network",
    "reliability",
    "reliability_polynomial",
    "save",
    "sharded_polynomial",
    "study",
    "supply",
    "survival_signature",
    "testing",
    "transfer_matrix",
    "unreliability_series",
]

# Loaded on first use, so that `polyrel --help` does not wait for networkx and NumPy.
_HOMES = {
    "Availability": "_api.with_repair",
    "Case": "_checking.case",
    "Certified": "_polynomial.enclosure",
    "ClosedForm": "_families.closed_form",
    "Comparison": "_polynomial.roots",
    "CrossValidation": "_verify.report",
    "Diagram": "_api.diagram",
    "Enclosure": "_polynomial.enclosure",
    "EngineReport": "_checking.report",
    "Equivalence": "_verify.equivalence",
    "ExpandedForm": "_polynomial.expanded",
    "GilbertRecurrence": "_families.complete",
    "Interval": "_polynomial.roots",
    "NestedForm": "_polynomial.nested",
    "PortState": "_families.matrix",
    "ReliabilityPolynomial": "_polynomial.polynomial",
    "Root": "_polynomial.roots",
    "Study": "_studies.table",
    "Supply": "_api.supply",
    "Supports": "_checking.scope",
    "TransferMatrix": "_families.matrix",
    "UnreliabilitySeries": "_polynomial.unreliability_series",
    "availability": "_api.with_repair",
    "batch": "_parallel.batch",
    "birnbaum": "_api.importance",
    "build_diagram": "_api.functions",
    "certified_importance": "_api.enclosures",
    "certified_reliability": "_api.enclosures",
    "check_engine": "_checking.engines",
    "closed_form": "_families.derive",
    "cross_validate": "_verify.cross_validation",
    "edge_order": "_api.planning",
    "edge_symbols": "_api.functions",
    "equivalent": "_verify.equivalence",
    "importance": "_api.importance",
    "joint_importance": "_api.importance",
    "load": "_io.results.saved",
    "plot_diagram": "_plotting.diagram",
    "plot_importance": "_plotting.network",
    "plot_map": "_plotting.study",
    "plot_reliability": "_plotting.curves",
    "plot_roots": "_plotting.curves",
    "plot_supply": "_plotting.supply_map",
    "plot_unreliability": "_plotting.curves",
    "read_family": "_io.family_file",
    "read_network": "_io.reader",
    "reliability": "_api.functions",
    "reliability_polynomial": "_api.functions",
    "save": "_io.results.saved",
    "sharded_polynomial": "_parallel.shards",
    "study": "_studies.table",
    "supply": "_api.supply",
    "survival_signature": "_api.importance",
    "transfer_matrix": "_families.derive",
    "unreliability_series": "_api.series",
}

if TYPE_CHECKING:
    from polyrel import families, testing
    from polyrel._api.diagram import Diagram
    from polyrel._api.enclosures import certified_importance, certified_reliability
    from polyrel._api.functions import (
        build_diagram,
        edge_symbols,
        reliability,
        reliability_polynomial,
    )
    from polyrel._api.importance import birnbaum, importance, joint_importance, survival_signature
    from polyrel._api.planning import edge_order
    from polyrel._api.series import unreliability_series
    from polyrel._api.supply import Supply, supply
    from polyrel._api.with_repair import Availability, availability
    from polyrel._checking.case import Case
    from polyrel._checking.engines import check_engine
    from polyrel._checking.report import EngineReport
    from polyrel._checking.scope import Supports
    from polyrel._families.closed_form import ClosedForm
    from polyrel._families.complete import GilbertRecurrence
    from polyrel._families.derive import closed_form, transfer_matrix
    from polyrel._families.matrix import PortState, TransferMatrix
    from polyrel._io.family_file import read_family
    from polyrel._io.reader import read_network
    from polyrel._io.results.saved import load, save
    from polyrel._parallel.batch import batch
    from polyrel._parallel.shards import sharded_polynomial
    from polyrel._plotting.curves import plot_reliability, plot_roots, plot_unreliability
    from polyrel._plotting.diagram import plot_diagram
    from polyrel._plotting.network import plot_importance
    from polyrel._plotting.study import plot_map
    from polyrel._plotting.supply_map import plot_supply
    from polyrel._polynomial.enclosure import Certified, Enclosure
    from polyrel._polynomial.expanded import ExpandedForm
    from polyrel._polynomial.nested import NestedForm
    from polyrel._polynomial.polynomial import ReliabilityPolynomial
    from polyrel._polynomial.roots import Comparison, Interval, Root
    from polyrel._polynomial.unreliability_series import UnreliabilitySeries
    from polyrel._studies.table import Study, study
    from polyrel._verify.cross_validation import cross_validate
    from polyrel._verify.equivalence import Equivalence, equivalent
    from polyrel._verify.report import CrossValidation
else:

    def __getattr__(name: str) -> object:
        if name in __all__ and name not in _HOMES:
            return _import_module(f"polyrel.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'polyrel' has no attribute {name!r}")
        return getattr(_import_module(f"polyrel.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
