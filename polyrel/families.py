"""Families of networks, to give to `polyrel.closed_form`.

Each has ``graph(n)``, ``ends(n)``, ``first_n`` and ``classes``. `Family` defines one's own.
"""

from polyrel._families.catalogue import (
    cycle,
    cylinder,
    fan,
    grid,
    ladder,
    mobius_ladder,
    path,
    prism,
    torus,
    triangular,
    wheel,
)
from polyrel._families.complete import complete
from polyrel._families.family import Family

__all__ = [
    "Family",
    "complete",
    "cycle",
    "cylinder",
    "fan",
    "grid",
    "ladder",
    "mobius_ladder",
    "path",
    "prism",
    "torus",
    "triangular",
    "wheel",
]
