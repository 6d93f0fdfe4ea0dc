"""What the headings of a table mean."""

import re
from collections.abc import Iterable, Sequence

from polyrel._io.read_options import Options

_WORD_PAIRS = (
    ("source", "target"),
    ("from", "to"),
    ("u", "v"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("source", "destination"),
    ("source", "dest"),
    ("source", "sink"),
    ("origin", "destination"),
    ("start", "end"),
    ("tail", "head"),
)
_MARKS = (("1", "2"), ("a", "b"), ("a", "z"))
_NOUNS = ("node", "vertex", "site", "end", "endpoint", "city", "router", "bus", "id", "name")
_END_HEADINGS = (
    *_WORD_PAIRS,
    *(
        pair
        for first, second in (*_WORD_PAIRS, *_MARKS)
        for noun in (*_NOUNS, "nodeid")
        for pair in ((noun + first, noun + second), (first + noun, second + noun))
    ),
)
_PROBABILITY_HEADING = re.compile(
    "(link|edge|node)?(p|prob|probability|reliability|availability)(in)?(%|percent|pct|01|fraction)?"
)
_UNIT = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|(in )?(%|percent|pct)", re.IGNORECASE)


def plain(heading: str) -> str:
    return re.sub(r"""[\s_"'.:*#-]""", "", heading).casefold()


def end_columns(cells: Sequence[str], options: Options) -> tuple[int, int] | None:
    """Where a header has the two ends of an edge; None if this is no header."""
    places = {plain(cell): place for place, cell in reversed(list(enumerate(cells)))}
    pairs = _END_HEADINGS
    if options.source_column and options.target_column:
        pairs = ((plain(options.source_column), plain(options.target_column)),)
    return next(((places[u], places[v]) for u, v in pairs if u in places and v in places), None)


def means_probability(heading: str) -> bool:
    """With no unit but that of a probability: ``p (down)`` is something else."""
    return bool(_PROBABILITY_HEADING.fullmatch(re.sub(r"[()\[\]]", "", plain(heading))))


def means_percent(heading: str) -> bool:
    return bool(re.search("%|percent|pct", heading, re.IGNORECASE))


def matching(name: str, headings: Iterable[str]) -> list[str]:
    """The headings that a user may mean by `name`: itself, or else those with units too."""
    known = list(headings)
    return (
        [heading for heading in known if heading == name]
        or [heading for heading in known if plain(heading) == plain(name)]
        or [heading for heading in known if plain(_UNIT.sub("", heading)) == plain(name)]
    )


def position(name: str, header: Sequence[str]) -> int | None:
    """The index of a column that is named by its position, which counts from 1."""
    return int(name) - 1 if is_position(name) and int(name) <= len(header) else None


def is_position(name: str | None) -> bool:
    return bool(re.fullmatch("[1-9][0-9]{0,3}", name or ""))
