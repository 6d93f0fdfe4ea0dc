"""The first terms of the unreliability, exactly, at any width."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Unpack

from gmpy2 import mpq

from polyrel._api.arguments import Arguments
from polyrel._criteria.catalogue import CriterionKeywords
from polyrel._errors import InputError
from polyrel._ordering.plan import Order
from polyrel._polynomial.truncated import Truncated
from polyrel._polynomial.unreliability_series import UnreliabilitySeries
from polyrel._problem.criteria import naming_criteria
from polyrel._problem.failing import Failing, is_default
from polyrel._problem.groups import Groups
from polyrel._problem.parameters import parameters
from polyrel._problem.probabilities import ByComponent
from polyrel._problem.problem import Graph, Node, Problem
from polyrel._problem.values import Probability, Value, whole_number
from polyrel._solving.questions.series import Series
from polyrel._solving.routes import answer
from polyrel._sweeps.cut_counts import Kind

_HIGHEST_DEGREE = 100_000


@naming_criteria
def unreliability_series(
    G: Graph,
    terminals: Iterable[Node] | None = None,
    up_to: int = 6,
    *,
    sources: Iterable[Node] | None = None,
    p: ByComponent = None,
    default_p: Probability | None = None,
    node_p: ByComponent = None,
    groups: Groups = None,
    failing: Failing = "links",
    order: Order = "auto",
    memory_limit: int | str | None = None,
    **criterion: Unpack[CriterionKeywords],
) -> UnreliabilitySeries:
    """1 - R in powers of q = 1 - p, exactly, from q^0 to q^up_to; and the cuts of each size.

    Only the states that at most `up_to` failures lead to are kept, so the network may be far too
    wide for its whole polynomial.

    Arguments not listed below are those of `build_diagram`.

    Parameters
    ----------
    p, default_p, node_p
        Left out, those that are `failing` work with probability p, and attributes play no part.
        Otherwise they are as in `reliability`, but each value is the name of a class, or else 1
        or 0 for a component that surely works or fails. Each class gets a q of its own. The
        same goes for the probabilities of `groups`.

    Examples
    --------
    >>> import networkx as nx
    >>> unreliability_series(nx.grid_2d_graph(12, 12), [(0, 0), (11, 11)], up_to=3).coefficients
    (0, 0, 2, 4)
    >>> print(unreliability_series(nx.cycle_graph(3), up_to=2, p={(0, 1): "a"}, default_p="b"))
    2*q_a*q_b + q_b^2 + O((q_a + q_b)^3)
    """
    up_to = whole_number(up_to, "up_to", _HIGHEST_DEGREE, least=0)
    arguments = Arguments.of(locals())
    if p is None and default_p is None and is_default(failing):
        arguments = replace(arguments, p="p", node_p={} if node_p is None else node_p)
    problem, probabilities = arguments.uncertain()
    classes = {symbol: number for number, symbol in enumerate(parameters(probabilities.values))}
    kinds = [_kind(problem, n, value, classes) for n, value in enumerate(probabilities.values)]
    names = [symbol.name for symbol in classes] or ["p"]

    surviving = answer(
        Series(
            problem, probabilities, arguments.settings, kinds=kinds, classes=len(names), up_to=up_to
        )
    )
    sizes = [kinds.count(number) for number in range(len(names))]
    every_set = Truncated.one(len(names), up_to).times_binomials(sizes)
    return UnreliabilitySeries(every_set - surviving, names, sizes)


def _kind(problem: Problem, component: int, value: Value, classes: dict[Value, int]) -> Kind:
    if isinstance(value, mpq) and value in (0, 1):
        return "works" if value else "fails"
    if isinstance(value, mpq) or not value.is_Symbol:
        raise InputError(
            f"{problem.label(component)}: a series needs the name of a class, or 0 or 1, "
            "for each probability"
        )
    return classes[value]
