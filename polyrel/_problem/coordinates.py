"""Where nodes are, and how far apart."""

import math
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from gmpy2 import mpq

from polyrel._problem.problem import Graph, Node

Place = tuple[float, float]

IN_DEGREES = {"coordinates": "degrees"}  # among a graph's attributes, if its x and y are
DISTANCE = "distance (km)"  # the attribute of a link whose length has been measured

_OF_THE_EARTH = (("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"))
_EARTH_RADIUS_KM = 6371
_PARTS = 1000  # lengths are rounded to one of so many parts of their unit


class Atlas(NamedTuple):
    """The nodes that have coordinates: all in degrees, or else all in a plane."""

    places: dict[Node, Place]
    in_degrees: bool
    in_km: bool  # whether distances are known to be
    doubt: str = ""  # why a plane may not be what was meant

    @classmethod
    def of(cls, graph: Graph) -> "Atlas":
        """The graph's attribute ``coordinates`` may say degrees, km or plane."""
        nodes, declared = graph.nodes, graph.graph.get("coordinates")
        if declared in ("km", "plane"):
            flat = {node: _first([(own.get("x"), own.get("y"))]) for node, own in nodes.items()}
            return cls({n: place for n, place in flat.items() if place}, False, declared == "km")
        places = {node: place for node, own in nodes.items() if (place := stated_place(node, own))}
        named = {node: places[node] for node in places if _first(_degree_pairs(nodes[node]))}
        on_earth = places if declared == "degrees" else named
        if on_earth and all(map(could_be_degrees, on_earth.values())):
            return cls(on_earth, True, True)
        doubt = ""
        if named:
            doubt = "a longitude or a latitude is too large for degrees; the two may be swapped"
        elif all(map(could_be_degrees, places.values())) and any(
            x % 1 for node, (x, _) in places.items() if "x" in nodes[node]
        ):
            doubt = (
                "they could be degrees; say so with --column nodes.longitude=x and --column "
                "nodes.latitude=y, or deny it with --column nodes.x=x and --column nodes.y=y"
            )
        return cls(places, False, False, doubt)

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
            both = pair.rstrip("!").split(",") if isinstance(pair, str) else pair or ()
            x, y = (float(v.replace(",", ".") if isinstance(v, str) else v) for v in both)
        except (TypeError, ValueError):
            continue
        if math.isfinite(x + y):
            return x, y
    return None
