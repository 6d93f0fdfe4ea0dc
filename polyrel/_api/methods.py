"""The names of the methods. Importing this module is instant, so the command line can list them."""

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


def resolve(method: str) -> str:
    """The method that a name stands for."""
    if method == "auto":
        return "frontier"
    if method not in METHODS:
        raise InputError(f"unknown method {quoted(method)}; use auto, {', '.join(METHODS)}")
    return method
