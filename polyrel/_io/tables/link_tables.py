"""A table beside the network that adds columns to its links, by their ids or their ends."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import lru_cache

from polyrel._errors import InputError, counted, quoted
from polyrel._io.read_options import Options
from polyrel._io.records import EdgeRecord, Records, Row, line_error, on_line
from polyrel._io.tables.columns import headed_attributes, with_units
from polyrel._io.tables.header_row import MOST_LINES_ABOVE_A_HEADER
from polyrel._io.tables.headings import end_columns, plain, told_apart
from polyrel._io.tables.side_tables import SideRows

_ID = re.compile(
    "(?:link|edge|branch|line|pipe|element|asset|section)?(?:id|name|label|no|number|index|idx)?"
)
_PERHAPS_SERIALS = ("id", "no", "number", "index", "idx")  # they may only count the rows
_KINDS = ("kind", "element", "elementtype", "et", "table", "type")

Match = tuple[EdgeRecord, EdgeRecord]  # a link, and its row


def apply_link_table(records: Records, side: SideRows, options: Options) -> None:
    """A row may also be about a link that the network has left out."""
    header, rows = _headed(side.rows, options)
    table = [EdgeRecord(None, None, headed_attributes(header, row), row.line) for row in rows]
    links = LinkFinder(records)
    ids = [heading for heading in header.cells if is_id(heading)]
    if ends := _ends(header.cells, options):
        keys = [header.cells[end] for end in ends]
        matches = list(links.by_ends(table, keys, ids))
    else:
        ids.sort(key=lambda key: plain(key) in _PERHAPS_SERIALS)
        keys = [max(ids, key=lambda key: sum(bool(links.named(row, key)) for row in table))]
        matches = list(links.by_id(table, keys[0]))
    added = [each for each in header.cells if each and each not in (*keys, "id", "kind")]
    if not added:
        raise InputError("it has no column to add to the links")
    for link, row in matches:
        link.attributes.update({key: row.attributes[key] for key in added if key in row.attributes})
    known = {*records.header}
    records.header = [*records.header, *(each for each in header.cells if each not in known)]
    records.understood -= {*added}
    records.point_is_decimal = side.point_is_decimal and (records.point_is_decimal or not known)
    places = {id(link): f"line {row.line} of {side.name}" for link, row in matches}
    lacking = sum(id(link) not in places for link in records.edges)
    records.edges = [_also_at(link, places.get(id(link))) for link in records.edges]
    records.notes.append(
        f"more columns from {side.name}, by {' and '.join(map(quoted, keys))}"
        + f", with no row for {counted(lacking, 'link')}" * bool(lacking)
    )


def _also_at(link: EdgeRecord, place: str | None) -> EdgeRecord:
    """So that a message about its cells names both files' lines."""
    return link._replace(line=str(line_error(link.line, f"with {place}"))) if place else link


@lru_cache(maxsize=1000)
def is_id(heading: str) -> bool:
    return bool(plain(heading) and _ID.fullmatch(plain(heading)))


def _ends(cells: Sequence[str], options: Options) -> tuple[int, int] | None:
    return end_columns(cells, options) or end_columns(cells, Options())


def _headed(rows: list[Row], options: Options) -> tuple[Row, list[Row]]:
    for place, row in enumerate(rows[:MOST_LINES_ABOVE_A_HEADER]):
        cells = row.cells
        if _ends(cells, options) or (any(map(is_id, cells)) and len(set(cells) - {""}) > 1):
            keys = _ends(cells, options) or [n for n, cell in enumerate(cells) if is_id(cell)]
            header, body = with_units(row, rows[place + 1 :], keys)
            return header._replace(cells=told_apart(header.cells)), body
    raise InputError("a table of links needs a header with id, or with from and to")


def _whole(word: str) -> str:
    """pandas writes 7 as 7.0 in a column that has gaps."""
    return word.removesuffix(".0")


def _spelling(name: object) -> str:
    """``Line_3`` is ``line 3``."""
    return re.sub(r"(?<=[^\W\d_])[\s_]+", "", str(name)).casefold()


class LinkFinder:
    """Finds the links that a row means."""

    def __init__(self, records: Records) -> None:
        self._records = records
        every = [*records.edges, *records.open_edges, *records.left_out]
        self._between: dict[Hashable, list[EdgeRecord]] = defaultdict(list)
        self._indexes: list[dict[str, list[EdgeRecord]]] = [defaultdict(list) for _ in range(4)]
        by_id, by_number, by_name, by_spelling = self._indexes
        for link in every:
            self._between[records.ends_of(link)].append(link)
            own = {key: str(value) for key, value in link.attributes.items() if is_id(key)}
            for key, word in own.items():
                (by_id if key == "id" else by_name)[word].append(link)
                by_spelling[_spelling(word)].append(link)
            if "kind" in link.attributes and "id" in own:  # the 3 of "line 3"
                by_number[own["id"].removeprefix(f"{link.attributes['kind']} ")].append(link)
        self._nodes: dict[str, list[Hashable]] = defaultdict(list)
        for node in records.nodes:
            self._nodes[str(node.attributes.get("label", node.id))].append(node.id)
        self._ids = {str(node.id): node.id for node in records.nodes}

    def named(self, row: EdgeRecord, key: str) -> list[EdgeRecord]:
        """An id wins over another link's name, unless the heading says that it is a name."""
        word = row.attributes.get(key, "")
        by_id, by_number, by_name, by_spelling = self._indexes
        found = [
            index.get(word) or index.get(_whole(word)) for index in (by_id, by_number, by_name)
        ]
        found = found[::-1] if plain(key).endswith(("name", "label")) else found
        found.append(by_spelling.get(_spelling(word)))
        links = list({id(link): link for link in next(filter(None, found), [])}.values())
        kinds = {plain(key), *(cell for k, cell in row.attributes.items() if plain(k) in _KINDS)}
        return [link for link in links if link.attributes.get("kind") in kinds] or links

    def by_id(self, table: list[EdgeRecord], key: str) -> Iterator[Match]:
        seen = set()
        for row in table:
            word = quoted(row.attributes.get(key, ""))
            if not (links := self.named(row, key)):
                raise line_error(row.line, f"no link has the id or name {word}{self._example()}")
            if len(ids := {str(link.attributes.get("id")) for link in links}) > 1:
                choice = " or ".join(map(quoted, sorted(ids)[:3]))
                raise line_error(row.line, f"{word} could be {choice}; write the one that is meant")
            if id(links[0]) in seen:
                raise line_error(row.line, f"{word} has a second row")
            seen.add(id(links[0]))
            yield from ((link, row) for link in links)

    def _example(self) -> str:
        known = next((next(iter(index)) for index in self._indexes if index), None)
        return f"; one is {quoted(known)}" if known else "; give their ends, as from and to"

    def by_ends(self, table: list[EdgeRecord], keys: list[str], ids: list[str]) -> Iterator[Match]:
        """Nodes are named throughout by label, or throughout by id: whichever fits more rows."""
        by_label = {word: ids[0] for word, ids in self._nodes.items() if len(ids) == 1}
        namings = [self._ids | by_label, by_label | self._ids]
        grouped = [self._grouped(table, keys, naming) for naming in namings]
        groups = max(
            grouped[::-1] if self._records.named_by_id else grouped,
            key=lambda each: sum(len(each[ends]) for ends in each if ends in self._between),
        )
        gone = self._records.nodes_left_out
        for ends, rows in groups.items():
            words = [rows[0].attributes.get(key, "") for key in keys]
            with on_line(rows[-1].line, " and ".join(map(quoted, words))):
                if ends in self._between:
                    yield from self._paired(self._between[ends], rows, ids)
                elif gone.isdisjoint(words):
                    raise InputError("no link has these ends")

    def _grouped(
        self, table: list[EdgeRecord], keys: list[str], naming: dict[str, Hashable]
    ) -> dict[Hashable, list[EdgeRecord]]:
        groups = defaultdict(list)
        for row in table:
            words = (row.attributes.get(key, "") for key in keys)
            u, v = (naming.get(word if word in naming else _whole(word), word) for word in words)
            groups[self._records.ends_of(row._replace(source=u, target=v))].append(row)
        return groups

    def _paired(
        self, links: list[EdgeRecord], rows: list[EdgeRecord], ids: list[str]
    ) -> list[Match]:
        """Parallel links go by their ids; else one row is for all, or each has one in turn."""
        own = {id(link) for link in links}
        for key in ids:
            named = [[each for each in self.named(row, key) if id(each) in own] for row in rows]
            distinct = len({id(each[0]) for each in named if len(each) == 1}) == len(rows)
            if distinct:
                return [(each[0], row) for each, row in zip(named, rows, strict=True)]
        if len(rows) == 1:
            return [(link, rows[0]) for link in links]
        gone = {id(link) for link in self._records.left_out} if len(rows) != len(links) else ()
        links = sorted((link for link in links if id(link) not in gone), key=_file_order)
        if len(rows) != len(links):
            raise InputError(f"there are {len(rows)} rows for {counted(len(links), 'link')}")
        return list(zip(links, rows, strict=True))


def _file_order(link: EdgeRecord) -> list[int]:
    return [int(number) for number in re.findall(r"\d{1,9}", str(link.line))]
