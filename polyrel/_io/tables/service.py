"""Rows that a column marks as out of service."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from polyrel._errors import InputError, quoted
from polyrel._io.records import line_error
from polyrel._io.tables.attribute_columns import Table
from polyrel._io.tables.headings import plain
from polyrel._problem.truths import stated_truth

_IN_SERVICE = re.compile(
    "inservice|insvc|inoperation|inuse|active|enabled|operational|operating|online|existing|built|"
    "commissioned|energi[sz]ed|live|inbetrieb|aktiv|enservice|actif|enservicio|activ[oa]|"
    "inservizio|inesercizio|attiv[oa]|inbedrijf|emserviço|emoperação"
)
_OUT_OF_SERVICE = re.compile(
    f"(?:not|non|nicht|in|un|de)(?:{_IN_SERVICE.pattern})|outof(?:service|operation|use)|oos|"
    "disabled|retired|abandoned|removed|dismantled|disused|deleted|cancell?ed|au(?:ss)erbetrieb|"
    "stillgelegt|horsservice|fueradeservicio|fuoriservizio|buitenbedrijf|foradeserviço"
)
# Out of service today, though they may belong to the network that the user has in mind.
_NOT_NOW = re.compile(
    "planned|proposed|future|(?:under|in)?construction|down|off|out|offline|faulty|failed|"
    "(?:in|under)?maintenance|mothballed|geplant|imbau"
)
_UP = re.compile("up|on|in|ok|good|normal|working|connected|available|installed")
# An open switch carries nothing, and an open valve carries all.
_OF_A_SWITCH = re.compile("(?:normally)?(?:open|closed)|nop|offen|geschlossen|ouvert|fermé")
_STATUS = re.compile(r"\w*(?:status|statut)\w{0,4}|lifecycle\w*|betriebszustand")
_PERHAPS_STATUS = re.compile(r"\w*(?:state|zustand)|stat|service|[ée]tat|estado|stato")
_PREFIX = re.compile("^(?:is|link|line|branch|br|pipe)(?!e$)")
_MOST_LISTED = 4


class Marked(NamedTuple):
    """What the columns say."""

    out: set[int]  # positions among the table's records
    headings: list[str]  # of the columns that say so
    doubts: list[str]


def marked_by(table: Table, option: str) -> Marked:
    """By a column that the user names: ``NAME``, ``NAME=KEPT,...`` or ``NAME!=LEFT OUT,...``."""
    name, sign, listed = option, "", ""
    if not table.has(option) and (match := re.fullmatch("(.+?)(!?=)(.*)", option)):
        name, sign, listed = match.groups()
    heading = table.find(name.strip())
    cells = set(table.cells(heading))
    if sign:
        words = {_essence(word): word for word in listed.split(",")}
        for word in sorted(words.keys() - {"", *map(_essence, cells)}, key=str):
            raise InputError(
                f"no row has {quoted(words[word])} in {quoted(heading)}, only {_listed(cells)}"
            )
        out = _rows(table, heading, lambda cell: (_essence(cell) in words) != (sign == "="))
        return Marked(out, [heading], [])
    for record in table.records:
        if _serves(heading, cell := str(record.attributes.get(heading, ""))) is None:
            raise line_error(
                record.line,
                f"cannot tell whether {quoted(cell)} means in service; list the values that do, "
                f"as in --status-column {quoted(f'{heading}={_example(heading, cells)}')}",
            )
    return Marked(_not_serving(table, heading), [heading], [])


def marked(table: Table, headings: Iterable[str]) -> Marked:
    """By whichever of these columns say so. Those whose meaning is not sure give doubts."""
    found = Marked(set(), [], [])
    for heading in headings:
        cells = set(table.cells(heading))
        if not _is_about_service(table, heading, cells):
            continue
        if not _is_sure(table, heading, cells):
            if len(cells) > 1 or not _is_only_value_harmless(table, heading, cells):
                found.doubts.append(_doubt(heading, cells))
        elif out := _not_serving(table, heading):
            found.out.update(out)
            found.headings.append(heading)
    return found


def _not_serving(table: Table, heading: str) -> set[int]:
    return _rows(table, heading, lambda cell: not _serves(heading, cell))


def _rows(table: Table, heading: str, is_out: Callable[[str], bool]) -> set[int]:
    cells = [str(record.attributes.get(heading, "")) for record in table.records]
    out = set(filter(is_out, set(cells)))
    return {place for place, cell in enumerate(cells) if cell in out}


def _essence(cell: str) -> object:
    truth = stated_truth(cell) if cell else None
    return plain(cell) if truth is None else truth


def _name(heading: str) -> str:
    return _PREFIX.sub("", re.sub(r"[(\[].*|\?", "", plain(heading)))


def _means_out(word: str) -> bool:
    return bool(_OUT_OF_SERVICE.fullmatch(word) or _NOT_NOW.fullmatch(word))


def _serves(heading: str, cell: str) -> bool | None:
    """None if it is not known. An empty cell says nothing against it."""
    if not cell:
        return True
    if (truth := stated_truth(cell)) is not None:
        return truth != (_means_out(name := _name(heading)) or name.endswith("open"))
    if _IN_SERVICE.fullmatch(word := plain(cell)) or _UP.fullmatch(word):
        return True
    return False if _means_out(word) else None


def _is_about_service(table: Table, heading: str, cells: set[str]) -> bool:
    name, truths = _name(heading), all(stated_truth(cell) is not None for cell in cells)
    if _STATUS.fullmatch(name) or _IN_SERVICE.fullmatch(name) or _OUT_OF_SERVICE.fullmatch(name):
        numbers = all(cell[:1].isdecimal() for cell in cells)  # "built" may be a year
        return truths or not numbers or not _IN_SERVICE.fullmatch(name)
    if _PERHAPS_STATUS.fullmatch(name) or _NOT_NOW.fullmatch(name) or _OF_A_SWITCH.fullmatch(name):
        words = set(map(plain, cells))
        return truths or any(_means_out(word) or _OF_A_SWITCH.fullmatch(word) for word in words)
    words = {plain(cell) for cell in cells if cell[:1].isalpha()} if table.header else set()
    return any(map(_OUT_OF_SERVICE.fullmatch, words))  # a remark


def _is_sure(table: Table, heading: str, cells: set[str]) -> bool:
    """A status of 0 is not: it may be a code for all being well."""
    name = _name(heading)
    if (
        _IN_SERVICE.fullmatch(name)
        or _OUT_OF_SERVICE.fullmatch(name)
        or plain(heading) == "brstatus"
    ):
        ticks = _has_blanks(table, heading) and all(map(stated_truth, cells))
        if all(stated_truth(cell) is not None for cell in cells):
            return not ticks or _means_out(name)  # where no tick is, it may be out
    elif not (_STATUS.fullmatch(name) or _PERHAPS_STATUS.fullmatch(name)):
        return False
    known = (_IN_SERVICE, _OUT_OF_SERVICE, _UP)
    return all(any(words.fullmatch(plain(cell)) for words in known) for cell in cells)


def _is_only_value_harmless(table: Table, heading: str, cells: set[str]) -> bool:
    """A column with one value throughout sets no row apart."""
    (cell,) = cells
    if not _has_blanks(table, heading):
        return not _OUT_OF_SERVICE.fullmatch(plain(cell))
    return bool(_serves(heading, cell)) and not _IN_SERVICE.fullmatch(_name(heading))


def _has_blanks(table: Table, heading: str) -> bool:
    return any(heading not in record.attributes for record in table.records)


def _doubt(heading: str, cells: set[str]) -> str:
    known = all(_serves(heading, cell) is not None for cell in cells)
    if len(cells) == 1 and _serves(heading, min(cells)) is not False:
        option = f"{heading}={min(cells)}"
    elif known or not (out := sorted(cell for cell in cells if _serves(heading, cell) is False)):
        option = heading if known else f"{heading}={_example(heading, cells)}"
    else:
        option = f"{heading}!={','.join(out)}"
    return (
        f"the column {quoted(heading)}, with {_listed(cells)}, may mark rows as out of service, "
        f"but all are read; to leave some out, give such as --status-column {quoted(option)}, "
        "or else --status-column none"
    )


def _example(heading: str, cells: set[str]) -> str:
    return ",".join(sorted(cell for cell in cells if _serves(heading, cell))) or "VALUE,..."


def _listed(cells: set[str]) -> str:
    return ", ".join(map(quoted, sorted(cells)[:_MOST_LISTED])) + ", ..." * (
        len(cells) > _MOST_LISTED
    )
