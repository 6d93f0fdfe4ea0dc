"""From a family and its probabilities to its closed form."""

from collections.abc import Callable, Mapping
from typing import Literal, overload

from gmpy2 import mpq

from polyrel._errors import InputError, quoted
from polyrel._families.closed_form import ClosedForm
from polyrel._families.complete import CompleteGraphs, GilbertRecurrence
from polyrel._families.family import Family
from polyrel._problem.values import Value, probability
from polyrel._runtime.budget import parse_limit

Terminals = Literal["all", "ends"] | None


@overload
def closed_form(
    family: Family | Callable[[], Family],
    terminals: Terminals = None,
    p: object = None,
    *,
    default_p: object = None,
    node_p: object = None,
    memory_limit: int | str | None = None,
) -> ClosedForm: ...


@overload
def closed_form(
    family: CompleteGraphs, terminals: Terminals = None, *, memory_limit: int | str | None = None
) -> GilbertRecurrence: ...


def closed_form(
    family: object,
    terminals: Terminals = None,
    p: object = None,
    *,
    default_p: object = None,
    node_p: object = None,
    memory_limit: int | str | None = None,
) -> ClosedForm | GilbertRecurrence:
    """Derive the reliability of a family for every n, from the transfer matrix of its cell.

    Parameters
    ----------
    family
        A `Family`, such as those of `polyrel.families`.
    terminals
        ``"all"`` or None for all nodes, or ``"ends"`` for the family's two ends.
    p
        One probability for all edges, or a mapping from class to probability. Left out, it is
        each edge's ``"p"`` attribute, or the symbol p if no edge has one.
    default_p
        The probability of the edges that the mapping or the attributes leave out.
    node_p
        The probability of every node.

    Raises
    ------
    TooLargeError
        If the cell is too wide.

    Examples
    --------
    >>> import polyrel
    >>> F = closed_form(polyrel.families.ladder())
    >>> F.recurrence, F.holds_from
    ([-3*p**3 + 4*p**2, p**5 - p**4], 3)
    >>> print(F.polynomial(3))
    15*p^5 - 23*p^6 + 9*p^7
    """
    if terminals not in (None, "all", "ends"):
        raise InputError(f"a family's terminals are 'all' or 'ends', not {quoted(terminals)}")
    if getattr(family, "__module__", "").startswith("polyrel._families") and callable(family):
        try:
            family = family()  # `families.ladder` for `families.ladder()`
        except TypeError:
            raise InputError("this family needs its arguments, as in grid(4)") from None
    if isinstance(family, CompleteGraphs):
        if any(value is not None for value in (p, default_p, node_p)):
            raise InputError("Gilbert's recurrence is for one symbol p, and nodes that never fail")
        return GilbertRecurrence(terminals != "ends", memory_limit)
    if not isinstance(family, Family):
        raise InputError(
            f"expected a family, such as polyrel.families.grid(4), not {quoted(family)}"
        )
    node = mpq(1) if node_p is None else probability(node_p)
    links = _link_values(family, p, default_p)
    return ClosedForm(family, terminals != "ends", links, node, parse_limit(memory_limit))


def _link_values(family: Family, p: object, default_p: object) -> list[Value]:
    links = family._links()
    if isinstance(p, Mapping):
        for unknown in p.keys() - set(family.classes):
            known = ", ".join(map(quoted, family.classes)) or "none"
            raise InputError(f"the family has no class {quoted(unknown)}; it has {known}")
        stated = [p.get(link.kind) for link in links]
    else:
        stated = [link.p if p is None else p for link in links]
    if p is None and default_p is None and all(value is None for value in stated):
        default_p = "p"
    for link, value in zip(links, stated, strict=True):
        if value is None and default_p is None:
            owner = (
                f"edge {quoted(link[:2])}" if link.kind is None else f"class {quoted(link.kind)}"
            )
            raise InputError(f"no probability for the {owner}; give it one, or give a default")
    return [probability(default_p if value is None else value) for value in stated]
