"""The names of methods and measures. This imports at once, so the command line can list them."""

from polyrel._errors import InputError, quoted

DIAGRAM_METHODS = (
    "frontier",
    "edge_expansion",
    "k_direct",
    "fixed_source",
    "fixed_sink",
    "merged_source",
)
REFEREES = ("factoring", "enumeration")
METHODS = DIAGRAM_METHODS + REFEREES
MEASURES = (
    "birnbaum",
    "criticality",
    "fussell_vesely",
    "diagnostic",
    "raw",
    "rrw",
    "improvement",
    "structural",
)


def resolve(method: str) -> str:
    """The method that a name stands for."""
    if method == "auto":
        return "frontier"
    if method not in METHODS:
        raise InputError(f"unknown method {quoted(method)}; use auto, {', '.join(METHODS)}")
    return method
