"""Giving each edge its attribute ``p`` from the columns that the user has named."""

import re
from typing import NamedTuple

from polyrel._errors import InputError, quoted
from polyrel._io.columns import attribute_name, plain
from polyrel._io.records import EdgeRecord, line_error
from polyrel._problem.values import is_name, probability


class ProbabilityColumns(NamedTuple):
    """The heading of a column of probabilities, or of one of classes."""

    p: str | None = None
    classes: str | None = None

    def apply(self, records: list[EdgeRecord]) -> None:
        heading = self.p or self.classes
        if heading is None:
            return
        if self.p and self.classes:
            raise InputError("name a column of probabilities or one of classes, not both")
        key = _find_column(heading, records)
        names: dict[str, str] = {}
        for record in records:
            value = record.attributes.get(key)
            record.attributes.pop("p", None)
            if value is None:
                continue
            try:
                if self.classes:
                    value = _class_name(str(value), names)
                probability(value)
            except InputError as error:
                raise line_error(record.line, f"column {quoted(heading)}: {error}") from None
            record.attributes["p"] = value


def _find_column(heading: str, records: list[EdgeRecord]) -> str:
    keys = list(dict.fromkeys(key for record in records for key in record.attributes))
    if heading in keys:
        return heading
    matches = [key for key in keys if plain(key) == plain(attribute_name(heading))]
    if len(matches) != 1:
        known = ", ".join(map(quoted, keys[:20])) or "none"
        raise InputError(f"no column {quoted(heading)} has values; those that do: {known}")
    return matches[0]


def _class_name(text: str, names: dict[str, str]) -> str:
    """A name that can stand in a formula: ``10 G`` becomes ``p_10_G``."""
    name = text if is_name(text) else "p_" + re.sub(r"\W", "_", text, flags=re.ASCII)
    if names.setdefault(name, text) != text:
        raise InputError(f"the classes {quoted(names[name])} and {quoted(text)} are too alike")
    return name
