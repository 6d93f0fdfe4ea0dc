"""GeoJSON whose lines name their ends. Lines are never joined by their coordinates."""

import re
from contextlib import suppress
from typing import Any

from polyrel._errors import InputError, counted, quoted
from polyrel._io.json_text import parse_json
from polyrel._io.read_options import Options
from polyrel._io.records import Attributes, Records, Row, clean_cell
from polyrel._io.tables.columns import read_headed
from polyrel._io.tables.headings import end_columns, plain
from polyrel._io.tables.lengths import HEADING
from polyrel._problem.coordinates import IN_DEGREES, could_be_degrees, kilometres, rounded

_MARK = re.compile(r'"type"\s*+:\s*+"FeatureCollection"')
_OF_DEGREES = re.compile(r"CRS84|\b(?:4326|4258|4269)\b")  # WGS 84, ETRS89 and NAD83
_MOST_LISTED = 20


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
            lines[number] = properties, _member(geometry, "coordinates", list)
        elif geometry["type"] == "Point":
            points.append(properties | _place(geometry.get("coordinates")))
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
        Row([_text(properties.get(key)) for key in header], f"feature {number}")  # type: ignore[arg-type]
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
        if options.given("failure_rate", "rate_column"):
            _measure(
                records,
                {row.line: path for row, (_, path) in zip(rows, lines.values(), strict=True)},
            )
    unused = len(features) - len(lines)
    for point in points:
        names = [_text(value) for key, value in point.items() if plain(key) in ("id", "name")]
        if name := next((name for name in names if name in nodes), None):
            nodes[name].update({k: v for k, v in point.items() if k != "label" and v is not None})
            unused -= 1
    if unused:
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
                edge.attributes.setdefault(HEADING, rounded(sum(map(kilometres, courses))))


def _member(holder: object, key: str, kind: type) -> Any:
    """An empty one, if it is null or missing."""
    if not isinstance(holder, dict) or not isinstance(found := holder.get(key) or kind(), kind):
        raise InputError(f"this is not GeoJSON: it needs {quoted(key)}")
    return found


def _text(value: object) -> str:
    """GIS programs write the number 7 as 7.0 in some columns, and as 7 in others."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else clean_cell(str(value))


def _place(coordinates: Any, index: int = 0) -> Attributes:
    """That of a point, or of one end of a line."""
    with suppress(TypeError, ValueError, LookupError):
        while isinstance(coordinates[index], list):
            coordinates = coordinates[index]
        return {"x": float(coordinates[0]), "y": float(coordinates[1])}
    return {}
