"""What users can rely on, as data: names, arguments, flags and JSON fields.

After a release, ``python -m tests.released_surface > tests/stored/surface-X.Y.json`` records it.
"""

import inspect
import json
import shlex
import sys
from importlib import import_module

import click
from click.testing import CliRunner

from polyrel._cli.main import main

MODULES = ("polyrel", "polyrel.families", "polyrel.testing")
COMMANDS = (
    "poly cycle:3 --json",
    "poly cycle:3 -s 0 -t 1 --per-edge --json",
    "poly cycle:3 --form nested --json",
    "eval cycle:3 -p 0.9 --json",
    "eval cycle:3 -p 0.9 --certified --json",
    "importance cycle:3 -p 0.9 --node-p 0.9 --measure raw --json",
    "analyze cycle:3 --target 0.9 --against path:3 --roots --json",
    "verify cycle:3 --json",
    "diagram cycle:3 --json",
    "family ladder -p 0.9 --json",
    "family ladder -p 0.9 -n 3 --json",
    "family ladder -p 0.9 --target 0.9 --json",
    "batch cycle:3 -p 0.9 --jobs 1",
    "eval cycle:4 -s 0 -s 1 --fed-by any -p 0.9 --json",
    "importance cycle:3 -p 0.9 --certified --json",
    "series cycle:3 --json",
    "availability cycle:3 --mtbf 99 --mttr 1 --json",
    "availability cycle:3 --mtbf 99 --mttr 1 --certified --json",
    "supply cycle:3 -s 0 --json",
    "supply cycle:3 -s 0 -p 0.9 --json",
    "supply cycle:3 -s 0 --mtbf 99 --mttr 1 --json",
    "supply cycle:3 -s 0 --mtbf 99 --mttr 1 --certified --json",
    "supply cycle:3 -s 0 --mtbf 99 --mttr 1 --interruptions --json",
    "eval cycle:4 -s 0 -p 0.9 --max-hops 2 --at-least 3 --json",
    "eval cycle:4 -p 0.9 --without-link 0--1 --with-link 0--2 --json",
    "design path:3 -p 0.9 --all-pairs --budget 1 --curve --json",
    "design path:3 -p 0.9 -s 0 --goal supply --twins --target 0.2 --certified --json",
)


def surface():
    return {"names": names(), "flags": flags(), "fields": {line: fields(line) for line in COMMANDS}}


def names():
    """Each public name and member, with its parameters if it can be called."""
    found = {}
    for module in map(import_module, MODULES):
        for name in module.__all__:
            thing = getattr(module, name)
            found[f"{module.__name__}.{name}"] = _parameters(thing, inspect.isfunction(thing))
            for member in _members(thing) if inspect.isclass(thing) else ():
                value = getattr(thing, member, None)
                key = f"{module.__name__}.{name}.{member}"
                found[key] = _parameters(value, inspect.isfunction(value))
    return found


def flags():
    """For each command, each flag with its choices."""
    return {
        name: {
            flag: sorted(getattr(option.type, "choices", ()))
            for option in command.params
            if isinstance(option, click.Option)
            for flag in (*option.opts, *option.secondary_opts)
        }
        for name, command in main.commands.items()
    }


def fields(line):
    """The paths of the keys in what a command prints."""
    result = CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)
    return sorted(set(_paths(json.loads(result.stdout))))


def _members(cls):
    own = {
        name for base in cls.__mro__ if base.__module__.startswith("polyrel") for name in vars(base)
    }
    own |= set(getattr(cls, "__dataclass_fields__", ()))
    made_by_users = cls.__name__ in (
        "Case",
        "Enclosure",
        "Family",
        "ReliabilityPolynomial",
        "Supports",
    )
    special = {"__call__", "__contains__", "__len__", *["__init__"] * made_by_users}
    return sorted(name for name in own if not name.startswith("_") or name in special)


def _parameters(thing, is_function):
    if not is_function:
        return []
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(thing).parameters.values()
    ]


def _paths(document, prefix=""):
    if isinstance(document, dict):
        for key, value in document.items():
            yield prefix + key
            yield from _paths(value, f"{prefix}{key}.")
    elif isinstance(document, list):
        for item in document:
            yield from _paths(item, prefix)


if __name__ == "__main__":
    sections = (
        f"{json.dumps(title)}: {{\n"
        + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in rows.items())
        + "\n}"
        for title, rows in surface().items()
    )
    sys.stdout.write("{" + ",\n".join(sections) + "}\n")
