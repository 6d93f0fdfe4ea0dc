"""Lengths from coordinates, and the rates per km that they serve."""

import json
import math

import pytest
from gmpy2 import mpq

import polyrel
from polyrel import InputError, InputWarning
from polyrel._problem.coordinates import Atlas

RATE = {"failure_rate": "0.5/km/year", "repair_time": 10}
DEGREE = 6371 * math.pi / 180


def gml(*nodes, link=""):
    stated = "".join(f"node [ id {n} {text} ]\n" for n, text in enumerate(nodes))
    links = "".join(f"edge [ source {n} target {n + 1} {link} ]\n" for n in range(len(nodes) - 1))
    return f"graph [\n{stated}{links}]"


def geojson(course, kind="LineString", **more):
    line = {
        "properties": {"from": "a", "to": "b"},
        "geometry": {"type": kind, "coordinates": course},
    }
    return json.dumps({"type": "FeatureCollection", "features": [line], **more})


def lengths(graph):
    return [8760 / (mpq(1, 2) * own["mtbf"]) for *_, own in graph.edges(data=True) if "mtbf" in own]


def test_a_degree_of_the_equator_is_rounded_to_the_metre(read):
    text = gml("Longitude 179.5 Latitude 0", "Longitude -179.5 Latitude 0")
    assert lengths(read("a.gml", text, **RATE)) == [mpq(round(DEGREE * 1000), 1000)]


def test_a_stated_length_is_never_passed_over(read):
    text = gml("lon 0 lat 0", "lon 0 lat 1", link="length 7")
    with pytest.raises(InputError, match="give --length-column"):
        read("a.gml", text, **RATE)
    assert lengths(read("a.gml", text, length_column="length", **RATE)) == [7]
    assert lengths(read("a.gml", text, length_column="coordinates", **RATE)) == [mpq("111.195")]


def test_a_rate_for_a_whole_link_takes_no_length(read):
    graph = read("a.gml", gml("lon 0 lat 0", "lon 0 lat 1"), failure_rate="0.5", repair_time=1)
    assert lengths(graph) == [1]


def test_a_plane_has_no_kilometres(read):
    text = gml("x 0 y 0", "x 3 y 4")
    with pytest.raises(InputError, match="give --length-column"):
        read("a.gml", text, **RATE)
    with pytest.raises(InputError, match="no longitudes"):
        read("a.gml", text, length_column="coordinates", **RATE)
    assert Atlas.of(read("a.gml", text)).distance(0, 1) == 5


def test_missing_and_equal_coordinates_are_warned_of(read):
    with pytest.warns(InputWarning, match="no length, so the rate gives it no probability"):
        assert len(lengths(read("a.gml", gml("lon 0 lat 0", "lon 0 lat 1", ""), **RATE))) == 1
    with pytest.warns(InputWarning, match="1 link are at one place"):
        read("a.gml", gml("lon 0 lat 0", "lon 0 lat 0", "lon 1 lat 0"), **RATE)


@pytest.mark.parametrize(
    "text",
    [
        geojson([[0, 0], [1, 0], [1, 2]]),
        geojson([[[0, 0], [1, 0]], [[5, 0], [5, 2]]], "MultiLineString"),
    ],
)
def test_a_line_is_measured_along_its_course(read, text):
    assert float(*lengths(read("a.geojson", text, **RATE))) == pytest.approx(3 * DEGREE, abs=1e-3)


@pytest.mark.parametrize(
    "text",
    [
        geojson([[0, 0], [10, 20]], crs={"properties": {"name": "EPSG:27700"}}),
        geojson([[400000, 5000000], [400100, 5000000]]),
    ],
)
def test_projected_coordinates_are_not_taken_for_degrees(read, text):
    with pytest.raises(InputError, match="give --length-column"):
        read("a.geojson", text, **RATE)


def test_germany50_has_the_distances_of_the_reference(shared):
    graph = polyrel.read_network(next((shared / "networks/sndlib").glob("germany50*")), **RATE)
    known = json.loads((shared / "reference/decisions.json").read_text())["best_links"]
    atlas = Atlas.of(graph)
    assert [round(atlas.distance(u, v)) for u, v, _ in known["candidates"]] == [
        km for *_, km in known["candidates"]
    ]
    assert len(lengths(graph)) == 88


def test_the_zoo_has_lengths(shared):
    graph = polyrel.read_network(shared / "networks/zoo/Abilene.gml", **RATE)
    assert 1140 < graph["New York"]["Chicago"][0]["distance (km)"] < 1150
