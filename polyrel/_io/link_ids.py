"""Finding links by their ids and names."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from functools import cached_property

from polyrel._errors import InputError, quoted
from polyrel._io.records import EdgeRecord
from polyrel._io.tables.headings import is_id, plain

_Index = dict[str, list[int]]


class LinkIds:
    """It gives links by their places in a list. The circuits of one row share an id."""

    def __init__(self, links: Sequence[EdgeRecord]) -> None:
        self._links = links

    def named(self, word: str, heading: str = "", kinds: Collection[str] = ()) -> list[int]:
        """An id wins over another link's name, unless the heading says that it is a name.

        Links of one of these `kinds`, or of the kind in the heading, win over others.
        """
        indexes = ["_by_id", "_by_number", "_by_name"]
        found = None
        for name in indexes[::-1] if plain(heading).endswith(("name", "label")) else indexes:
            index: _Index = getattr(self, name)
            # pandas writes 7 as 7.0 in a column that has gaps.
            if found := index.get(word) or index.get(word.removesuffix(".0")):
                break
        found = found or self._by_spelling.get(_spelling(word), [])
        if len(found) < 2:
            return found
        wanted = {plain(heading), *kinds}
        return [n for n in found if self._links[n].attributes.get("kind") in wanted] or found

    def require_one(self, word: str, found: list[int]) -> list[int]:
        """Refuse a word that names no link, or several that do not share an id."""
        if not found:
            raise InputError(f"no link has the id or name {quoted(word)}; {self.hint()}")
        if len(ids := {str(self._links[n].attributes.get("id")) for n in found}) > 1:
            choice = " or ".join(map(quoted, sorted(ids)[:3]))
            raise InputError(f"{quoted(word)} could be {choice}; write the one that is meant")
        return found

    def hint(self) -> str:
        """For a user whose word names no link."""
        if known := next(iter(self._by_id or self._by_name), None):
            return f"one is {quoted(known)}"
        headings = [*dict.fromkeys(key for link in self._links[:100] for key in link.attributes)]
        listed = ", ".join(map(quoted, headings[:20]))
        remedy = f", or if one of {listed} has ids, --column links.id=HEADING"
        return "give their ends, as from and to" + remedy * bool(headings)

    @cached_property
    def _by_id(self) -> _Index:
        return self._index(lambda key: key == "id", lambda word, _: word)

    @cached_property
    def _by_number(self) -> _Index:
        """The 3 of "line 3"."""
        return self._index(lambda key: key == "id", lambda id, kind: id.removeprefix(f"{kind} "))

    @cached_property
    def _by_name(self) -> _Index:
        return self._index(lambda key: key != "id" and is_id(key), lambda word, _: word)

    @cached_property
    def _by_spelling(self) -> _Index:
        return self._index(is_id, lambda word, _: _spelling(word))

    def _index(self, names: Callable[[str], bool], spell: Callable[[str, object], str]) -> _Index:
        found: _Index = defaultdict(list)
        for place, link in enumerate(self._links):
            own = link.attributes
            for word in {spell(str(own[key]), own.get("kind")) for key in own if names(str(key))}:
                found[word].append(place)
        return found


def _spelling(name: str) -> str:
    """``Line_3`` is ``line 3``."""
    return re.sub(r"(?<=[^\W\d_])[\s_]+", "", name).casefold()
