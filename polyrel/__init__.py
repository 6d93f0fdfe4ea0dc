"""Exact network reliability.

The names in ``__init__.pyi`` are the public surface; every other submodule is private.

>>> import networkx as nx, polyrel
>>> R = polyrel.reliability_polynomial(nx.cycle_graph(4))
>>> print(R)
4*p^3 - 3*p^4
>>> R("0.9")
mpq(9477,10000)
"""

import lazy_loader as _lazy_loader

from polyrel._old_modules import forward_old_names as _forward_old_names

__version__ = "0.4.0"

# Each name is loaded on first use, so that `polyrel --help` does not wait for networkx and NumPy.
__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
_forward_old_names()
