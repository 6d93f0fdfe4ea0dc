"""Families of networks, to give to `polyrel.closed_form`.

Each has ``graph(n)``, ``ends(n)``, ``first_n`` and ``classes``. `Family` and `SelfSimilar` define
one's own.
"""

from polyrel._families.catalogue import (
    antiprism,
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
from polyrel._families.fractals import apollonian, diamond, hanoi, pseudofractal, sierpinski
from polyrel._families.self_similar import SelfSimilar

__all__ = [
    "Family",
    "SelfSimilar",
    "antiprism",
    "apollonian",
    "complete",
    "cycle",
    "cylinder",
    "diamond",
    "fan",
    "grid",
    "hanoi",
    "ladder",
    "mobius_ladder",
    "path",
    "prism",
    "pseudofractal",
    "sierpinski",
    "torus",
    "triangular",
    "wheel",
]
