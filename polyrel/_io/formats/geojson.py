"""GeoJSON whose lines name their ends. Lines are never joined by their coordinates."""

import re
from contextlib import suppress
from typing import Any, NamedTuple

from polyrel._errors import InputError, counted, quoted
from polyrel._io.json_text import parse_json
from polyrel._io.read_options import Options
from polyrel._io.records import Attributes, Records, Row, cell_text
from polyrel._io.roles import NODE
from polyrel._io.tables.columns import read_headed
from polyrel._io.tables.headings import end_columns, means_probability, plain
from polyrel._problem.coordinates import DISTANCE, IN_DEGREES, could_be_degrees, kilometres, rounded

_MARK = re.compile(r'"type"\s*+:\s*+"FeatureCollection"')
_OF_DEGREES = re.compile(r"CRS84|\b(?:4326|4258|4269)\b")  # WGS 84, ETRS89 and NAD83
_MOST_LISTED = 20
_OF_SUPPLY = ("source", "demand", "customers")


class _Point(NamedTuple):
    id: object
    properties: Attributes
    place: Attributes


def recognises(text: str) -> bool:
    return text.lstrip().startswith("{") and bool(_MARK.search(text))


def parse(text: str, options: Options) -> Records:
    collection = parse_json(text)
    features = _member(collection, "features", list)
    lines, points = {}, []
    for number, feature in enumerate(features, start=1):
        properties = _member(feature, "properties", dict)
        geometry = _member(feature, "geometry", dict)
        if geometry.get("type") in (None, "LineString", "MultiLineString"):
            named = {"id": feature["id"]} if options.given("link_table") and "id" in feature else {}
            lines[number] = named | properties, _member(geometry, "coordinates", list)
        elif geometry["type"] == "Point":
            cells = {key: value for key, value in properties.items() if value is not None}
            points.append(_Point(feature.get("id"), cells, _place(geometry.get("coordinates"))))
    header = list(dict.fromkeys(key for properties, _ in lines.values() for key in properties))
    if not (ends := end_columns(header, options)):
        known = ", ".join(map(quoted, header[:_MOST_LISTED]))
        raise InputError(
            f"no two properties name a line's ends; choose from {known} with --source-column and "
            "--target-column"
            if len(header) > 1
            else "no properties name the lines' ends; give each line a from and a to"
        )
    rows = [
        Row([cell_text(properties.get(key)) for key in header], f"feature {number}")  # type: ignore[arg-type]
        for number, (properties, _) in lines.items()
    ]
    records = read_headed(Row(header, 1), rows, ends, options)
    records.format, records.point_is_decimal = "GeoJSON", True
    nodes = {node.id: node.attributes for node in records.nodes}
    for row, (_, path) in zip(rows, lines.values(), strict=True):
        for end, index in zip(ends, (0, -1), strict=True):
            nodes.get(row.cells[end], {}).update(_place(path, index))
    if _OF_DEGREES.search(str(collection.get("crs") or "CRS84")):
        records.attributes |= IN_DEGREES
        if options.given("failure_rate", "rate_column", "link_table"):
            _measure(
                records,
                {row.line: path for row, (_, path) in zip(rows, lines.values(), strict=True)},
            )
    if unused := len(features) - len(lines) - _describe_nodes(points, nodes, records):
        records.notes.append(f"left out as no line's end: {counted(unused, 'feature')}")
    return records


def _measure(records: Records, paths: dict[Any, list[Any]]) -> None:
    """Each line's length along its course, which may have several parts."""
    for edge in records.edges:
        path = paths[edge.line]
        with suppress(TypeError, ValueError, LookupError):
            parts = path if isinstance(path[0][0], list) else [path]
            courses = [[(float(point[0]), float(point[1])) for point in part] for part in parts]
            if all(could_be_degrees(point) for course in courses for point in course):
                edge.attributes.setdefault(DISTANCE, rounded(sum(map(kilometres, courses))))


def _describe_nodes(points: list[_Point], nodes: dict[Any, Attributes], records: Records) -> int:
    """Say how many do. What names the most nodes is tried first, since ids may be mere serials."""
    headings = list(dict.fromkeys(key for point in points for key in point.properties))
    keys = [key for key in headings if re.fullmatch(NODE, plain(key))]
    namings = [[cell_text(point.properties.get(key)) for point in points] for key in keys]
    namings.append([cell_text(point.id) for point in points])
    namings.sort(key=lambda names: -sum(name in nodes for name in names))
    named: dict[str, _Point] = {}
    for point, names in zip(points, zip(*namings, strict=True), strict=True):
        name = next((name for name in names if name in nodes), None)
        if name is not None and (name == names[0] or name not in namings[0]) and name not in named:
            named[name] = point
    for name, point in named.items():
        own = {key: value for key, value in point.properties.items() if key != "label"}
        nodes[name].update(own | point.place)
    used = set(map(id, named.values()))
    telling = {key for key in headings if means_probability(key) or plain(key) in _OF_SUPPLY}
    lost = [p for p in points if id(p) not in used and not telling.isdisjoint(p.properties)]
    if lost:
        records.warnings.append(
            f"{counted(len(lost), 'point')} with {quoted(min(telling & {*lost[0].properties}))} "
            "left out; a point describes a node only if its id or name is that of a line's end"
        )
    records.node_header = [key for key in headings if key != "source"]  # often that of the data
    return len(named)


def _member(holder: object, key: str, kind: type) -> Any:
    """An empty one, if it is null or missing."""
    if not isinstance(holder, dict) or not isinstance(found := holder.get(key) or kind(), kind):
        raise InputError(f"this is not GeoJSON: it needs {quoted(key)}")
    return found


def _place(coordinates: Any, index: int = 0) -> Attributes:
    """That of a point, or of one end of a line."""
    with suppress(TypeError, ValueError, LookupError):
        while isinstance(coordinates[index], list):
            coordinates = coordinates[index]
        return {"x": float(coordinates[0]), "y": float(coordinates[1])}
    return {}
