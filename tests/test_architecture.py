"""Imports run down the layers, and the public surface is what the package says it is."""

import ast
import re
from graphlib import TopologicalSorter

import polyrel
from tests.support import ROOT

LAYERS = [
    {"_errors", "_old_modules"},
    {"_runtime", "_html_tables"},
    {"_criteria"},
    {"_problem"},
    {"_io", "_named_graphs", "_enclosures", "_workers"},
    {"_ordering", "_minors", "_diagram", "_polynomial"},
    {"_formulas"},
    {"_expansions", "_evaluation", "_referees"},
    {"_sweeps"},
    {"_solving"},
    {"_api"},
    {"_verify", "_families", "_design", "_scenarios"},
    {"_studies", "families"},
    {"_saved", "_plotting"},
    {"_parallel", "_checking"},
    {"_cli", "testing"},
]
HEIGHTS = {package: height for height, layer in enumerate(LAYERS) for package in layer}


def imports_by_module():
    found = {}
    for file in (ROOT / "polyrel").rglob("*.py"):
        if not file.name.startswith("__"):
            module = ".".join(file.relative_to(ROOT).with_suffix("").parts)
            found[module] = {
                name
                for node in ast.walk(ast.parse(file.read_text()))
                if isinstance(node, ast.ImportFrom) and node.module.startswith("polyrel.")
                for name in (node.module, *(f"{node.module}.{a.name}" for a in node.names))
            }
    return {module: names & found.keys() for module, names in found.items()}


def test_imports_run_down_the_layers():
    imports = imports_by_module()
    assert len(list(TopologicalSorter(imports).static_order())) > 30  # raises on a cycle
    for module, names in imports.items():
        own = module.split(".")[1]
        for other in {name.split(".")[1] for name in names} - {own}:
            assert HEIGHTS[other] < HEIGHTS[own], f"{module} imports {other}"


def test_referees_share_no_logic_with_the_diagram_code():
    imports = imports_by_module()
    reached = {module for module in imports if module.startswith("polyrel._referees.")}
    assert {"polyrel._referees.factoring", "polyrel._referees.enumeration"} <= reached
    # A problem holds its criterion, of which they may use the definition but not the rules.
    criteria = {module for module in imports if module.startswith("polyrel._criteria.")}
    assert {name for module in reached for name in imports[module]} & criteria == {
        "polyrel._criteria.criterion"
    }
    while more := {name for module in reached for name in imports[module]} - reached - criteria:
        reached |= more
    packages = {module.split(".")[1] for module in reached}
    assert packages == {"_referees", "_problem", "_runtime", "_errors"}


def test_modules_are_imported_only_in_the_way_that_these_tests_see():
    for file in (ROOT / "polyrel").rglob("*.py"):
        assert not re.search(r"^\s*(import polyrel|from \.)", file.read_text(), re.MULTILINE), file


def test_public_names():
    assert [name for name in dir(polyrel) if not name.startswith("_")] == sorted(polyrel.__all__)
    assert all(getattr(polyrel, name).__doc__ for name in polyrel.__all__)
    assert issubclass(polyrel.InputError, ValueError)
    assert issubclass(polyrel.InputError, polyrel.PolyrelError)
    assert issubclass(polyrel.TooLargeError, polyrel.PolyrelError)
