"""Columns that have no role, and that look as if they would change the answer."""

import re
import warnings
from collections.abc import Iterator, Sequence

from polyrel._errors import InputWarning, printable, quoted
from polyrel._io.quantities.amounts import NUMERAL
from polyrel._io.quantities.numerals import is_numeral
from polyrel._io.roles import UNUSED
from polyrel._io.tables.headings import fits, plain, words_of
from polyrel._io.tables.keys import UNHEADED
from polyrel._io.tables.table import OVERRULED, Table, value_in
from polyrel._problem.truths import stated_truth

_ROWS_JUDGED = 1000
_OF_LINKS = ("links", "link_table")
_ONE_WAY = "oneway|way|direction|bidirectional"
_STATES = re.compile("(?:normally)?(?:open|closed|shut)|on|off|up|down|n/?[oc]|in|out|auf|zu")
_OF_NUMBERS = re.compile("weight|length|cost|capacity|key|index|km|[xyz]")  # 0 and 1 among them
_OF_NAMES = re.compile("duct|group|srlg|replaces")  # x among them
# By the kinds of table: words in a heading, what its column may say, and the role that heeds it.
_TELLING = [
    (
        (*_OF_LINKS, "nodes"),
        "fuses?|fused|breakers?|cb|reclosers?|isolators?|disconnectors?|sectionali[sz]ers?|"
        "switch|switches|switchgear|valves?|protection|tie|nop",
        "where devices are; give them with --devices",
        "",
    ),
    (_OF_LINKS, "cond|open|closed|normally", "which links are in service", "status"),
    (_OF_LINKS, _ONE_WAY, "that links are one-way; see --directed", ""),
    (("devices",), "open|closed|normal|normally|state|status|cond|position|tie", "ties", "tie"),
    (("devices",), "breakers?|fuses?|automatic|protection|protective", "breakers", "breaker"),
    (("devices",), "end|side|location|bus|node|at", "where the devices sit", "node"),
    (("nodes",), "role|sources?|slack|generators?|generation|supply|infeed", "sources", "source"),
    (("nodes",), "demand|loads?|power|p|[kmg]w|kva|mva|consumption", "the demands", "demand"),
    (("nodes",), "customers?|consumers|population|households", "the customers", "customers"),
    (("nodes",), "scaling|multiplier", "by how much the demands are scaled; multiply them", ""),
    (
        ("nodes",),
        "lat|latitude|lon|long|lng|longitude|coords?|coordinates?|geometry|geo|wkt|gps|x|y",
        "where the nodes are",
        "longitude",
    ),
]
_FAILURE_DATA = {
    "mtbf": "mt[bt]f",
    "mttr": "mttr|repair",
    "q": "unavailab|unreliab",
    "rate": "failure|fault|lambda|λ",
    "p": "prob|availab|reliab",
}


def unused_note(
    table: Table, others: Sequence[Table] = (), only_numbers: bool = False
) -> list[str]:
    """The words, if any are needed, that list the columns with no role."""
    unused = _unused(table, [table, *others]) + [
        h for h, use in table.uses.items() if use.endswith((UNUSED, OVERRULED))
    ]
    if only_numbers:
        top = table.records[:_ROWS_JUDGED]
        unused = [h for h in unused if any(is_numeral(str(row.attributes.get(h))) for row in top)]
    return [f"not used: {', '.join(map(quoted, unused))}"] if unused else []


def unused_warnings(table: Table, others: Sequence[Table] = ()) -> Iterator[str]:
    """A column is used if it has a role in any table that was read from the same file."""
    unused = _unused(table, [table, *others])
    if table.kind.name == "candidates" and unused:  # such a table is written for this purpose
        yield (
            f"these columns of the candidates play no part: {', '.join(map(quoted, unused))}; "
            "give each its role, as in --column candidates.cost=HEADING"
        )
        return
    whose = table.kind.name.replace("link_table", "links")
    if roles := {heading: role for heading in unused if (role := _failure_role(table, heading))}:
        flags = " and ".join(table.flag(role, heading) for heading, role in roles.items())
        first, *more = map(quoted, roles)
        yield (
            f"the {whose}' column {first} is not read{''.join(f', nor {each}' for each in more)}, "
            f"so they do not fail by it; give {flags}, or else "
            + " and ".join(table.flag(UNUSED, heading) for heading in roles)
        )
    for heading in (each for each in unused if each not in roles):
        if re.search(_ONE_WAY, heading.lower()) and table.options.given("directed", "undirected"):
            continue
        if doubt := _doubt(table, heading):
            remedy = f", or else {table.flag(UNUSED, heading)}"
            yield f"the {whose}' column {quoted(heading)} is not read, but may say {doubt}{remedy}"


def warn_about(table: Table) -> None:
    """For a public function that has read one table."""
    for message in [*table.warnings, *unused_warnings(table)]:
        warnings.warn(printable(f"{table.name}: {message}"), InputWarning, stacklevel=3)


def _unused(table: Table, tables: Sequence[Table]) -> list[str]:
    twins = [each for each in tables if (each.name, each.header) == (table.name, table.header)]
    used = {UNHEADED, *(heading for each in twins for heading in each.uses)}
    return [
        heading for heading in table.unused() if heading in table.header and heading not in used
    ]


def _doubt(table: Table, heading: str) -> str | None:
    """What a column may say, and the option that heeds it."""
    kind, words = table.kind.name, words_of(heading)
    if any(
        table.dismissed(name) and fits(role, heading) for name, role in table.kind.roles.items()
    ):
        return None
    cells = {plain(cell) for cell in set(table.cells(heading))}
    gaps = any(value_in(record.attributes, heading) is None for record in table.records)
    varies = len(cells) > 1 or gaps or kind not in _OF_LINKS
    for kinds, pattern, subject, role in _TELLING:
        if (
            kind in kinds
            and varies
            and words[-1:] not in (["id"], ["name"], ["no"])
            and any(re.fullmatch(pattern, word) for word in words)
        ):
            if not role:
                return subject
            if _is_vacant(table, role, heading):
                return f"{subject}; give {table.flag(role, heading)}"
    role = "tie" if kind == "devices" else "status"
    two_valued = _is_two_valued(words, cells, gaps)
    if kind in (*_OF_LINKS, "devices") and two_valued and not table.dismissed(role):
        subject = "which are ties" if kind == "devices" else "which links are in service"
        option = f"{heading}={min(table.cells(heading))}"
        return f"{subject}; give {table.flag(role, heading)} or such as {quoted(option)}"
    if kind == "devices" and not any(map(table.columns.get, ("kind", "breaker", "breaker_end"))):
        taken = f"every device is taken for a switch; if {quoted(heading)} holds their kinds"
        return f"what they are: {taken}, give {table.flag('kind', heading)}"
    return None


def _failure_role(table: Table, heading: str) -> str | None:
    """That which a column of numbers seems to have. In a network's own file, many are idle."""
    if table.kind.name in ("links", "devices") or not any(map(NUMERAL.match, table.cells(heading))):
        return None
    role = next((r for r, words in _FAILURE_DATA.items() if re.search(words, plain(heading))), "")
    second = role == "rate" and table.columns.get(role) and "piece_rate" in table.kind.roles
    return None if table.dismissed(role) else "piece_rate" if second else role


def _is_vacant(table: Table, role: str, heading: str) -> bool:
    """Whether no column has the role. A second word on the state of things always counts."""
    if table.dismissed(role) or re.search("var|%", plain(heading)):  # reactive power is no demand
        return False
    rivals = {"longitude": ("longitude", "x"), "source": ("source", "role")}.get(role, (role,))
    return role in ("status", "tie") or not any(table.columns.get(each) for each in rivals)


def _is_two_valued(words: list[str], cells: set[str], gaps: bool) -> bool:
    """Whether it has true and false, ticks and gaps, or words such as open and closed."""
    truths, numbers = set(map(stated_truth, cells)), all(map(is_numeral, cells))
    if truths == {True, False}:
        return not (numbers and any(map(_OF_NUMBERS.fullmatch, words)))
    if truths == {True}:
        return gaps and not numbers and not any(map(_OF_NAMES.fullmatch, words))
    return len(cells) > 1 and all(map(_STATES.fullmatch, cells))
