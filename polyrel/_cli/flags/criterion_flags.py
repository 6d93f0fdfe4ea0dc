"""The keywords that say when a network works. Each row of the table is an option of every command.

What was given travels as one mapping, to the library's functions, the heading and the JSON.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import click

from polyrel._cli.flags.flag import flag
from polyrel._criteria import catalogue

Criterion: TypeAlias = Mapping[str, Any]  # only the keywords that do not have their defaults


class Keyword(NamedTuple):
    flag: str
    type: click.ParamType[Any] | None  # None for a flag that takes no value
    help: str
    metavar: str | None = None
    default: object = None
    heading: str = ""  # with {} for the value


KEYWORDS = {
    "fed_by": Keyword(
        "--fed-by",
        click.Choice(["one", "any"]),
        "Whether one source must reach all terminals, or any source may reach each. [default: one]",
        default="one",
    ),
    **{
        name: Keyword(
            f"--{name.replace('_', '-')}",
            click.IntRange(min=1) if row.metavar else None,
            row.help,
            row.metavar,
            None if row.metavar else False,
            row.heading,
        )
        for name, row in catalogue.KEYWORDS.items()
    },
}


OPTIONS = [
    flag(f"{row.flag} {name} {row.metavar or ''}", row.help, type=row.type, default=row.default)
    if row.type
    else flag(f"{row.flag} {name}", row.help)
    for name, row in KEYWORDS.items()
]


def stated(values: Mapping[str, Any]) -> Criterion:
    return {name: value for name, value in values.items() if value != KEYWORDS[name].default}


def in_heading(criterion: Criterion) -> str:
    phrases = (KEYWORDS[name].heading.format(value) for name, value in criterion.items())
    return "".join(f". {phrase}" for phrase in phrases if phrase)
