"""The words that units are written with, in lower case."""

from enum import Enum
from typing import NamedTuple

from gmpy2 import mpq

from polyrel._problem.repairs import HOURS_A_YEAR


class Kind(Enum):
    TIME = "time"
    LENGTH = "length"
    RATE = "failure rate"


class Unit(NamedTuple):
    name: str
    kind: Kind
    base: mpq  # in hours, or in metres
    multiple: mpq = mpq(1)  # the 100 of "per 100 km"

    @property
    def size(self) -> mpq:
        return self.base * self.multiple

    def __str__(self) -> str:
        return self.name if self.multiple == 1 else f"{self.multiple} {self.name}"


def _time(name: str, hours: mpq | int) -> Unit:
    return Unit(name, Kind.TIME, mpq(hours))


def _length(name: str, metres: str) -> Unit:
    return Unit(name, Kind.LENGTH, mpq(metres))


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


HOUR, YEAR = _time("hour", 1), _time("year", HOURS_A_YEAR)

_SPELLINGS = {
    _time("millisecond", mpq(1, 3_600_000)): "ms msec millisecond milliseconds",
    _time("second", mpq(1, 3600)): "s sec secs second seconds sek sekunden secondes segundos",
    _time("minute", mpq(1, 60)): "min mins minute minutes minuten minutos minuti",
    HOUR: "h hr hrs hour hours std stunde stunden heure heures hora horas ora ore uur uren",
    _time("day", 24): "d day days tag tage tagen jour jours día días dia dias giorni dagen",
    _time("week", 168): "w wk wks week weeks woche wochen semaine semaines semana semanas weken",
    _time("month", 730): "mo mos mth mths month months monat monate monaten mois mes meses mesi",
    YEAR: "a y yr yrs year years annum jahr jahre jahren an ans année années año años ano anos "
    "anno anni jaar jaren år",
    _time("decade", 10 * HOURS_A_YEAR): "decade decades",
    _time("century", 100 * HOURS_A_YEAR): "century centuries",
    _length("mm", "1/1000"): "mm millimetre millimetres millimeter millimeters",
    _length("cm", "1/100"): "cm centimetre centimetres centimeter centimeters",
    _length("m", "1"): "m mtr mtrs metre metres meter meters metern "
    "mètre mètres metro metros metri",
    _length("km", "1000"): "km kms kilometre kilometres kilometer kilometers kilometern "
    "kilomètre kilomètres kilómetro kilómetros chilometri",
    _length("ft", "3048/10000"): "ft foot feet",
    _length("kft", "3048/10"): "kft kilofeet",
    _length("yard", "9144/10000"): "yd yds yard yards",
    _length("mile", "1609344/1000"): "mi mile miles meilen millas",
}
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
# In a heading these may be something else, so they are units only where a unit would stand.
DOUBTFUL = _words("a d h m s w y an dia mi min mm mo ms ora ore sec second std tag yard")

SCALES = {
    word: mpq(10) ** exponent
    for exponent, words in {
        2: "hundred hundreds",
        3: "thousand thousands kilo tausend tsd",
        6: "million millions mega mio mln millionen millones",
        9: "billion billions bn",
    }.items()
    for word in words.split()
}
SHARES = {"%": mpq(1, 100), "‰": mpq(1, 1000), "ppm": mpq(1, 10**6)}
PER = _words("/ per pro par por je every each")
# Words that stand for several.
SHORTHANDS = {
    word: phrase.split()
    for phrase, words in {
        "%": "percent percentage pct prozent",
        "per hour": "hourly",
        "per day": "daily",
        "per week": "weekly",
        "per month": "monthly",
        "per year": "yearly annual annually annualized annualised afr pa jährlich jährliche "
        "annuel anual",
        "per billion hours": "fit fits",
        "per million hours": "fpmh",
        "thousand hours": "kh khr khrs khours",
        "million hours": "mh mhr mhrs mhours",
    }.items()
    for word in words.split()
}

EVENTS = _words(
    "f fail fails failure failures fault faults outage outages break breaks burst bursts cut cuts "
    "event events incident incidents interruption interruptions occ occurrence occurrences "
    "repair repairs times ausfall ausfälle störungen pannes fallas fallos"
)
# What a rate may be for each of, as in "per circuit mile".
COMPONENTS = _words(
    "cable cables cct circuit circuits ckt component components device devices element "
    "fiber fibre item items line lines link links pipe pipes route sheath unit units "
    "piece pieces pc pcs stück asset pump valve transformer breaker"
)
REMARKS = _words(
    "active actual approx assumed average avg calendar est estimate estimated expected forced in "
    "mean measured no nominal number observed of operating permanent predicted sustained total "
    "typical x"
)
# Beginnings of headings that are written as one word, such as "lengthkm".
STEMS = _words("distance down duration len length mean mtbf mttf mttr rate time") | EVENTS - {"f"}
# Units, and changes to units, whose size is not sure.
UNSURE = _words(
    "two three four five six seven eight nine ten tens twelve twenty dozen half log ln hm kyr mn "
    "biannual biennial semiannual semi bi "
    "business cycle cycles fortnight fortnights furlong furlongs inch inches j lakh man mil mille "
    "milli micro nautical nm nmi person quarter quarterly quarters shift shifts trillion work "
    "working μs"
)
# A heading with one of these holds the inverse of what was asked for.
INVERSES = {
    Kind.TIME: _words("rate frequency lambda λ"),
    Kind.LENGTH: _words(""),
    Kind.RATE: _words("between mtbf mttf"),
}
# After the word for a quantity, these end a heading without being its unit.
QUALIFIERS = _words(
    "a b duration freq frequency high id length low max min new old rate time to value"
)

_GALLON, _CUBIC_FOOT = mpq("3.785411784"), mpq("28.316846592")  # in litres
_FLOWS = {  # in litres a second
    "l/s lps": mpq(1),
    "l/min lpm": mpq(1, 60),
    "m3/s cms": mpq(1000),
    "m3/h cmh": mpq(1000, 3600),
    "m3/d m3/day cmd": mpq(1000, 86400),
    "ml/d mld": mpq(10**6, 86400),
    "gpm gal/min": _GALLON / 60,
    "mgd": 10**6 * _GALLON / 86400,
    "imgd": 10**6 * mpq("4.54609") / 86400,
    "cfs": _CUBIC_FOOT,
    "afd": 43560 * _CUBIC_FOOT / 86400,
}
_PREFIXES = {"": mpq(1), "k": mpq(10**3), "m": mpq(10**6), "g": mpq(10**9)}
_BASES = {"w": "power", "va": "apparent power", "wh": "energy", "bps": "traffic"}
_MONEY = {"€": "eur", "$": "usd", "£": "gbp", "¥": "jpy", "₹": "inr"}
_MONEY |= {code: code for code in _words("eur usd gbp jpy inr chf cad aud cny sek nok dkk pln")}
# Those of demands and costs, each with what it measures and its size.
AMOUNT_UNITS: dict[str, tuple[str, mpq]] = {
    **{word: ("flow", size) for words, size in _FLOWS.items() for word in words.split()},
    **{p + base: (kind, size) for base, kind in _BASES.items() for p, size in _PREFIXES.items()},
    **{
        word: (code, _PREFIXES[prefix])
        for sign, code in _MONEY.items()
        for prefix in ("", "k", "m")
        for word in (prefix + sign, sign + prefix)
    },
}
