"""From a family and its probabilities to its closed form, or to its transfer matrix."""

from collections.abc import Callable
from typing import Any, overload

import sympy

from polyrel._errors import InputError
from polyrel._families.closed_form import ClosedForm
from polyrel._families.complete import CompleteGraphs, GilbertRecurrence
from polyrel._families.family import Family
from polyrel._families.recursion import Recursion
from polyrel._families.self_similar import SelfSimilar
from polyrel._families.transfer_matrix import TransferMatrix
from polyrel._families.weighted import Terminals, WeightedFamily, is_spanning
from polyrel._problem.probabilities import ByComponent
from polyrel._problem.values import Probability
from polyrel._runtime.budget import parse_limit


@overload
def closed_form(
    family: Family | Callable[[], Family],
    terminals: Terminals = None,
    p: ByComponent = None,
    *,
    default_p: Probability | None = None,
    node_p: ByComponent = None,
    survivors: bool = False,
    memory_limit: int | str | None = None,
) -> ClosedForm: ...


@overload
def closed_form(
    family: SelfSimilar | Callable[[], SelfSimilar],
    terminals: Terminals = None,
    p: ByComponent = None,
    *,
    default_p: Probability | None = None,
    node_p: ByComponent = None,
    survivors: bool = False,
    memory_limit: int | str | None = None,
) -> Recursion: ...


@overload
def closed_form(
    family: CompleteGraphs, terminals: Terminals = None, *, memory_limit: int | str | None = None
) -> GilbertRecurrence: ...


def closed_form(
    family: Family | SelfSimilar | CompleteGraphs | Callable[[], Family | SelfSimilar],
    terminals: Terminals = None,
    p: ByComponent = None,
    *,
    default_p: Probability | None = None,
    node_p: ByComponent = None,
    survivors: bool = False,
    memory_limit: int | str | None = None,
) -> ClosedForm | Recursion | GilbertRecurrence:
    """Derive the reliability of a family for every n, from its cell or its rule.

    A `Family` gets a `ClosedForm`, and a `SelfSimilar` family a `Recursion`.

    Parameters
    ----------
    family
        One's own, or one of `polyrel.families`.
    terminals
        ``"all"`` or None for all nodes, or ``"ends"`` for the family's two ends.
    p
        One probability for all edges, or a mapping from class to probability. Left out, it is
        each edge's ``"p"`` attribute, or the symbol p if no edge has one.
    default_p
        The probability of the edges that the mapping or the attributes leave out.
    node_p
        One probability for all nodes, or a mapping from class to probability; left out, each
        node's ``"p"`` attribute. A node without a value never fails.
    survivors
        A terminal that is down does not count, as in `polyrel.build_diagram`.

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
    family = _made(family)
    if isinstance(family, CompleteGraphs):
        if any(value is not None for value in (p, default_p, node_p)):
            raise InputError("Gilbert's recurrence is for one symbol p, and nodes that never fail")
        return GilbertRecurrence(is_spanning(terminals), memory_limit)
    weighted = WeightedFamily.of(family, terminals, p, default_p, node_p, survivors)
    kind = Recursion if isinstance(family, SelfSimilar) else ClosedForm
    return kind(weighted, parse_limit(memory_limit))


def transfer_matrix(
    family: Family | Callable[[], Family],
    terminals: Terminals = None,
    p: ByComponent = None,
    *,
    default_p: Probability | None = None,
    node_p: ByComponent = None,
    survivors: bool = False,
    per_edge: bool = False,
) -> TransferMatrix:
    """The matrix T and the vectors u and v such that R(n) = u T^(n - shift) v.

    It takes the arguments of `closed_form`, and reaches wider cells, since it derives nothing.

    Parameters
    ----------
    per_edge
        Give each edge of the cell its own symbol, from p1 on, and then each edge of `first` and
        `last`. For cells that differ, multiply copies of T with other values for the symbols.

    Examples
    --------
    >>> import polyrel
    >>> M = transfer_matrix(polyrel.families.path(), per_edge=True)
    >>> M.start, M.matrix, M.end, M.shift
    (Matrix([[1]]), Matrix([[p1]]), Matrix([[1]]), 1)
    """
    made = _made(family)
    if isinstance(made, CompleteGraphs):
        raise InputError("complete graphs repeat no cell, so they have no transfer matrix")
    if isinstance(made, SelfSimilar):
        raise InputError("a self-similar family has a recursion, and no transfer matrix")
    if not per_edge:
        return TransferMatrix(WeightedFamily.of(made, terminals, p, default_p, node_p, survivors))
    if p is not None or default_p is not None:
        raise InputError("each edge is to have its own symbol, so give no probabilities of edges")
    weighted = WeightedFamily.of(made, terminals, 1, None, node_p, survivors)
    symbols = [sympy.Symbol(f"p{number}") for number in range(1, len(weighted.links) + 1)]
    for taken in (symbol for symbol in weighted.parameters if symbol in symbols):
        raise InputError(f"{taken} is the symbol of an edge; give the nodes another")
    return TransferMatrix(weighted._replace(links=symbols), per_edge=True)


def _made(family: Any) -> Any:
    """`families.ladder` will do for `families.ladder()`."""
    if getattr(family, "__module__", "").startswith("polyrel._families") and callable(family):
        try:
            return family()
        except TypeError:
            raise InputError("this family needs its arguments, as in grid(4)") from None
    return family
