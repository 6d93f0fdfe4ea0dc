"""The criteria that users can ask for. The functions' keywords and the flags come from here."""

from typing import Literal, NamedTuple, TypeAlias, TypedDict

FedBy: TypeAlias = Literal["one", "any"]


class CriterionKeywords(TypedDict, total=False):
    """When the network counts as working; see `polyrel.build_diagram`."""

    fed_by: FedBy
    max_hops: int | None
    at_least: int | None
    survivors: bool


class Keyword(NamedTuple):
    """It takes a whole number from 1; or, if it has no `metavar`, true or false."""

    criterion: str  # by name, so that the command line's help need not import it
    metavar: str | None
    help: str
    heading: str  # for the command line's, with {} for the value


# Of those that are given, the first chooses the criterion, which must have fields for the others.
KEYWORDS: dict[str, Keyword] = {
    "survivors": Keyword(
        "polyrel._criteria.survivors:Survivors",
        None,
        "A terminal that is down does not count: one must be up, and those that are up connected.",
        "Only survivors count",
    ),
    "at_least": Keyword(
        "polyrel._criteria.quorum:Quorum",
        "K",
        "It is enough that K of the terminals are reached, each by any source.",
        "Needed: at least {}",
    ),
    "max_hops": Keyword(
        "polyrel._criteria.hops:Hops",
        "D",
        "A terminal counts as reached only by a path of at most D links from its source.",
        "Hops: at most {}",
    ),
}
