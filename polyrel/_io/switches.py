"""The switches that a network's own file lists, as devices."""

from collections import defaultdict

from polyrel._errors import InputError
from polyrel._io.table_kinds.devices import NamedDevice
from polyrel._problem.devices import Kind
from polyrel._problem.problem import Graph, Problem, require_graph


def switches_as_devices(G: Graph) -> tuple[Graph, list[NamedDevice]]:
    """A pandapower network with the links behind its open switches put back, and its devices.

    An open switch makes its link a tie. A closed one is a breaker if its type is ``"CB"``, and
    otherwise a switch. `G` must come from `read_network`, and is not changed.
    """
    require_graph(G)
    if not G.graph.get("switches"):
        raise InputError("the network lists no switches; only pandapower's files do")
    graph = G.copy()
    graph.add_edges_from(graph.graph.pop("open_links", ()))
    named = defaultdict(list)
    for edge in Problem.from_graph(graph, None, sources=graph).edges:
        named[graph.edges[edge].get("id")].append(edge)
    devices = []
    for switch in graph.graph["switches"]:
        is_breaker = str(switch["type"]).strip().upper() == "CB"
        kind: Kind = "tie" if not switch["closed"] else "breaker" if is_breaker else "switch"
        # A link that is out of service has no edge, and three windings have three.
        edges = [edge for edge in named[switch["link"]] if switch["bus"] in edge[:2]]
        devices += [(edge, switch["bus"], kind) for edge in edges]
    return graph, devices
