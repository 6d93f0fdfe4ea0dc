"""The demands of EPANET's junctions, as they are on average."""

from collections import defaultdict
from typing import NamedTuple

from gmpy2 import mpq

from polyrel._errors import quoted
from polyrel._io.formats.scanning import exact_number, require_words
from polyrel._io.records import Records, Row, line_error

Sections = defaultdict[str, list[Row]]


class Demand(NamedTuple):
    """Both are negative for an inflow."""

    base: mpq = mpq(0)
    mean: mpq = mpq(0)


class _Category(NamedTuple):
    base: mpq
    pattern: str  # empty for the default one
    line: int


def read_demands(sections: Sections, records: Records) -> dict[str, Demand]:
    """Each base demand is multiplied by the mean of its pattern, and by the multiplier."""
    means, multiplier = _pattern_means(sections), _multiplier(sections)
    default = option(sections, "PATTERN")
    means[""] = means.get(default.cells[-1] if default else "1", mpq(1))
    categories = _categories(sections)
    unknown = (c for each in categories.values() for c in each if c.base and c.pattern not in means)
    if first := next(unknown, None):
        said = f"the pattern {quoted(first.pattern)} is not defined, and is taken as constant"
        if sections["PATTERNS"]:
            records.warnings.append(str(line_error(first.line, said)))
        else:  # as in a file that was stripped to its network
            records.notes.append(said)
    demands = {
        node: Demand(
            sum((each.base for each in own), mpq(0)),
            multiplier * sum(each.base * means.get(each.pattern, 1) for each in own),
        )
        for node, own in categories.items()
    }
    if any(demand.base != demand.mean for demand in demands.values()):
        records.notes.append("demands are means over their patterns, times the multiplier")
    return demands


def option(sections: Sections, *words: str) -> Row | None:
    """The last that begins with these words, and has a value."""
    for row in reversed(sections["OPTIONS"]):
        pairs = zip(row.cells[:-1], words, strict=False)
        if sum(cell.upper().startswith(word) for cell, word in pairs) == len(words):
            return row
    return None


def _multiplier(sections: Sections) -> mpq:
    old = [row for row in sections["DEMANDS"] if _is_old_multiplier(row, sections)]
    stated = max(filter(None, [option(sections, "DEMAND", "MULT"), *old]), key=_line, default=None)
    return exact_number(stated.cells[-1], stated.line, "the multiplier") if stated else mpq(1)


def _line(row: Row) -> int:
    return row.line


def _is_old_multiplier(row: Row, sections: Sections) -> bool:
    word = row.cells[0]
    return word.upper().startswith("MULT") and all(
        r.cells[0] != word for r in sections["JUNCTIONS"]
    )


def _pattern_means(sections: Sections) -> dict[str, mpq]:
    factors: dict[str, list[mpq]] = defaultdict(list)
    for (name, *words), line in sections["PATTERNS"]:
        factors[name] += [exact_number(word, line, "a pattern's factor") for word in words]
    return {name: sum(own) / len(own) if own else mpq(1) for name, own in factors.items()}


def _categories(sections: Sections) -> dict[str, list[_Category]]:
    """A junction's rows in [DEMANDS] add up, and replace the demand on its own line."""
    own = {
        row.cells[0]: [_category(row, 2)] if row.cells[2:] else [] for row in sections["JUNCTIONS"]
    }
    sources = {row.cells[0] for row in (*sections["RESERVOIRS"], *sections["TANKS"])}
    listed = defaultdict(list)
    for row in sections["DEMANDS"]:
        require_words(row, 2, "a junction and its demand")
        if (node := row.cells[0]) in own:
            listed[node].append(_category(row, 1))
        elif node not in sources and not _is_old_multiplier(row, sections):
            raise line_error(row.line, f"the demand is at {quoted(node)}, which is no junction")
    return own | listed


def _category(row: Row, place: int) -> _Category:
    base = exact_number(row.cells[place], row.line, "a demand")
    return _Category(base, "".join(row.cells[place + 1 : place + 2]), row.line)
