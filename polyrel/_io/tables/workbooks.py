"""Excel's workbooks: which sheets have the links, and which the nodes."""

import re
from collections.abc import Hashable, Iterator
from itertools import combinations

from polyrel._errors import InputError, counted, quoted
from polyrel._io.read_options import Options
from polyrel._io.records import NodeRecord, Records, Row
from polyrel._io.tables.columns import Signs, read_rows
from polyrel._io.tables.header_row import MOST_LINES_ABOVE_A_HEADER
from polyrel._io.tables.headings import end_columns, plain
from polyrel._io.tables.sheets import Sheet, read_sheets

ZIP_SIGNATURE = b"PK\x03\x04"

_TITLE_OF_LINKS = re.compile(
    r"(?:trafo|transformer|transformator|switch|breaker|coupler|tie|cable|kabel|line|link|leitung"
    r"|branch|pipe|pump|valve)(?:e?s|en|[23]w)?"
)
_NAMES_A_NODE = re.compile("bus|node|site|station|junction|knoten|n[oœ]e?ud|nodo|barra")
_MOST_COLUMNS_JUDGED = 30


def parse_sheets(sheets: dict[str, Sheet], options: Options) -> Records:
    names = _named(options.sheet, sheets) if options.sheet else [_sheet_of_links(sheets, options)]
    parts = [_read_sheet(name, sheets[name], options) for name in names]
    records = _joined(names, parts) if parts[1:] else parts[0]
    titles = f"sheet{'s' * (len(names) > 1)} {' and '.join(map(quoted, names))}"
    records.format, records.point_is_decimal = f"{records.format or 'xlsx'}, {titles}", True
    if hidden := sum(sheets[name].hidden for name in names):
        records.notes.append(f"including {counted(hidden, 'hidden row')}")
    for other in _without_side_tables(sheets, options):
        if other in names:
            continue
        if plain(other).startswith("node") and not (
            options.node_sheet or options.given("node_table")
        ):
            records.warnings.append(
                f"the sheet {quoted(other)} is not read; if nodes can fail, give --node-sheet"
            )
        elif _adds_links(other, sheets[other].rows, records):
            records.warnings.append(
                f"the sheet {quoted(other)} seems to hold more links, and is not read; to read it, "
                f"head its ends from and to, and give --sheet {quoted(','.join([*names, other]))}"
            )
    return records


def sheet_rows(content: bytes, name: str | None, remedy: str | None) -> list[Row]:
    sheets = read_sheets(content)
    if name is None and len(sheets) != 1:
        remedy = remedy or "save the table by itself, since this has several sheets"
        raise InputError(f"{remedy}: {', '.join(map(quoted, sheets))}")
    return sheets[_find_sheet(name or next(iter(sheets)), sheets)].rows


def _read_sheet(name: str, sheet: Sheet, options: Options) -> Records:
    rows = [row for row in sheet.rows if row.line > options.skip_lines]
    usual = any(end_columns(row.cells, Options()) for row in rows[:MOST_LINES_ABOVE_A_HEADER])
    if usual and name != options.sheet and not _has_ends(sheet, options):  # one of several
        options = options.without("source_column", "target_column")
    try:
        return read_rows(rows, options, Signs())
    except InputError as error:
        raise type(error)(f"sheet {quoted(name)}: {error}") from None


def _joined(names: list[str], parts: list[Records]) -> Records:
    records = Records(only_edges=all(part.only_edges for part in parts))
    nodes: dict[Hashable, NodeRecord] = {}
    for name, part in zip(names, parts, strict=True):
        if part.directed != parts[0].directed:
            raise InputError("directed and undirected edges are mixed")
        place = f"sheet {quoted(name)}: line"
        nodes |= {node.id: node._replace(line=f"{place} {node.line}") for node in part.nodes}
        records.edges += [edge._replace(line=f"{place} {edge.line}") for edge in part.edges]
        records.header += [each for each in part.header if each not in records.header]
        records.ends += part.ends
        records.warnings += [f"sheet {quoted(name)}: {each}" for each in part.warnings]
        records.notes += [each for each in part.notes if each not in records.notes]
    records.nodes, records.directed = list(nodes.values()), parts[0].directed
    return records


def _named(given: str, sheets: dict[str, Sheet]) -> list[str]:
    """One sheet, or several with commas between."""
    names = [given] if plain(given) in map(plain, sheets) else given.split(",")
    return list(dict.fromkeys(_find_sheet(name, sheets) for name in names))


def _find_sheet(name: str, sheets: dict[str, Sheet]) -> str:
    for title in sorted(sheets, key=lambda title: title != name):
        if plain(title) == plain(name):
            return title
    raise InputError(
        f"there is no sheet {quoted(name)}; there are {', '.join(map(quoted, sheets))}"
    )


def _without_side_tables(sheets: dict[str, Sheet], options: Options) -> list[str]:
    beside = {
        plain(str(name))
        for name in (options.node_sheet, options.link_table)
        if isinstance(name, str)
    }
    return [name for name in sheets if plain(name) not in beside]


def _has_ends(sheet: Sheet, options: Options) -> bool:
    return any(end_columns(row.cells, options) for row in sheet.rows[:MOST_LINES_ABOVE_A_HEADER])


def _sheet_of_links(sheets: dict[str, Sheet], options: Options) -> str:
    if not sheets:
        raise InputError("no nodes or edges found")
    others = _without_side_tables(sheets, options)
    headed = [name for name in others if _has_ends(sheets[name], options)]
    if len(candidates := headed or others) != 1:
        together = f"; --sheet {quoted(','.join(headed))} reads them as one network" * bool(headed)
        raise InputError(
            f"choose the sheet of links with --sheet: {', '.join(map(quoted, sheets))}{together}"
        )
    return candidates[0]


def _adds_links(title: str, rows: list[Row], records: Records) -> bool:
    """Whether it has pairs that touch the network, and that are mostly not yet its links.

    So another version of the network does not count, nor do rates for the same links.
    """
    nodes = {str(node.id) for node in records.nodes}
    links = {frozenset(edge[:2]) for edge in records.edges}
    for pairs in _possible_links(title, rows, nodes):
        touching = [pair for pair in pairs if len(pair) == 2 and not nodes.isdisjoint(pair)]
        if 2 * sum(pair not in links for pair in touching) > len(touching):
            return True
    return False


def _possible_links(title: str, rows: list[Row], nodes: set[str]) -> Iterator[list[frozenset[str]]]:
    """Numbers are nodes only under a heading or a title that says so."""

    def pairs(place: int, ends: tuple[int, int]) -> list[frozenset[str]]:
        cells = (["".join(row.cells[end : end + 1]) for end in ends] for row in rows[place + 1 :])
        return [frozenset(pair) for pair in cells if all(pair)]

    for place, row in enumerate(rows[:MOST_LINES_ABOVE_A_HEADER]):
        if ends := end_columns(row.cells, Options()):
            yield pairs(place, ends)
            return
    place = next((n for n, row in enumerate(rows) if len(set(row.cells) - {""}) > 1), 0)
    headings = rows[place].cells[:_MOST_COLUMNS_JUDGED]
    known = [
        {cell for row in rows[place + 1 :] for cell in row.cells[n : n + 1]} & nodes
        for n in range(len(headings))
    ]
    titled = _TITLE_OF_LINKS.fullmatch(plain(title))
    for u, v in combinations(range(len(headings)), 2):
        headed = all(_NAMES_A_NODE.search(plain(headings[end])) for end in (u, v))
        by_name = all(any(not name.isdecimal() for name in known[end]) for end in (u, v))
        if by_name or (headed and known[u] and known[v]) or (titled and (known[u] or known[v])):
            yield pairs(place, (u, v))
