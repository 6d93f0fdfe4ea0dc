"""Modules that have moved since a release, under the names that its pickles hold."""

import sys
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_NEW_NAMES = {
    "polyrel._api.compiled": "polyrel._solving.old_pickles",
    "polyrel._api.supply_solvers": "polyrel._solving.old_pickles",
    "polyrel._builders.expansion_methods": "polyrel._expansions.expansion_methods",
    "polyrel._builders.supply_schedule": "polyrel._solving.old_pickles",
    "polyrel._checking.report": "polyrel._checking.engine_report",
    "polyrel._checking.scope": "polyrel._checking.supports",
    "polyrel._polynomial.enclosure": "polyrel._enclosures.enclosure",
    "polyrel._polynomial.nested": "polyrel._formulas.nested",
    "polyrel._polynomial.program": "polyrel._formulas.straight_line",
    "polyrel._studies.table": "polyrel._studies.study",
    "polyrel._verify.report": "polyrel._verify.validation_report",
}
_OLD_PACKAGES = ("polyrel._builders",)


class _Forwarding:
    """Finds and loads an old name as an empty module, which asks the new one for everything."""

    def find_spec(self: Any, name: str, *_: object, **__: object) -> ModuleSpec | None:
        if name in _OLD_PACKAGES:
            return ModuleSpec(name, self, is_package=True)
        return ModuleSpec(name, self) if name in _NEW_NAMES else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if new_name := _NEW_NAMES.get(module.__name__):
            vars(module)["__getattr__"] = partial(getattr, import_module(new_name))


def forward_old_names() -> None:
    sys.meta_path.append(_Forwarding())
