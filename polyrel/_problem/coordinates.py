"""Where nodes are, and how far apart."""

import math
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from gmpy2 import mpq

from polyrel._problem.problem import Graph, Node

Place = tuple[float, float]

IN_DEGREES = {"coordinates": "degrees"}  # among a graph's attributes, if its x and y are

_OF_THE_EARTH = (("longitude", "latitude"), ("lon", "lat"))
_EARTH_RADIUS_KM = 6371
_PARTS = 1000  # lengths are rounded to one of so many parts of their unit


class Atlas(NamedTuple):
    """The nodes that have coordinates: all in degrees, or else all in a plane."""

    places: dict[Node, Place]
    in_degrees: bool

    @classmethod
    def of(cls, graph: Graph) -> "Atlas":
        return cls.of_nodes(dict(graph.nodes(data=True)), graph.graph)

    @classmethod
    def of_nodes(cls, nodes: Mapping[Node, Mapping[Any, Any]], whole: Mapping[Any, Any]) -> "Atlas":
        """From the attributes of each node, and those of the network."""
        declared = all(whole.get(key) == value for key, value in IN_DEGREES.items())
        places = {node: place for node, own in nodes.items() if (place := stated_place(node, own))}
        named = {node: places[node] for node in places if _first(_degree_pairs(nodes[node]))}
        on_earth = places if declared else named
        if on_earth and all(map(could_be_degrees, on_earth.values())):
            return cls(on_earth, True)
        return cls(places, False)

    def distance(self, u: Node, v: Node) -> mpq | None:
        """In km, or in the plane's own unit; None unless both have coordinates."""
        if u not in self.places or v not in self.places:
            return None
        ends = self.places[u], self.places[v]
        return rounded(kilometres(ends) if self.in_degrees else math.dist(*ends))


def stated_place(node: Node, attributes: Mapping[Any, Any]) -> Place | None:
    named = _by_plain_name(attributes)
    own = node if isinstance(node, tuple) else None
    flat = [(named.get("x"), named.get("y")), named.get("pos"), own]
    return _first([*_degree_pairs(attributes), *flat])


def could_be_degrees(place: Place) -> bool:
    return abs(place[0]) <= 360 and abs(place[1]) <= 90


def kilometres(course: Iterable[Place]) -> float:
    """Along great circles through some longitudes and latitudes, on a sphere of 6,371 km.

    >>> rounded(kilometres([(0, 0), (90, 0), (90, 90)]))
    mpq(20015087,1000)
    """
    return _EARTH_RADIUS_KM * sum(_angle(*step) for step in pairwise(course))


def rounded(length: float) -> mpq:
    """To three decimals, so that all that follows is exact. In km, that is to the metre."""
    return mpq(round(mpq(length) * _PARTS), _PARTS)


def _angle(start: Place, end: Place) -> float:
    east, north, other_east, other_north = map(math.radians, (*start, *end))
    across = math.cos(north) * math.cos(other_north) * math.sin((other_east - east) / 2) ** 2
    haversine = math.sin((other_north - north) / 2) ** 2 + across
    return 2 * math.asin(math.sqrt(min(1, haversine)))


def _by_plain_name(attributes: Mapping[Any, Any]) -> dict[str, Any]:
    nested = attributes.get("graphics")  # where GML keeps coordinates
    merged = {**attributes, **(nested if isinstance(nested, dict) else {})}
    return {str(key).casefold(): value for key, value in merged.items()}


def _degree_pairs(attributes: Mapping[Any, Any]) -> list[Any]:
    named = _by_plain_name(attributes)
    return [(named.get(x), named.get(y)) for x, y in _OF_THE_EARTH]


def _first(pairs: Iterable[Any]) -> Place | None:
    """The first that is two finite numbers."""
    for pair in pairs:
        try:
            x, y = map(float, pair.rstrip("!").split(",") if isinstance(pair, str) else pair or ())
        except (TypeError, ValueError):
            continue
        if math.isfinite(x + y):
            return x, y
    return None
