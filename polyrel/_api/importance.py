"""Which components matter most: plain functions on networkx graphs."""

from collections.abc import Iterable, Sequence
from typing import Unpack

from gmpy2 import mpq

from polyrel._api.arguments import Arguments
from polyrel._criteria.catalogue import CriterionKeywords
from polyrel._errors import InputError, quoted
from polyrel._ordering.plan import Order
from polyrel._problem.criteria import naming_criteria
from polyrel._problem.groups import Groups
from polyrel._problem.probabilities import ByComponent
from polyrel._problem.problem import Component, Graph, Node
from polyrel._problem.values import Probability, Value
from polyrel._runtime.alternatives import FOR_IMPORTANCE, offering
from polyrel._solving import measures
from polyrel._solving.built import BuiltDiagram


@naming_criteria
def birnbaum(
    G: Graph,
    terminals: Iterable[Node] | None = None,
    p: ByComponent = None,
    *,
    sources: Iterable[Node] | None = None,
    default_p: Probability | None = None,
    node_p: ByComponent = None,
    groups: Groups = None,
    method: str = "auto",
    order: Order = "auto",
    memory_limit: int | str | None = None,
    **criterion: Unpack[CriterionKeywords],
) -> dict[Component, Value]:
    """The derivative of the reliability by each component's own probability.

    It is R(it works) - R(it fails): the probability that the component decides the outcome. One
    walk up the diagram and one down give all of them. The arguments are those of `reliability`.

    Returns
    -------
    An ``mpq`` or a SymPy expression for each edge, failing node and group.

    Examples
    --------
    >>> import networkx as nx
    >>> birnbaum(nx.cycle_graph(3), [0, 1], p=0.9)
    {(0, 1): mpq(19,100), (0, 2): mpq(9,100), (1, 2): mpq(9,100)}
    >>> birnbaum(nx.cycle_graph(3), [0, 1])
    {(0, 1): 1 - p**2, (0, 2): -p**2 + p, (1, 2): -p**2 + p}
    """
    return _importances(Arguments.of(locals()), "birnbaum")


@naming_criteria
def importance(
    G: Graph,
    terminals: Iterable[Node] | None = None,
    measure: str = "birnbaum",
    p: ByComponent = None,
    *,
    sources: Iterable[Node] | None = None,
    default_p: Probability | None = None,
    node_p: ByComponent = None,
    groups: Groups = None,
    method: str = "auto",
    order: Order = "auto",
    memory_limit: int | str | None = None,
    **criterion: Unpack[CriterionKeywords],
) -> dict[Component, Value]:
    """An importance measure for each component, exactly. Otherwise as `birnbaum`.

    Parameters
    ----------
    measure
        With B for Birnbaum's measure, q for the component's probability of failing and Q for the
        network's:

        - ``"birnbaum"``: B.
        - ``"structural"``: B when every probability is 1/2.
        - ``"improvement"``: q B, the gain if the component were perfect.
        - ``"criticality"``: q B / Q, the probability that it is down and decisive, given failure.
        - ``"fussell_vesely"``: the probability that some minimal cut that holds it is wholly down,
          given failure.
        - ``"diagnostic"``: the probability that it is down, given failure.
        - ``"raw"``: Q with it down, over Q.
        - ``"rrw"``: Q, over Q with it perfect; infinite if the network then never fails.

    Raises
    ------
    InputError
        For the last five, if the network never fails.

    Examples
    --------
    >>> import networkx as nx
    >>> importance(nx.cycle_graph(3), [0, 1], "fussell_vesely", p=0.9)
    {(0, 1): mpq(1,1), (0, 2): mpq(10,19), (1, 2): mpq(10,19)}
    """
    return _importances(Arguments.of(locals()), measure)


@naming_criteria
def joint_importance(
    G: Graph,
    terminals: Iterable[Node] | None,
    pair: Sequence[Component],
    p: ByComponent = None,
    *,
    sources: Iterable[Node] | None = None,
    default_p: Probability | None = None,
    node_p: ByComponent = None,
    groups: Groups = None,
    method: str = "auto",
    order: Order = "auto",
    memory_limit: int | str | None = None,
    **criterion: Unpack[CriterionKeywords],
) -> Value:
    """The second derivative of the reliability by the probabilities of two components.

    It is positive if each matters more when the other works, as in series, and negative if they
    stand in for each other. The other arguments are those of `reliability`.

    >>> import networkx as nx
    >>> joint_importance(nx.cycle_graph(3), [0, 1], [(0, 1), (0, 2)])
    -p
    """
    arguments = Arguments.of(locals())
    probabilities = arguments.probabilities
    return measures.joint(arguments.built(probabilities.failing), pair, probabilities)


@naming_criteria
def survival_signature(
    G: Graph,
    terminals: Iterable[Node] | None,
    classes: Iterable[Iterable[Component]],
    *,
    sources: Iterable[Node] | None = None,
    groups: Groups = None,
    method: str = "auto",
    order: Order = "auto",
    memory_limit: int | str | None = None,
    **criterion: Unpack[CriterionKeywords],
) -> dict[tuple[int, ...], mpq]:
    """The probability of working, given how many components of each class work, chosen at random.

    `classes` is a list of lists, which hold every edge and group once, and any nodes that can
    fail. The keys of the result count the working components, class by class. The other arguments
    are those of `build_diagram`.

    >>> import networkx as nx
    >>> survival_signature(nx.cycle_graph(3), [0, 1], [[(0, 1), (0, 2)], [(1, 2)]])[1, 0]
    mpq(1,2)
    """
    arguments = Arguments.of(locals())
    problem = arguments.problem
    listed = [_listed(members) for members in _listed(classes)]
    named = [each for members in listed for each in members if not problem.has_group(each)]
    nodes = {problem.node_number(each) for each in named if problem.has_node(each)}
    problem = problem.with_failing(tuple(sorted(nodes)))
    class_of: dict[int, int] = {}
    for number, members in enumerate(listed):
        for component in members:
            if class_of.setdefault(problem.component_number(component), number) != number:
                raise InputError(f"{quoted(component)} is in two classes")
    if missing := [edge for edge in range(len(problem.edges)) if edge not in class_of]:
        raise InputError(f"the classes leave out {problem.describe_edges(missing)}")
    for number, group in problem.group_components.items():
        if number not in class_of:
            raise InputError(f"the classes leave out group {quoted(group.name)}")
    built = BuiltDiagram(problem, arguments.settings)
    return measures.survival_signature(built, [class_of[n] for n in range(len(class_of))])


def _listed(items: object) -> list[object]:
    if isinstance(items, str | dict) or not isinstance(items, Iterable) or not (found := [*items]):
        raise InputError(f"classes must be a list of lists, none empty; found {quoted(items)}")
    return found


@offering(FOR_IMPORTANCE)
def _importances(arguments: Arguments, measure: str) -> dict[Component, Value]:
    measures.check_measure(measure)
    probabilities = arguments.probabilities  # checked before the build
    return measures.importances(arguments.built(probabilities.failing), measure, probabilities)
