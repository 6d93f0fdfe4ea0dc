"""What the headings of a table mean."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from operator import itemgetter

from polyrel._io.read_options import Options, is_position
from polyrel._io.roles import ID, LINKS, Role

Ends = tuple[int, int]  # the indices of two columns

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
# Those of grids, pipes and roads.
_GRID_MARKS = (
    ("0", "1"),
    ("f", "t"),
    ("i", "j"),
    ("init", "term"),
    ("upstream", "downstream"),
    ("hv", "lv"),
    ("primary", "secondary"),
)
_GRID_NOUNS = ("busid", "busno", "busnumber", "busname", "junction", "station", "substation")
_END_HEADINGS = (
    *_WORD_PAIRS,
    *(
        pair
        for first, second in (*_WORD_PAIRS, *_MARKS)
        for noun in (*_NOUNS, "nodeid")
        for pair in ((noun + first, noun + second), (first + noun, second + noun))
    ),
    *(
        pair
        for first, second in (*_WORD_PAIRS, *_MARKS, *_GRID_MARKS)
        for noun in (*_NOUNS, *_GRID_NOUNS)
        for pair in ((noun + first, noun + second), (first + noun, second + noun))
    ),
)
_BY_FIRST = {u: set(pairs) for u, pairs in groupby(sorted(_END_HEADINGS), key=itemgetter(0))}
_OF_FAILING = re.compile(
    r"fail|fault|outage|un_?avail|un_?reli|break|damage|ausfall|nichtverf|panne|défaill|indispon|"
    r"falla|(?<![a-z])p?(?:q|down(?:time)?|loss|cut|risk|pf|pof)(?![a-z])|^(?-i:E?FOR)$",
    re.IGNORECASE,
)
_NEGATED = re.compile(
    r"(?<![a-z])(?:no|non|not|without)[\s_-]*(?:fa|out)|free|^1 ?-", re.IGNORECASE
)
_OF_WORKING = re.compile("avail|reliab|uptime|surviv|success|verfügbar|disponib", re.IGNORECASE)
_POSITION = re.compile(r" \[column \d+\]$")
_UNIT = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|\uff08.*\uff09|(in )?(%|percent|pct)", re.IGNORECASE)


def plain(heading: str) -> str:
    return re.sub(r"""[\s_"'.:*#-]""", "", as_written(heading)).casefold()


def bare(heading: str) -> str:
    """Plain, and without what is in brackets."""
    return plain(re.sub(r"[(\[].*|\?", "", heading))


def told_apart(cells: Sequence[str]) -> list[str]:
    """Headings that are repeated get their positions, and can then be named only by those."""
    counts = Counter(filter(None, cells))
    return [f"{c} [column {n}]" if counts[c] > 1 else c for n, c in enumerate(cells, start=1)]


def as_written(heading: str) -> str:
    """Without what `told_apart` adds."""
    return _POSITION.sub("", heading) if heading.endswith("]") else heading


def end_columns(cells: Sequence[str], options: Options) -> Ends | None:
    """Where a header has the two ends of an edge; None if this is no header.

    Positions alone fit any row, so with them a header is known by its usual headings.
    """
    if names_a_heading(cells, options):
        return named_ends(cells, options)
    if all(is_position(name) for name in (options.source_column, options.target_column) if name):
        return next(end_pairs(cells), None)
    return None


def end_pairs(cells: Sequence[str]) -> Iterator[Ends]:
    """The columns with usual headings for the ends, the most usual first."""
    places = _places(cells)
    found = [pair for heading in places for pair in _BY_FIRST.get(heading, ()) if pair[1] in places]
    return ((places[u], places[v]) for u, v in sorted(found, key=_END_HEADINGS.index))


def named_ends(cells: Sequence[str], options: Options) -> Ends | None:
    """Those that the user has given, each by its heading or else by its position."""
    places = _places(cells)
    names = (options.source_column or "", options.target_column or "")
    u, v = (places.get(plain(name), position(name, cells)) if name else None for name in names)
    return None if u is None or v is None else (u, v)


def names_a_heading(cells: Sequence[str], options: Options) -> bool:
    """Whether the user's ends fit this row, and could not both be positions in it."""
    names = (options.source_column or "", options.target_column or "")
    by_position = all(position(name, cells) is not None for name in names)
    return not by_position and named_ends(cells, options) is not None


def _places(cells: Sequence[str]) -> dict[str, int]:
    return {plain(cell): place for place, cell in reversed(list(enumerate(cells)))}


def fits(role: Role, heading: str) -> bool:
    """Whether this is one of a role's usual headings."""
    names = [re.sub(r"[()\[\]]", "", plain(heading)), "" if role.with_brackets else bare(heading)]
    return any(name and role.usual and re.fullmatch(role.usual, name) for name in names)


@lru_cache(maxsize=1000)
def is_id(heading: str) -> bool:
    return bool(plain(heading) and re.fullmatch(ID, plain(heading)))


def words_of(heading: str) -> list[str]:
    """In lower case, from ``FuseEnd`` as from ``fuse_end``."""
    return re.findall(r"[^\W\d_]+", re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", heading).lower())


def means_probability(heading: str) -> bool:
    """With no unit but that of a probability: ``p (down)`` is something else."""
    return fits(LINKS.roles["p"], heading)


def means_failure(heading: str) -> bool:
    return bool(_OF_FAILING.search(heading)) and not _NEGATED.search(heading)


def means_working(heading: str) -> bool:
    return bool(_OF_WORKING.search(heading)) and not _OF_FAILING.search(heading)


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
