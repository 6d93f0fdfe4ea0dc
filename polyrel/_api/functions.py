"""Plain functions on networkx graphs."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Unpack

from polyrel._api.arguments import Arguments
from polyrel._api.diagram import Diagram
from polyrel._criteria.catalogue import CriterionKeywords
from polyrel._ordering.plan import Order
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._problem.certainties import contracted
from polyrel._problem.criteria import naming_criteria
from polyrel._problem.failing import Failing
from polyrel._problem.groups import Groups
from polyrel._problem.probabilities import ByComponent, node_probabilities
from polyrel._problem.problem import Edge, Graph, Node, Problem
from polyrel._problem.values import Probability, Value
from polyrel._solving.built import BuiltDiagram
from polyrel._solving.questions.polynomial import Polynomial
from polyrel._solving.questions.question import NO_PROBABILITIES
from polyrel._solving.questions.reliability import Reliability
from polyrel._solving.routes import answer


@naming_criteria
def build_diagram(
    G: Graph,
    terminals: Iterable[Node] | None = None,
    *,
    sources: Iterable[Node] | None = None,
    node_p: ByComponent = None,
    groups: Groups = None,
    failing: Failing = "links",
    method: str = "auto",
    order: Order = "auto",
    memory_limit: int | str | None = None,
    **criterion: Unpack[CriterionKeywords],
) -> Diagram:
    """Compile "the terminals are connected" into an ordered binary decision diagram.

    Parameters
    ----------
    G
        A graph or multigraph. Parallel edges fail separately, and arcs are followed one way.
    terminals
        The nodes that must be connected; None means all. In a directed graph without `sources`,
        the first must reach the others.
    sources
        Nodes of which at least one must reach every terminal.
    fed_by
        With ``"any"``, each terminal may be reached by a source of its own.
    max_hops
        A terminal counts as reached only by a path of at most so many links from its source.
    at_least
        It is enough that so many terminals are reached, each by any source. One that is a source
        counts while it is up.
    survivors
        A terminal that is down does not count. At least one must be up, and those that are up must
        be connected, or reached from the `sources`. So a node that works can do harm.
    failing
        ``"links"``, ``"nodes"``, ``"all"``, or a list of links and nodes. These work with
        probability p, and the others are perfect and get no variable.
    node_p, groups
        As in `reliability`. These get variables too, and these values are their defaults.
    method
        ``"frontier"``, which ``"auto"`` chooses, extends the marked partitions of [1] and [2].
        ``"edge_expansion"`` is that of [3], for two nodes. ``"k_direct"``, ``"fixed_source"``,
        ``"fixed_sink"`` and ``"merged_source"`` are those of [4].
    order
        ``"auto"`` searches for small frontiers. ``"bfs"`` is the edge queue of [3], ``"dfs"``
        a depth-first search, ``"given"`` the graph's own order. Or list every edge once.
    memory_limit
        Bytes, or text such as ``"4GB"``. The default is ``POLYREL_MEMORY_LIMIT`` from the
        environment. With or without a limit, no more is taken than the machine can give.

    Raises
    ------
    InputError
        If an argument cannot be used, or the method does not apply.
    TooLargeError
        If the diagram would not fit in memory.

    Examples
    --------
    >>> import networkx as nx
    >>> build_diagram(nx.grid_2d_graph(3, 10), order="bfs").size
    184

    References
    ----------
    .. [1] G. Hardy, C. Lucet and N. Limnios, "Computing all-terminal reliability of stochastic
       networks with Binary Decision Diagrams".
    .. [2] M. He, J. Quan, X. Zheng, H. Lai and F. Yang, "Network reliability evaluation based on
       binary decision diagrams", 2011.
    .. [3] F.-M. Yeh and S.-Y. Kuo, "OBDD-based network reliability calculation", 1997.
    .. [4] F.-M. Yeh, S.-K. Lu and S.-Y. Kuo, "OBDD-based evaluation of k-terminal network
       reliability", 2002.
    """
    arguments = Arguments.of(locals())
    problem = arguments.problem
    if node_p is not None:
        nodes = node_probabilities(problem, node_p)
        stated = tuple(map(nodes.get, range(len(problem.nodes))))
        problem = replace(problem, failing=tuple(nodes), stated_node_probabilities=stated)
    return Diagram(BuiltDiagram(problem, arguments.settings))


@naming_criteria
def reliability_polynomial(
    G: Graph,
    terminals: Iterable[Node] | None = None,
    *,
    sources: Iterable[Node] | None = None,
    failing: Failing = "links",
    method: str = "auto",
    order: Order = "auto",
    memory_limit: int | str | None = None,
    **criterion: Unpack[CriterionKeywords],
) -> ReliabilityPolynomial:
    """The probability that the terminals are connected, if each link works with probability p.

    The arguments and errors are those of `build_diagram`; `method` may also be ``"factoring"``,
    ``"enumeration"`` or ``"subsets"``, which build no diagram and need no `order`. ``"auto"`` takes
    ``"subsets"``, whose cost is exponential in nodes and not in width, for dense blocks. Attributes
    play no part. With `failing`, other components than the links work with probability p, and the
    counts are over those alone.

    Examples
    --------
    The lowest count of the all-terminal polynomial is the number of spanning trees:

    >>> import networkx as nx
    >>> reliability_polynomial(nx.complete_graph(4)).counts
    (0, 0, 0, 16, 15, 6, 1)

    A ring of four has these connected sets of nodes:

    >>> reliability_polynomial(nx.cycle_graph(4), failing="nodes", survivors=True).counts
    (0, 4, 4, 4, 1)
    """
    arguments = Arguments.of(locals())
    problem = contracted(arguments.problem) if method == "auto" else arguments.problem
    polynomial: ReliabilityPolynomial = answer(
        Polynomial(problem, NO_PROBABILITIES, arguments.settings)
    )
    return polynomial


@naming_criteria
def reliability(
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
) -> Value:
    """The exact probability that the terminals are connected, if components fail independently.

    Arguments not listed below, and the errors, are those of `reliability_polynomial`.

    Parameters
    ----------
    p
        One probability for all edges, or a mapping from edge to probability. Left out, it is
        each edge's ``"p"`` attribute, or the symbol p if no edge has one. A float is read as
        the decimal that it prints as; text may be ``"0.9"``, ``"9/10"``, ``"90%"`` or a name.
        Numbers, names and SymPy expressions may be mixed.
    default_p
        The probability of the edges that the mapping or the attributes leave out.
    node_p
        One probability for all nodes, or a mapping; left out, each node's ``"p"`` attribute. A
        node without a value never fails, and one that fails is not reached.
    groups
        Edges and nodes that fail together: under each name, the members and the probability that
        the group is spared. Its members then fail on their own as usual; otherwise all are down.
        Groups are independent, and may overlap.

    Returns
    -------
    A ``gmpy2.mpq`` if every value is a number, and else a SymPy expression, multiplied out. If that
    has too many terms, `Diagram.nested` still gives the reliability.

    Examples
    --------
    >>> import networkx as nx
    >>> triangle = nx.cycle_graph(3)
    >>> reliability(triangle, [0, 1], p=0.9)
    mpq(981,1000)
    >>> reliability(triangle, [0, 1], p={(0, 1): "1/2"}, default_p=0.9)
    mpq(181,200)
    >>> reliability(triangle, [0, 1])
    -p**3 + p**2 + p
    >>> reliability(triangle, [0, 1], p={(0, 1): "a"}, default_p=1, node_p={2: "r"})
    -a*r + a + r
    >>> reliability(triangle, [0, 1], p=0.9, groups={"duct": ([(0, 1), (0, 2)], "1/2")})
    mpq(981,2000)
    """
    return answer(Arguments.of(locals()).question(Reliability))


def edge_symbols(G: Graph, prefix: str = "p") -> dict[Edge, Value]:
    """A symbol for each edge, numbered from 1 in the graph's order, to give as `p`.

    >>> import networkx as nx
    >>> edge_symbols(nx.path_graph("abc"))
    {('a', 'b'): p1, ('b', 'c'): p2}
    """
    from sympy import Symbol

    edges = Problem.from_graph(G, None, sources=G).edges
    return {edge: Symbol(f"{prefix}{number}") for number, edge in enumerate(edges, start=1)}
