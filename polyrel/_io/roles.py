"""The kinds of table, and the roles that their columns can have.

This is all that the reader of tables knows of any kind. A usual heading is a pattern for a heading
in lower case, without its spaces, its punctuation and whatever is in brackets.
"""

from typing import NamedTuple


class Role(NamedTuple):
    name: str
    usual: str = ""  # the headings that mean it, where it is looked for without being named
    keyword: str = ""  # of `read_network`, if one names it too
    is_key: bool = False  # whether it says what a row is about
    meaning: str = ""  # in messages, if its name will not do
    flag: str = ""  # one that names it, and is no keyword of `read_network`
    with_brackets: bool = False  # whether what a heading has in brackets must fit the pattern too


class TableKind(NamedTuple):
    name: str
    roles: dict[str, Role]
    example: str = ""  # of a header
    borrowed: tuple[str, ...] = ()  # the roles for which the links' names serve too
    headless: tuple[str, ...] = ()  # the headings of a table of two columns that has none


UNUSED = "unused"  # a role of every table, for any number of columns
ID = "(?:link|edge|branch|line|pipe|element|asset|section)?(?:id|name|label|no|number|index|idx)?"
NODE = (
    "(?:at)?(?:node|site|city|vertex|bus|junction|substation|loadpoint|knoten)"
    "(?:i|id|no|number|index|name|label)?|name|label|id|index"
)
PROBABILITY = (
    "(link|edge|node)?(p|prob|probability|reliability|availability)"
    "(in)?(%|percent|pct|01|fraction)?"
)
TYPE = "(?:equipment|asset|component|line|link|pipe|std)?(?:type|kind|class|category|material)|et"

_OF_TIME = "(?:in)?(?:h|hrs?|hours?|d|days?|y|yrs?|years?|min|minutes?|months?)?"
_FAILURE_DATA = (
    Role("p", PROBABILITY, meaning="probability", with_brackets=True),
    Role("q"),
    Role("class"),
    Role("mtbf", f"mt[bt]f{_OF_TIME}|meantime(?:between|to)failures?"),
    Role(
        "rate",
        "(?:(?:failure|fault|break|outage)(?:rate|frequency)|rate|lambda|λ)(?:(?:per|/|1/).*)?"
        "|(?:failures|faults|breaks|outages)(?:per|/).*",
    ),
    Role("piece_rate"),
    Role("mttr", f"(?:mttr|repair|(?:mean)?repair(?:time|duration)|meantimetorepair){_OF_TIME}"),
    Role("switching", f"switchingtime{_OF_TIME}", meaning="switching time"),
)
FAILURE_ROLES = tuple(role.name for role in _FAILURE_DATA)
_ENDS = (Role("source", is_key=True), Role("target", is_key=True))
_OF_LINKS = (*_FAILURE_DATA, Role("length"), Role("status"), Role("count"))
_NAME = Role("name", ID)


def _kind(name: str, *roles: Role) -> TableKind:
    return TableKind(name, {role.name: role for role in roles})


LINKS = _kind(
    "links",
    *(
        role if role.name == "piece_rate" else role._replace(keyword=f"{role.name}_column")
        for role in (*_ENDS, *_OF_LINKS)
    ),
    *(Role("id", ID), Role("type", TYPE), Role("group", flag="--group-column")),
)
LINK_TABLE = _kind(
    "link_table",
    *(*_ENDS, Role("id", ID, is_key=True), Role("type", TYPE, is_key=True)),
    *(*_OF_LINKS, Role("group")),
)._replace(
    example="with id, or with from and to, or with type",
    borrowed=("source", "target", *(role.name for role in _OF_LINKS), "group"),
)
NODES = _kind(
    "nodes",
    *(Role("node", NODE, is_key=True), Role("id", is_key=True), Role("label", is_key=True)),
    _FAILURE_DATA[0]._replace(keyword="node_p_column"),
    *(role for role in _FAILURE_DATA[1:] if role.name != "piece_rate"),
    Role("source", "(?:is)?(?:source|slack)"),
    Role("role", "(?:node|bus)?(?:role|type|kind|category|function)"),
    Role(
        "demand",
        "(?:peak|max|average|avg|mean|base|total|active)?(?:demand|load|consumption|pd|pload|last|"
        "verbrauch|demanda|carga)(?:in)?(?:[kmg]?(?:wh?|va)|lps|l/s|gpm|m3/[hsd]|[mg]bps)?|"
        "p[kmg]w|pset|activepower",
        "demand_column",
    ),
    Role(
        "customers",
        "(?:(?:n|no|nr|num|number|total|anzahl)(?:of)?)?"
        "(?:customers?|consumers|subscribers|households|kunden|clients|clientes)(?:count|served)?",
        "customers_column",
    ),
    Role("longitude", "(?:longitude|long?|lng|längengrad)(?:deg|degrees|dd)?"),
    Role("latitude", "(?:latitude|lat|breitengrad)(?:deg|degrees|dd)?"),
    Role("x", "(?:x|xcoord|xcoordinate|easting)(?:k?m|ft)?"),
    Role("y", "(?:y|ycoord|ycoordinate|northing)(?:k?m|ft)?"),
    *(Role("status"), Role("group")),
)._replace(example="such as node, p", borrowed=("switching", "group"), headless=("node", "p"))
DEVICES = _kind(
    "devices",
    *_ENDS,
    Role("link", "(?:link|edge|branch|line|pipe|section|element)(?:id|name|no)?", is_key=True),
    Role("node", "at|(?:at)?(?:node|bus|junction)(?:id|name|no)?", is_key=True),
    Role("kind", "(?:device|switch)?(?:kind|type)|device"),
    Role("state", "(?:is)?(?:normally)?(?:open|closed)|(?:normal)?(?:status|state|position)"),
    Role("breaker", "(?:is)?(?:circuit)?breaker"),
    Role("tie", "(?:is)?tie|nop|n/o"),
    Role("breaker_end", "(?:breaker|fuse|recloser|protection)(?:end|side|direction|at)"),
    Role("switch_end", "(?:switch|isolator|disconnector|valve)(?:end|side|direction|at)"),
    _NAME._replace(usual="(?:device|switch|valve)?(?:id|name|label|no|number|index)"),
)._replace(example="such as link, node, kind")
CANDIDATES = _kind(
    "candidates",
    *_ENDS,
    Role("replaces", "replaces?|replacing|upgrades?(?:of)?|insteadof", is_key=True),
    Role(
        "cost",
        r"(?:total|build|investment)?(?:costs?|price|capex|kosten|coût)(?:[km]?(?:eur|usd|gbp))?"
        r"(?:\W.*|per\d*(?:k?m|kilomet\w+|met\w+|mi|mile|ft|foot|(?:unit)?length))?",
        flag="--cost-column",
    ),
    *(*_FAILURE_DATA, Role("length"), Role("group", "groups?|srlgs?"), _NAME),
    Role("device", "devices?"),
    Role("source_device", "fromdevice|deviceatfrom"),
    Role("target_device", "todevice|deviceatto"),
)._replace(
    example="such as from, to, cost",
    borrowed=("source", "target", *FAILURE_ROLES, "length", "group"),
    headless=("from", "to"),
)
GROUPS = _kind(
    "groups",
    Role("group", "(?:group|srlg|srg|duct)(?:name|id)?|name|id", is_key=True),
    *(role for role in _FAILURE_DATA if role.name not in ("class", "piece_rate")),
)._replace(example="such as group, p", headless=("group", "p"))

SCENARIOS = _kind(
    "scenarios",
    Role("scenario", "(?:scenario|event|storm|reali[sz]ation|rlz)(?:id|no|name)?", is_key=True),
    *_ENDS,
    Role("link", "(?:link|edge|branch|line|pipe)(?:id|name|no)?|id", is_key=True),
    Role("node", "(?:node|bus|junction)(?:id|name|no)?", is_key=True),
    Role("group", "(?:group|srlg)(?:id|name)?", is_key=True),
    # A bare "probability" could be that of working, of failing or of the scenario.
    Role("p", "p|reliability|availability", meaning="probability of working"),
    Role(
        "q",
        "q|pf|unavailability|failureprobability|probabilityoffailure",
        meaning="probability of failing",
    ),
    Role("weight", "(?:scenario)?weight"),
)._replace(example="such as scenario, link, q", borrowed=("source", "target"))

KINDS = {
    kind.name: kind for kind in (LINKS, LINK_TABLE, NODES, DEVICES, CANDIDATES, GROUPS, SCENARIOS)
}
