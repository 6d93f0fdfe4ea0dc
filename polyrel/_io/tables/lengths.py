"""Lengths from coordinates, for a failure rate that is per unit of length."""

import re
from collections.abc import Iterable
from dataclasses import replace

from polyrel._errors import InputError, counted
from polyrel._io.read_options import Options
from polyrel._io.records import EdgeRecord, Records
from polyrel._io.tables.attribute_columns import Table
from polyrel._io.tables.mean_times import MeanTimes, NoLengthError
from polyrel._problem.coordinates import Atlas

BY_COORDINATES = "coordinates"  # in place of a column's name
HEADING = "distance (km)"

_OF_A_LENGTH = re.compile(r"length|länge|laenge|longueur|dist|(?<![a-z])(?:len|km|miles?)(?![a-z])")


def with_lengths_by_coordinates(records: Records, options: Options) -> Options:
    """If lengths are wanted and no column has any, measure them. The options then name theirs."""
    table = Table.of_links(records)
    asked = options.length_column == BY_COORDINATES and not table.has(BY_COORDINATES)
    if not asked and (options.length_column or length_headings(table)):
        return options
    if not asked and not is_per_length(table, options):
        return options
    atlas = Atlas.of_nodes({node.id: node.attributes for node in records.nodes}, records.attributes)
    if not atlas.in_degrees:
        if asked:
            raise InputError("the nodes have no longitudes and latitudes, so links have no lengths")
        return options
    measure([*records.edges, *records.open_edges], atlas)
    course = "along each line" if records.format == "GeoJSON" else "by great circles"
    records.notes.append(f"lengths from the coordinates, {course}, to the nearest metre")
    if none := sum(edge.attributes.get(HEADING) == 0 for edge in records.edges):
        records.warnings.append(
            f"both ends of {counted(none, 'link')} are at one place, and a link of no length "
            "never fails"
        )
    return replace(options, length_column=HEADING)


def measure(links: Iterable[EdgeRecord], atlas: Atlas) -> None:
    """Give the distance between its ends to each link that has no length by its own course."""
    for link in links:
        if (km := atlas.distance(link.source, link.target)) is not None:
            link.attributes.setdefault(HEADING, km)


def length_headings(table: Table) -> list[str]:
    """Those that may be of lengths that the file states. A rate's may name a length too."""
    headings = (
        heading for heading in table.headings if heading != HEADING or table.header.count(heading)
    )
    return [h for h in headings if _OF_A_LENGTH.search(h.lower()) and not re.search("/|per", h)]


def is_per_length(table: Table, options: Options) -> bool:
    """Whether a rate is given, and says that it is."""
    try:
        if options.given("failure_rate", "rate_column"):
            MeanTimes(table, options.without("length_column"))
    except NoLengthError:
        return True
    return False
