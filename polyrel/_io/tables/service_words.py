"""The words, in headings and in cells, that say whether something is in service."""

import re

from polyrel._io.tables.headings import bare, plain
from polyrel._problem.truths import stated_truth

IN_SERVICE = re.compile(
    "inservice|insvc|inoperation|inuse|active|enabled|operational|operating|online|existing|built|"
    "commissioned|energi[sz]ed|live|inbetrieb|aktiv|enservice|actif|enservicio|activ[oa]|"
    "inservizio|inesercizio|attiv[oa]|inbedrijf|emserviço|emoperação"
)
OUT_OF_SERVICE = re.compile(
    f"(?:not|non|nicht|in|un|de)(?:{IN_SERVICE.pattern})|outof(?:service|operation|use)|oos|outserv|"
    "disabled|retired|abandoned|removed|dismantled|disused|deleted|cancell?ed|au(?:ss)erbetrieb|"
    "stillgelegt|horsservice|fueradeservicio|fuoriservizio|buitenbedrijf|foradeserviço"
)
# Out of service today, though they may belong to the network that the user has in mind.
_NOT_NOW = re.compile(
    "planned|proposed|future|(?:under|in)?construction|down|off|out|offline|faulty|failed|"
    "(?:in|under)?maintenance|mothballed|geplant|imbau"
)
UP = re.compile("up|on|in|ok|good|normal|working|connected|available|installed|used")
# An open switch carries nothing, and an open valve carries all.
_OF_A_SWITCH = re.compile("(?:normally)?(?:open|closed)|nop|n/[oc]|offen|geschlossen|ouvert|fermé")
_STATUS = re.compile(r"\w*(?:status|statut)\w{0,4}|lifecycle\w*|betriebszustand")
_PERHAPS_STATUS = re.compile(r"\w*(?:state|zustand)|stat|service|[ée]tat|estado|stato")
_AFFIX = re.compile("^(?:is|link|line|branch|br|pipe)|(?:flag|yn)$")
_MOST_STATES = 20
_IN_A_HEADING = re.compile("decommission|retire|abandon")
_IN_A_REMARK = re.compile(
    r"\b(?:(?:out of|not in) (?:service|use)|decommissioned|retired|abandoned|dismantled|disused|"
    r"inactive|normally open|au(?:ss|ß)er betrieb|stillgelegt|hors service|fuera de servicio)\b|"
    "^(?:planned|proposed|future|under construction|removed|disabled)$",
    re.IGNORECASE,
)


def name_of(heading: str) -> str:
    return _AFFIX.sub("", bare(heading))


def is_status(name: str) -> bool:
    return bool(_STATUS.fullmatch(name) or _PERHAPS_STATUS.fullmatch(name))


def means_out(word: str) -> bool:
    return bool(OUT_OF_SERVICE.fullmatch(word) or _NOT_NOW.fullmatch(word))


def serves(heading: str, cell: str) -> bool | None:
    """None if it is not known. An empty cell says nothing against it."""
    if not cell:
        return True
    if (truth := stated_truth(cell)) is not None:
        name = name_of(heading)
        return truth != (means_out(name) or name.endswith(("open", "nop", "n/o")))
    if IN_SERVICE.fullmatch(word := plain(cell)) or UP.fullmatch(word):
        return True
    return False if means_out(word) else None


def is_about_service(heading: str, cells: set[str], any_column: bool) -> bool:
    """By its heading; or, if `any_column` may be, by its cells alone."""
    name, truths = name_of(heading), all(stated_truth(cell) is not None for cell in cells)
    if IN_SERVICE.fullmatch(name):  # under "built" there may be years
        return truths or not all(cell[:1].isdecimal() for cell in cells)
    if _STATUS.fullmatch(name) or OUT_OF_SERVICE.fullmatch(name) or _IN_A_HEADING.search(name):
        return True
    if truths:
        return any(w.fullmatch(name) for w in (_PERHAPS_STATUS, _NOT_NOW, _OF_A_SWITCH, UP))
    words = {plain(cell) for cell in cells} if len(cells) <= _MOST_STATES else set()
    if is_status(name) and (words == {"no", "nc"} or any(map(means_out, words))):
        return True
    if is_status(name) and any(map(_OF_A_SWITCH.fullmatch, words)):
        return True
    return any_column and ({"open", "closed"} <= words or any(map(_IN_A_REMARK.search, cells)))
