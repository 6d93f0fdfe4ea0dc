"""The private classes that pickles of earlier releases name; see `_old_modules`."""

from polyrel._solving.built import BuiltDiagram as Compiled
from polyrel._solving.built import Settings

__all__ = ["Compiled", "Settings"]
