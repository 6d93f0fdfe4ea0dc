"""The failure data of links that are not in the network's file, read by the same options."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from polyrel._io.read_options import Options
from polyrel._io.records import Attributes, EdgeRecord, Records, line_error, on_line
from polyrel._io.tables import lengths
from polyrel._io.tables.attribute_columns import Table
from polyrel._io.tables.headings import means_probability
from polyrel._io.tables.probability_columns import assign_probabilities
from polyrel._io.tables.switching_times import assign_switching_times
from polyrel._problem.coordinates import Atlas
from polyrel._problem.values import probability

_RATE = "failure rate"
_OF_PROBABILITIES = ("p_column", "q_column", "class_column")
_KEYS = {"mtbf_column": "mtbf", "rate_column": "mtbf", "failure_rate": "mtbf"}
_KEYS |= {"mttr_column": "mttr", "repair_time": "mttr"}


class NewLinks:
    """The rows of a table, whose ends are nodes of the network.

    A row's own cells come before what the options say of every link. `found` has the attributes
    ``p``, ``mtbf``, ``mttr`` and ``switching_time`` of each row, as far as they are known.
    """

    def __init__(self, links: Sequence[EdgeRecord], table: Table, atlas: Atlas, options: Options):
        self._links, self._table, self._atlas, self._options = links, table, atlas, options
        self.found: list[Attributes] = [{} for _ in links]
        self.warnings: list[str] = []
        self.headings: set[str | None] = set()  # of the columns that count
        self._plain = Options(percent=options.percent, decimal=options.decimal)
        self._read_probabilities()
        up, down = self._column("mtbf_column", "mtbf"), self._column("mttr_column", "mttr")
        for way in (up | down, up, down, *self._rates(), self._constant("repair_time")):
            self._read_times(way)
        self._require_lengths()
        self._read_switching_times()

    def _column(self, keyword: str, usual: str | None = None) -> dict[str, Any]:
        """The one that the option names, or else the usual one, if this table has it."""
        names = filter(None, (getattr(self._options, keyword), usual))
        return next(({keyword: name} for name in names if self._heading(name)), {})

    def _heading(self, name: str) -> str | None:
        """A name may bring a unit in brackets. A position is one in the network's own table."""
        bare = name.partition("(")[0].partition("[")[0].strip()
        fitting = (each for each in (name, bare) if not each.isdecimal() and self._table.has(each))
        return next(map(self._table.find, fitting), None)

    def _constant(self, keyword: str) -> dict[str, Any]:
        return {key: getattr(self._options, key) for key in self._options.given(keyword)}

    def _rates(self) -> Iterator[dict[str, Any]]:
        """Each with the table's own lengths first, and then with those by coordinates."""
        for rate in filter(
            None, (self._column("rate_column", _RATE), self._constant("failure_rate"))
        ):
            per_length = lengths.is_per_length(self._table, replace(self._plain, **rate))
            if not (per_length or self._options.length_column):
                yield rate
                continue
            usual = lengths.length_headings(self._table)[:per_length]
            if own := self._column("length_column", *usual):
                yield rate | own
            in_km = per_length or self._options.length_column == lengths.BY_COORDINATES
            if self._atlas.in_degrees and in_km:
                lengths.measure(self._links, self._atlas)
                if self._table.has(lengths.HEADING):
                    yield rate | {"length_column": lengths.HEADING}

    def _read_probabilities(self) -> None:
        named = {k: v for keyword in _OF_PROBABILITIES for k, v in self._column(keyword).items()}
        self._read(range(len(self._links)), named, {"p"})
        usual = filter(means_probability, self._table.header)
        self.headings.update(map(self._heading, named.values()) if named else usual)

    def _read_times(self, way: dict[str, Any]) -> None:
        keys = {_KEYS[keyword] for keyword in way if keyword in _KEYS}
        headings = {self._heading(name) for keyword, name in way.items() if "column" in keyword}
        places = [
            place
            for place, (link, found) in enumerate(zip(self._links, self.found, strict=True))
            if headings <= link.attributes.keys() and found.keys().isdisjoint({"p", *keys})
        ]
        self.headings |= headings
        if way and places:
            self._read(places, way, keys)

    def _require_lengths(self) -> None:
        """A row's own rate is never passed over."""
        for name in self._column("rate_column", _RATE).values():
            for link, found in zip(self._links, self.found, strict=True):
                if self._heading(name) in link.attributes and found.keys().isdisjoint(
                    {"p", "mtbf"}
                ):
                    raise line_error(link.line, "its rate is per unit of length, and it has none")

    def _read_switching_times(self) -> None:
        if way := self._column("switching_column", "switching time"):
            rows, said = self._copies(range(len(self._links))), Records()
            assign_switching_times(
                self._table._replace(records=rows), replace(self._plain, **way), said, ""
            )
            self.warnings += said.warnings
            self.headings.update(map(self._heading, way.values()))
            for row, found in zip(rows, self.found, strict=True):
                if not isinstance(time := row.attributes.get("switching_time"), str | None):
                    found["switching_time"] = time

    def _copies(self, places: Sequence[int]) -> list[EdgeRecord]:
        return [self._links[n]._replace(attributes=dict(self._links[n].attributes)) for n in places]

    def _read(self, places: Sequence[int], way: dict[str, Any], keys: set[str]) -> None:
        rows = self._copies(places)
        table, options = self._table._replace(records=rows), replace(self._plain, **way)
        if assign_probabilities(table, options, self.warnings):
            for place, row in zip(places, rows, strict=True):
                with on_line(row.line):
                    probability(row.attributes.get("p", 1))
                self.found[place] |= {k: row.attributes[k] for k in keys if k in row.attributes}
