"""The private classes that pickles of earlier releases name; see `_old_modules`."""

from types import SimpleNamespace

from polyrel._solving.built import BuiltDiagram as Compiled
from polyrel._solving.settings import Settings

# `Supply` takes what it needs from these, and does their work again.
CertifiedSupply = ExactSupply = SupplyLevels = SimpleNamespace

__all__ = ["CertifiedSupply", "Compiled", "ExactSupply", "Settings", "SupplyLevels"]
