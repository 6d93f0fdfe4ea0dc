"""The feeders of the Roy Billinton Test System, and the indices that a separate program found."""

import json

from tests.support import ROOT, answer

SHARED = ROOT.parent / "shared"
NAMES = ["bus2_A", "bus2_D", "bus2_E", "bus4_A", "bus6"]


def reference(name):
    return json.loads((SHARED / "reference/decisions.json").read_text())["feeders"][name]


def indices(name, *more):
    """All that ``polyrel supply`` prints of one."""
    links, nodes, devices = (
        SHARED / f"networks/feeders/{name}_{table}.csv" for table in ("links", "nodes", "devices")
    )
    return answer(
        *("supply", links, "--node-table", nodes, "--devices", devices),
        *("--rate-column", "failures per year", "--mttr-column", "repair"),
        *("--switching-column", "switching", *more),
    )
