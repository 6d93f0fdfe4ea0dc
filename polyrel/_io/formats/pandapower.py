"""pandapower's networks, with the links that its ``create_nxgraph`` gives."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations

from gmpy2 import mpq

from polyrel._errors import InputError, counted, quoted
from polyrel._io.formats import pandapower_tables
from polyrel._io.formats.pandapower_tables import Element, Tables
from polyrel._io.formats.scanning import exact_number
from polyrel._io.read_options import Options
from polyrel._io.records import Attributes, EdgeRecord, NodeRecord, Records, line_error, on_line
from polyrel._io.table_kinds.links import count_doubt
from polyrel._io.tables.sheets import Sheet
from polyrel._problem.truths import truth

_BRANCHES = {
    **dict.fromkeys(("line", "impedance", "tcsc", "dcline"), ("from_bus", "to_bus")),
    "trafo": ("hv_bus", "lv_bus"),
    "trafo3w": ("hv_bus", "mv_bus", "lv_bus"),
}
_SWITCHED = {"l": "line", "t": "trafo", "t3": "trafo3w", "b": "switch"}
_LOADS = {"load": ["p_mw"], "asymmetric_load": ["p_a_mw", "p_b_mw", "p_c_mw"]}
_PASSIVE = {
    "sgen": "static generator",
    "storage": "storage unit",
    "motor": "motor",
    "ward": "ward",
    "xward": "extended ward",
}
_OF_DC_GRIDS = ("line_dc", "vsc", "vsc_stacked", "vsc_bipolar")
_TABLES = (
    *("bus", "bus_geodata", "switch", "ext_grid", "gen"),
    *(*_BRANCHES, *_LOADS, *_PASSIVE, *_OF_DC_GRIDS),
)
_NOT_KEPT = {"geo", "in_service", "from_bus", "to_bus", "hv_bus", "mv_bus", "lv_bus"}
_POINT = re.compile(r"\[\s*([^\s,\[\]]+)\s*,\s*([^\s,\[\]]+)")


def recognises(text: str) -> bool:
    return pandapower_tables.is_json(text)


def parse(text: str, options: Options) -> Records:
    return _Reader(pandapower_tables.from_json(text, _TABLES)).records(options)


def parse_workbook(sheets: dict[str, Sheet], options: Options) -> Records:
    if "bus" not in sheets:
        raise InputError("a workbook of pandapower has a sheet called bus")
    return _Reader(pandapower_tables.from_sheets(sheets, _TABLES)).records(options)


class _Reader:
    def __init__(self, tables: Tables) -> None:
        self._tables: Tables = defaultdict(dict, tables)
        self._records = Records(
            format="a pandapower network",
            named_by_id=True,
            point_is_decimal=True,
            length_unit="km",
            demand_unit="mw",
            understood={"parallel", "closed"},
        )
        buses = self._tables["bus"]
        self._records.nodes_left_out = {n for n in buses if not _serves(buses[n], f"bus {n}")}

    def records(self, options: Options) -> Records:
        records = self._records
        self._read_buses()
        self._read_links()
        self._add_notes()
        doubled = any(link.attributes.get("parallel", "1") != "1" for link in records.edges)
        if doubled and not options.count_column:
            records.warnings.append(count_doubt("parallel"))
        if any(True for name in _OF_DC_GRIDS for _ in self._serving(name)):
            records.warnings.append("its DC buses, lines and converters are left out")
        return records

    def _serving(self, name: str) -> Iterator[tuple[str, Element]]:
        """The elements in service, each after the words for it in a message."""
        for index, element in self._tables[name].items():
            if _serves(element, place := f"{name} {index}"):
                yield place, element

    def _bus(self, element: Element, column: str, place: str) -> str:
        if (bus := element.get(column, "")) not in self._tables["bus"]:
            raise line_error(place, f"its {column} is {quoted(bus)}, which is no bus")
        return bus

    def _read_buses(self) -> None:
        sources = {self._bus(each, "bus", place) for place, each in self._serving("ext_grid")}
        generators = (pair for pair in self._serving("gen") if _can_generate(*pair))
        sources |= {self._bus(each, "bus", place) for place, each in generators}
        demands: dict[str, mpq] = defaultdict(mpq)
        for name, columns in _LOADS.items():
            for place, load in self._serving(name):
                power = sum(_megawatts(load, column, place) for column in columns)
                scaling = exact_number(load.get("scaling", "1"), place, "the scaling")
                demands[self._bus(load, "bus", place)] += power * scaling
        for index, bus in self._tables["bus"].items():
            if index not in self._records.nodes_left_out:
                own = _kept(bus) | _place(bus, self._tables["bus_geodata"].get(index, {}))
                own |= {"label": bus["name"]} if "name" in bus else {}
                own |= {"source": index in sources, "demand": max(demands[index], mpq(0))}
                self._records.nodes.append(NodeRecord(index, own, f"bus {index}"))
        self._records.notes.append(counted(len(sources - self._records.nodes_left_out), "source"))
        if negative := sum(demand < 0 for demand in demands.values()):
            self._records.notes.append(
                f"taken as neither demand nor source: {counted(negative, 'negative load')}"
            )

    def _read_links(self) -> None:
        records, switches = self._records, self._switches()
        opened = {(each["link"], each["bus"]) for each in switches if not each["closed"]}
        open_links = {link for link, _ in opened}
        for link, serves in self._links():
            name = link.attributes["id"]
            if link.attributes["kind"] == "trafo3w":  # its other two windings stay joined
                is_open = any((name, end) in opened for end in link[:2])
            else:
                is_open = name in open_links
            if not (serves and records.nodes_left_out.isdisjoint(link[:2])):
                records.left_out.append(link)
            else:
                (records.open_edges if is_open else records.edges).append(link)
        records.attributes["switches"] = switches

    def _links(self) -> Iterator[tuple[EdgeRecord, bool]]:
        """Each with whether it is in service."""
        for kind, columns in _BRANCHES.items():
            for index, element in self._tables[kind].items():
                name = f"{kind} {index}"
                own = _kept(element) | {"id": name, "kind": kind}
                if "length_km" in element:
                    own["length"] = exact_number(element["length_km"], name, "the length")
                for u, v in combinations([self._bus(element, end, name) for end in columns], 2):
                    yield EdgeRecord(u, v, dict(own), name), _serves(element, name)
        for index, switch in self._tables["switch"].items():
            if switch["et"] == "b":
                name = f"switch {index}"
                u, v = (self._bus(switch, end, name) for end in ("bus", "element"))
                own = {k: cell for k, cell in switch.items() if k not in ("bus", "element", "et")}
                yield EdgeRecord(u, v, own | {"id": name, "kind": "switch"}, name), True

    def _switches(self) -> list[Attributes]:
        """One between two buses is a link itself, and so sits on itself."""
        switches = []
        for index, switch in self._tables["switch"].items():
            name, element = f"switch {index}", switch.get("element", "")
            if (kind := _SWITCHED.get(switch.get("et", ""))) is None:
                raise line_error(name, f"its et is {quoted(switch.get('et'))}, not b, l, t or t3")
            with on_line(name):
                closed = truth(switch.get("closed", True))
            link = name if kind == "switch" else f"{kind} {element}"
            own = {"id": name, "bus": self._bus(switch, "bus", name), "element": element}
            switches.append(own | {"link": link, "type": switch.get("type"), "closed": closed})
        return switches

    def _add_notes(self) -> None:
        records = self._records
        kinds = Counter(link.attributes["kind"] for link in records.edges)
        said = {
            "left out as out of service": {
                "link": len(records.left_out),
                "node": len(records.nodes_left_out),
            },
            "left out by open switches": {"link": len(records.open_edges)},
            "for closed switches between buses": {"link": kinds["switch"]},
            "between the windings of three-winding transformers": {"link": kinds["trafo3w"]},
            "taken as neither demand nor source": {
                noun: len(list(self._serving(name))) for name, noun in _PASSIVE.items()
            },
        }
        for words, counts in said.items():
            if listed := [counted(count, noun) for noun, count in counts.items() if count]:
                records.notes.append(f"{words}: {', '.join(listed)}")


def _serves(element: Element, place: str) -> bool:
    with on_line(place):
        return truth(element.get("in_service", True))


def _kept(element: Element) -> Attributes:
    return {column: cell for column, cell in element.items() if column not in _NOT_KEPT}


def _megawatts(element: Element, column: str, place: str) -> mpq:
    """Early versions had kilowatts."""
    if (old := column.replace("_mw", "_kw")) in element:
        return exact_number(element[old], place, old) / 1000
    return exact_number(element.get(column, "0"), place, column)


def _can_generate(place: str, generator: Element) -> bool:
    """A synchronous condenser cannot. Early versions counted what is generated as negative."""
    with on_line(place):
        if truth(generator.get("slack", False)) or generator.get("max_p_mw", "").lower() == "inf":
            return True
    if "p_kw" in generator:
        return any(_megawatts(generator, column, place) < 0 for column in ("p_mw", "min_p_mw"))
    return any(_megawatts(generator, column, place) > 0 for column in ("p_mw", "max_p_mw"))


def _place(bus: Element, geodata: Element) -> Attributes:
    """From a point in GeoJSON, or from the separate table of earlier versions."""
    point = _POINT.search(bus.get("geo", ""))
    with suppress(KeyError, ValueError):
        x, y = point.groups() if point else (geodata["x"], geodata["y"])
        return {"x": float(x), "y": float(y)}
    return {}
