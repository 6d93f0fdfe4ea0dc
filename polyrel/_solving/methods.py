"""Names that the command line lists. This imports at once, so that its help is quick."""

from polyrel._errors import InputError, quoted

DIAGRAM_METHODS = (
    "frontier",
    "edge_expansion",
    "k_direct",
    "fixed_source",
    "fixed_sink",
    "merged_source",
)
REFEREES = ("factoring", "enumeration", "subsets")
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
ANSWER_KINDS = ("reliability", "unreliability", "bounds", "coefficients", "counts", "estimate")
QUESTIONS = ("reliability", "supply", "birnbaum")


def resolve(method: str) -> str:
    """The method that a name stands for."""
    if method == "auto":
        return "frontier"
    if method not in METHODS:
        raise InputError(f"unknown method {quoted(method)}; use auto, {', '.join(METHODS)}")
    return method
