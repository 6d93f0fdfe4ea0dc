"""Exact network reliability.

The names in ``__all__`` are the public surface; every submodule is private.

>>> import networkx as nx, polyrel
>>> R = polyrel.reliability_polynomial(nx.cycle_graph(4))
>>> print(R)
4*p^3 - 3*p^4
>>> R("0.9")
mpq(9477,10000)
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from polyrel._errors import InputError, PolyrelError, TooLargeError

__version__ = "0.1.0"
__all__ = [
    "Comparison",
    "CrossValidation",
    "Diagram",
    "Equivalence",
    "ExpandedForm",
    "InputError",
    "Interval",
    "NestedForm",
    "PolyrelError",
    "ReliabilityPolynomial",
    "Root",
    "TooLargeError",
    "birnbaum",
    "build_diagram",
    "cross_validate",
    "edge_symbols",
    "equivalent",
    "importance",
    "joint_importance",
    "plot_diagram",
    "read_network",
    "reliability",
    "reliability_polynomial",
    "survival_signature",
]

# Loaded on first use, so that `polyrel --help` does not wait for networkx and NumPy.
_HOMES = {
    "Comparison": "_polynomial.roots",
    "CrossValidation": "_verify.report",
    "Diagram": "_api.diagram",
    "Equivalence": "_verify.equivalence",
    "ExpandedForm": "_polynomial.expanded",
    "Interval": "_polynomial.roots",
    "NestedForm": "_polynomial.nested",
    "ReliabilityPolynomial": "_polynomial.polynomial",
    "Root": "_polynomial.roots",
    "birnbaum": "_api.importance",
    "build_diagram": "_api.functions",
    "cross_validate": "_verify.cross_validation",
    "edge_symbols": "_api.functions",
    "equivalent": "_verify.equivalence",
    "importance": "_api.importance",
    "joint_importance": "_api.importance",
    "plot_diagram": "_plotting.diagram",
    "read_network": "_io.reader",
    "reliability": "_api.functions",
    "reliability_polynomial": "_api.functions",
    "survival_signature": "_api.importance",
}

if TYPE_CHECKING:
    from polyrel._api.diagram import Diagram
    from polyrel._api.functions import (
        build_diagram,
        edge_symbols,
        reliability,
        reliability_polynomial,
    )
    from polyrel._api.importance import birnbaum, importance, joint_importance, survival_signature
    from polyrel._io.reader import read_network
    from polyrel._plotting.diagram import plot_diagram
    from polyrel._polynomial.expanded import ExpandedForm
    from polyrel._polynomial.nested import NestedForm
    from polyrel._polynomial.polynomial import ReliabilityPolynomial
    from polyrel._polynomial.roots import Comparison, Interval, Root
    from polyrel._verify.cross_validation import cross_validate
    from polyrel._verify.equivalence import Equivalence, equivalent
    from polyrel._verify.report import CrossValidation
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'polyrel' has no attribute {name!r}")
        return getattr(_import_module(f"polyrel.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
