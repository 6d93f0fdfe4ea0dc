"""The grammar of quantities: each spelling is read to its value or refused, never to another."""

import random
from collections import Counter
from fractions import Fraction as F

import pytest

from polyrel import InputError
from polyrel._io.quantities.amounts import amount, hours
from polyrel._io.quantities.units import heading_units
from polyrel._io.quantities.vocabulary import Kind

TIME, LENGTH, RATE = Kind
YEAR, MILE = 8760, F("1609.344")


def size(units, kind):
    """In hours and metres. A rate is per year unless it says otherwise."""
    time, length = (unit.size if unit else None for unit in units[:2])
    if kind is RATE:
        return units.scale / (time or YEAR) / (length or 1)
    return units.scale * (time or length or 1)


def value(text, kind, mark=None):
    number, units = amount(text, kind, mark)
    return number * size(units, kind)


HEADINGS = {
    TIME: {
        1: "Repair hour(s); MTTRHours; MTTR; D; MTTR 2; MTTR A; Min MTTR (h); MTTR min [hrs]; "
        "r (h/failure); Time to fix a link (h); MTBF 2023 (h); Repair/replace time, hours; "
        "Reparaturdauer [Std.]; MTTR (avg); MTBF (h, vendor); MTBF at 25 C (h)",
        24: "RepairDays; mttrd; mttr_d; repairdays; MTTR / d; Durée (jours); MTTR in days",
        F(1, 60): "MTTR_min; min; MTTR (minutes); mttrmins; mttr_min_avg",
        YEAR: "MTBFYears; MTBFyears; F (a); MTBF [yr]; Years between failures; MTBF (años)",
        1000: "MTBF (1000 h); MTBF (kh); MTBF (thousands of hours); MTBF (x1,000 hrs); MTBF k hrs",
        10**6: "MTBF (10^6 h); MTBF (10⁶ h); MTBF, million hours; MTBF (Mio. h)",
        None: "MTTR (m); MTTR (working days); outage hours per year; MTBF (1/h); MTTR (h/km); "
        "MTBF (km years); failures/year; Downtime/year; MTTR (Schichten); MTBF (thousands); "
        "MTBF x 1000; MTTR (%); MTBF ('000 h); MTTR in shifts; repair rate; workdays; "
        "MTTR half days; MTBF (log10 h); "
        "MTTR (hours or days); annual repair time (h); MTTR (ч); MTBF (5 h); MTBF (M hours)",
    },
    LENGTH: {
        1: "m; length_m; Length (M); Länge [m]; length; lengths",
        1000: "km; length_km; lengthkm; LengthKm; Length/km; length 132 kV (km); route km",
        MILE: "miles; circuit miles; Length (mi)",
        None: "length (nautical miles); length (nm); length_in; length (in); area (km^2); km/h",
    },
    RATE: {
        F(1, YEAR): "rate; λ (1/a); f/yr; AFR; annual failure rate (1/yr); failures in 2023; "
        "failures p.a.; λ [yr⁻¹]; failuresperyear; faults per link per year; Ausfälle pro Jahr",
        F(1, 100 * YEAR): "AFR (%); AFR_pct; rate (%/year); failures per 100 units per year",
        F(1, 10**6): "failures per million hours; FPMH; λ (10^-6/h); rate (1/10^6 h); "
        "rate per 1,000,000 hours; λ (x1e-6 h-1); FailuresPerMillionHours; λ (E-6/h)",
        F(1, 10**9): "FIT; FITs; FIT (failures per 10^9 h)",
        F(1, 10**5): "rate (%/1000 h); failures per 100k hours",
        F(1, 5 * YEAR): "failures in 5 years; faults per 5 yrs",
        F(1, 1000 * YEAR): "f/yr.km; rate (1/(km·a)); cuts per km-year; rate_per_km_yr",
        1 / (100 * MILE * YEAR): "outages per 100 circuit miles per year; breaks/100mi/yr",
        None: "years per failure; rate x 10^6 (1/h); failures 2019-2023; failures last 10 years; "
        "failures per 1M hours; failures per 100 customers per year; rate per quarter; MTBF (h); "
        "per 106 h; biannual faults; "
        "lambda_s; rate per year (x1000); failures per demand; rate (x10^6/h)",
    },
}
VALUES = {
    TIME: {
        F(7, 6): "1h 10min; 1h10m; 1 hour and 10 minutes; 70 min; 1:10:00; 7/6; 7/6 h",
        F(3, 2): "1,5 h; 1.5 hour(s); 90 Minutes; 15e-1",
        26: "1 day, 2:00:00; 1d 2h; 1 day, 2 hours",
        8760: "8 760 h; 1 a; 12 months; 8.76 x 10^3 h; 8.76 thousand hours",
        None: "30m; 1h30; 1 1/2 h; 2-4 h; 1:30; 10min 1h; 1h 1h; 5 10 h; 3 per hour; 8,760 h; "
        "<4 h; 4 h?; 2 working days; 5%; 1 h min; -1 h; 1/0 h; 1.2.3 h",
    },
    LENGTH: {1500: "1.5 km; 1500m; 1,5km", None: "5 h; 1 km 200; 3 nm"},
    RATE: {
        F(1, 10 * YEAR): "0.1; 1/10; 10%; 1 in 10 years; 1/10 per year; 0.1 yr^-1; 1 per decade",
        F(3, 10**10): "300 FIT/km; 0.3 per million hours per km; 3e-7/km/h",
        None: "2 years; 1/year/year; 1 per 2 3 years; 1/0 years; 1 per; 1 per customer",
    },
}


def listed(table):
    return [
        pytest.param(text, kind, meant, id=text)
        for kind, groups in table.items()
        for meant, texts in groups.items()
        for text in texts.split("; ")
    ]


def or_none(read):
    try:
        return read()
    except InputError:
        return None


@pytest.mark.parametrize(("text", "kind", "meant"), listed(HEADINGS))
def test_headings(text, kind, meant):
    assert or_none(lambda: size(heading_units(text, kind), kind)) == meant


@pytest.mark.parametrize(("text", "kind", "meant"), listed(VALUES))
def test_values(text, kind, meant):
    assert or_none(lambda: value(text, kind)) == meant


def test_a_flag_names_itself_and_has_a_decimal_point():
    assert hours("8.760", "--mtbf") == F("8.76")
    with pytest.raises(InputError, match=r"--mttr: 'm' is not a unit of time"):
        hours("30m", "--mttr")


# Each list also has spellings that polyrel does not know.
TIMES = {
    F(1, 3600): "s sec seconds second(s)",
    F(1, 60): "min mins minutes Minute(s) minuten",
    1: "h hr hrs hours hour(s) Stunden heures",
    24: "d day days day(s) Tage",
    168: "wk weeks",
    336: "fortnights",
    730: "month months mo",
    2190: "quarter",
    YEAR: "y yr yrs year years year(s) Jahre",
}
LENGTHS = {1: "m metres meters", 1000: "km kilometres", MILE: "mi miles", 1852: "nmi"}
MULTIPLES = {
    1: [""],
    100: ["100 ", "100", "hundred ", "10^2 "],
    1000: ["1000 ", "1,000 ", "1 000 ", "1.000 ", "thousand ", "1e3 ", "10³ ", "1k "],
    10**6: ["million ", "1 million ", "10^6 ", "10**6 ", "1,000,000 ", "1E6 ", "1M ", "Mio. "],
}
NAMES = {
    TIME: ["MTBF", "MTTR", "Mean time to repair", "repair", "Outage duration 2021", "r"],
    LENGTH: ["Length", "distance", "Route length", "L"],
    RATE: ["failures", "Failure rate", "λ", "faults", "Cuts"],
}


def random_unit(rng, spellings):
    base, multiple = rng.choice(list(spellings)), rng.choice([1, 1, 1, *MULTIPLES])
    word = rng.choice([str, str, str.upper, str.title])(rng.choice(spellings[base].split()))
    return rng.choice(MULTIPLES[multiple]) + word, F(base * multiple)


def random_units(rng, kind):
    if kind is not RATE:
        return random_unit(rng, TIMES if kind is TIME else LENGTHS)
    parts = [random_unit(rng, each) for each in (TIMES, LENGTHS)[: rng.randint(1, 2)]]
    rng.shuffle(parts)
    text, meant = rng.choice([("", F(1))] * 4 + [("% ", F(1, 100))])
    for place, (words, part) in enumerate(parts):
        text += rng.choice(["/", " / ", " per ", " Per ", *["-", "·", " "] * place]) + words
        meant /= part
    return text.strip(), meant


def random_number(rng):
    whole, cents = rng.choice([rng.randrange(100), rng.randrange(10**7)]), rng.randrange(100)
    return rng.choice(
        [
            (f"{whole}", whole),
            (f"{whole:,}", whole),
            (f"{whole:,}".replace(",", rng.choice(" .'")), whole),
            (f"{whole}{rng.choice('.,')}{cents:02}", whole + F(cents, 100)),
            (f"{whole:,}.{cents:02}", whole + F(cents, 100)),
            (f"{cents}e-3", F(cents, 1000)),
            (f"{cents} \xd7 10⁻³", F(cents, 1000)),
        ]
    )


def random_quantity(rng, kind):
    """A heading, a cell, and what they mean."""
    (units, meant), (numeral, number) = random_units(rng, kind), random_number(rng)
    name = rng.choice(NAMES[kind])
    if rng.random() < 0.5:
        form = rng.choice(["{} ({})", "{} [{}]", "{} {}", "{}, {}", "{}_{}", "{} in {}"])
        return form.format(name, units), numeral, number * meant
    if kind is TIME and rng.random() < 0.3:
        sizes = sorted(rng.sample(list(TIMES), rng.randint(2, 3)), reverse=True)
        terms = [(rng.randrange(60), each) for each in sizes]
        written = (f"{n}{rng.choice(['', ' '])}{rng.choice(TIMES[u].split())}" for n, u in terms)
        return name, rng.choice([" ", ", ", ""]).join(written), sum(n * u for n, u in terms)
    if units[0].isdecimal():  # "5 1000 h" is nobody's spelling
        return random_quantity(rng, kind)
    return name, numeral + rng.choice(["", " "]) + units, number * meant


@pytest.mark.parametrize("kind", Kind)
def test_random_quantities_are_read_to_their_value_or_refused(kind):
    rng, outcomes = random.Random(0), Counter()
    for _ in range(2000):
        heading, cell, meant = random_quantity(rng, kind)
        try:
            found = value(cell, kind) * size(heading_units(heading, kind), kind)
        except InputError:
            outcomes["refused"] += 1
        else:
            assert found * (YEAR if kind is RATE else 1) == meant, (heading, cell)
            outcomes["read"] += 1
    assert outcomes["read"] > outcomes["refused"] > 0


@pytest.mark.parametrize(
    ("text", "meant"), [("1½", F(3, 2)), ("2 ¼ days", 54), ("½", F(1, 2)), ("10⅓h", F(31, 3))]
)
def test_a_whole_number_and_a_fraction(text, meant):
    assert hours(text, "--mttr") == meant
