"""A table beside the network that adds columns to its links: by their ends, ids or types."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator

from polyrel._errors import InputError, counted, quoted
from polyrel._io.link_ids import LinkIds
from polyrel._io.node_finder import Find, NodeFinder
from polyrel._io.read_options import column_flag, is_position
from polyrel._io.records import EdgeRecord, Record, Records, line_error, on_line
from polyrel._io.roles import FAILURE_ROLES, LINK_TABLE, UNUSED
from polyrel._io.tables.headings import fits, is_id, plain, position
from polyrel._io.tables.keys import UNHEADED, key_column
from polyrel._io.tables.side_tables import no_key, read_table
from polyrel._io.tables.table import Table
from polyrel._io.text import Source

_Matches = dict[int, Record]  # under a link's place, its row
_KINDS = ("kind", "element", "elementtype", "et", "table", "type")


def join_link_table(
    records: Records, links: Table, source: Source | bytes, sheet: str | None
) -> Table:
    """Add each row's cells to its links. A row may be about a link that has been left out."""
    join = _Join(records, links, source, sheet)
    side, matches = join.side, join.matches()
    keys = [h for h, use in side.uses.items() if use in ("source", "target", "id", "type")]
    withheld = {*keys, "id", "kind", UNHEADED, *["p"] * side.dismissed("p")}
    added = [h for h in side.headings if h not in withheld and side.uses.get(h) != UNUSED]
    if not added:
        raise InputError("it has no column to add to the links")
    is_catalogue, start = bool(side.columns.get("type")), 0
    for edges in (records.edges, records.open_edges):
        for place, link in enumerate(edges):
            if row := matches.get(start + place):
                own = link.attributes if is_catalogue else ()  # which says more than its type does
                cells = {
                    h: row.attributes[h] for h in added if h in row.attributes and h not in own
                }
                link.attributes.update(cells)
                line = str(line_error(link.line, f"with {side.place(row)}"))
                edges[place] = link._replace(line=line, added=cells)
        start += len(edges)
    records.header = [*records.header, *(h for h in side.header if h not in records.header)]
    records.understood -= {*added}
    for role in LINK_TABLE.borrowed[2:]:  # a position counts on from the network's own columns
        if is_position(name := links.options.named("links", role)) and role not in side.named:
            merged = [heading for heading in records.header if heading != UNHEADED]
            if (column := position(str(name), merged)) is not None:
                side.take_named(role, merged[column], column_flag("links", role))
    lacking = sum(place not in matches for place in range(len(records.edges)))
    records.notes.append(
        f"more columns from {side.name}, by {' and '.join(map(quoted, keys))}"
        + f", with no row for {counted(lacking, 'link')}" * bool(lacking)
    )
    return side


class _Join:
    def __init__(
        self, records: Records, links: Table, source: Source | bytes, sheet: str | None
    ) -> None:
        self._records, self._network = records, links
        self._links = [*records.edges, *records.open_edges, *records.left_out]
        self._ids = LinkIds(self._links)
        roles = [LINK_TABLE.roles[name] for name in FAILURE_ROLES]
        self._features = [  # the columns by which links could be of one type
            heading
            for heading in links.headings
            if links.uses.get(heading) in (None, "type", "class", "group", "read by its format")
            and not any(fits(role, heading) for role in roles)
        ]
        self.side = read_table(
            LINK_TABLE, source, links.options, self._ids.named, sheet, self._features
        )
        self.side.length_unit = records.length_unit

    def matches(self) -> _Matches:
        side = self.side
        by_type = side.columns.get("type") or self._network.columns.get("type")
        if side.columns.get("source") and not (by_type or side.columns.get("id")):
            return dict(self._by_ends())
        key = None if by_type else key_column(side, "id", self._first_named)
        if key and any(self._first_named(key, cell) is not None for cell in side.cells(key)):
            self._doubt_ids(key)
        elif found := self._by_type(key):
            return found
        if not key:
            raise no_key(LINK_TABLE, side.header, "id")
        return dict(self._by_id(key))

    def _first_named(self, heading: str, word: str) -> int | None:
        return next(iter(self._ids.named(word, heading)), None)

    def _named(self, row: Record, key: str) -> list[int]:
        kinds = [row.attributes.get(h, "") for h in self.side.header if plain(h) in _KINDS]
        return self._ids.named(row.attributes.get(key, ""), key, kinds)

    def _by_id(self, key: str) -> Iterator[tuple[int, Record]]:
        seen = set()
        for row in self.side.records:
            word = row.attributes.get(key, "")
            with on_line(row.line):
                links = self._ids.require_one(word, self._named(row, key))
                if links[0] in seen:
                    raise InputError(f"{quoted(word)} has a second row")
            seen.add(links[0])
            yield from ((link, row) for link in links)

    def _doubt_ids(self, key: str) -> None:
        """A catalogue may number its own rows."""
        side = self.side
        for heading in side.usual("type") if "id" not in side.named else ():
            cells, own = side.cells(heading), set(self._network.cells(heading))
            if own and len(cells) == len(set(cells)) < len(self._records.edges) and own <= {*cells}:
                side.warnings.append(
                    f"rows are taken to be about the links that {quoted(key)} names; if each is "
                    f"about a type of link, give {side.flag('type', heading)}"
                )

    def _by_type(self, key: str | None) -> _Matches:
        """By the columns that both tables have, as far as they are needed to tell rows apart."""
        side, network = self.side, self._network
        shared = [h for h in side.unused() if plain(h) in map(plain, self._features)]
        ours = [*side.usual("type"), *shared, *filter(None, [key])]
        ours = [str(side.columns["type"])] if side.columns.get("type") else [*dict.fromkeys(ours)]
        pairs: dict[str, str] = {}
        rows: dict[Hashable, Record] = {}
        for heading in ours:
            if heading and len(rows) < len(side.records) and (other := self._partner(heading)):
                pairs[heading] = other
                rows = {_type(row, list(pairs)): row for row in reversed(side.records)}
        for row in side.records if pairs else ():
            if rows[_type(row, list(pairs))] is not row:
                words = " and ".join(quoted(row.attributes.get(heading, "")) for heading in pairs)
                raise line_error(row.line, f"{words} has a second row")
        for table, headings in ((side, pairs), (network, pairs.values())):
            for heading in headings:
                table.uses[heading], table.columns["type"] = "type", heading
        if not pairs and ours[:1] not in ([], [key]):
            raise InputError(
                f"no column of the links has the types in {quoted(ours[0])}; name one with "
                f"{network.flag('type')}"
            )
        if pairs and key and key not in pairs:
            del side.uses[key]
        types = (_type(link, list(pairs.values())) for link in self._links if pairs)
        return {place: rows[each] for place, each in enumerate(types) if each in rows}

    def _partner(self, heading: str) -> str | None:
        """The column of the links that has the most of this one's types."""
        network, known = self._network, set(map(_essence, self.side.cells(heading)))
        if network.columns.get("type"):
            return network.columns["type"]

        def merit(other: str) -> tuple[int, bool]:
            alike, counts = plain(other) == plain(heading), Counter(network.cells(other))
            fitting = (
                n
                for c, n in counts.items()
                if _essence(c) in known and (alike or not c.isdecimal())
            )
            return sum(fitting), alike

        merits = {other: merit(other) for other in self._features}
        best = sorted(merits, key=merits.__getitem__, reverse=True)
        if best[1:] and merits[best[0]] == merits[best[1]] > (0, True):
            raise InputError(network.contest("type", best[:2]))
        return best[0] if best and merits[best[0]][0] else None

    def _by_ends(self) -> Iterator[tuple[int, Record]]:
        records, side = self._records, self.side
        between: dict[Hashable, list[int]] = defaultdict(list)
        for place, link in enumerate(self._links):
            between[records.ends_of(link)].append(place)
        nodes = {node.id: node.attributes for node in records.nodes}
        nodes |= {name: {} for name in records.nodes_left_out}
        keys = [str(side.columns[role]) for role in ("source", "target")]

        def grouped(find: Find) -> dict[Hashable, list[Record]]:
            groups = defaultdict(list)
            for row in side.records:
                with on_line(row.line):
                    u, v = (find(row.attributes.get(key, "")) for key in keys)
                groups[records.ends_of(EdgeRecord(u, v, {}, 0))].append(row)
            return groups

        find = NodeFinder(nodes).in_columns(
            side, ("source", "target"), lambda each: len(grouped(each).keys() & between.keys())
        )
        ids = [heading for heading in side.unused() if is_id(heading)]
        side.use_as_names(ids)
        for ends, rows in grouped(find).items():
            words = [rows[0].attributes.get(key, "") for key in keys]
            if ends in between and len(rows) == len(between[ends]) == 1:
                yield between[ends][0], rows[0]
            elif ends in between or records.nodes_left_out.isdisjoint(words):
                with on_line(rows[-1].line, " and ".join(map(quoted, words))):
                    yield from self._paired(between[ends], rows, ids)

    def _paired(
        self, links: list[int], rows: list[Record], ids: list[str]
    ) -> list[tuple[int, Record]]:
        """Parallel links go by their ids; else one row is for all, or each has one in turn."""
        if not links:
            raise InputError("no link has these ends")
        for key in ids:
            named = [[each for each in self._named(row, key) if each in links] for row in rows]
            if len({each[0] for each in named if len(each) == 1}) == len(rows):
                return [(each[0], row) for each, row in zip(named, rows, strict=True)]
        if len(rows) == 1:
            return [(link, rows[0]) for link in links]
        if len(rows) != len(links):
            links = [n for n in links if n < len(self._links) - len(self._records.left_out)]
        if len(rows) != len(links):
            raise InputError(f"there are {len(rows)} rows for {counted(len(links), 'link')}")
        return list(zip(sorted(links, key=self._file_order), rows, strict=True))

    def _file_order(self, link: int) -> list[int]:
        return [int(number) for number in re.findall(r"\d{1,9}", str(self._links[link].line))]


def _type(row: Record, headings: list[str]) -> Hashable:
    return tuple(_essence(str(row.attributes.get(heading, ""))) for heading in headings)


def _essence(word: str) -> str:
    """``Pumps`` is ``pump``, and 150.0 is 150."""
    return re.sub(r"[\s_-]|(?<=[a-z]{3})s$|(?<=\d)\.0$", "", word.casefold())
