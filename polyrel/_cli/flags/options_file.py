"""``--options FILE``: flags in TOML, under their own names."""

import difflib
import os
import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

import click

from polyrel._cli.terminal import warn
from polyrel._errors import InputError, quoted
from polyrel._io.text import naming_errors, read_text

# A typed flag sets aside what the file says of the same matter in other words.
_RIVALS = (
    "p mtbf failure_rate per_edge",
    "p default_p",
    "p_column q_column class_column p_file mtbf_column rate_column",
    "mttr repair_time",
    "node_p node_mtbf",
    "node_p node_mttr",
    "group_p group_mtbf",
    "group_p group_mttr",
    "directed undirected",
    "as_csv as_json latex",
    "terminals terminals_file",
)
_MERGED = ("columns", "settings")  # each value of these is about a matter of its own
_FILES = ("networks", "against", "family")  # these take a file, or else a name


def words_from(path: str, ctx: click.Context, typed: Mapping[str, Any]) -> list[str]:
    """The file's flags as they would be typed, less those that the `typed` ones overrule."""
    given = {name for name, value in typed.items() if isinstance(value, str | list | bool)}
    rivals = (set(names.split()) for names in _RIVALS)
    overruled = given.union(*(names for names in rivals if names & given)) - {*_MERGED}
    with naming_errors(path):
        try:
            document = tomllib.loads(read_text(path), parse_float=str)  # so that 0.9 stays exact
        except (ValueError, RecursionError) as error:
            raise InputError(f"bad TOML: {error}") from None
        words: list[str] = []
        for key, value in document.items():
            if (option := _option(ctx, key, path)) and option.name not in overruled:
                taken = (
                    {_matter(word) for word in typed.get(str(option.name)) or ()}
                    if option.name in given
                    else set()
                )
                try:
                    words += _words(ctx, option, key, value, os.path.dirname(path), taken)
                except click.BadParameter as error:
                    raise InputError(f"{key}: {error.message}") from None
        return words


def _flags(command: click.Command) -> dict[str, click.Option]:
    options = (
        each for each in command.params if isinstance(each, click.Option) and each.expose_value
    )
    return {
        name.lstrip("-"): each for each in options for name in (*each.opts, *each.secondary_opts)
    }


def _option(ctx: click.Context, key: str, path: str) -> click.Option | None:
    """One file may serve several commands, so a flag of another is no error."""
    own, name = _flags(ctx.command), key.lstrip("-").replace("_", "-")
    if name in own:
        return own[name]
    commands = getattr(ctx.find_root().command, "commands", {})
    if not any(name in _flags(each) for each in commands.values()):
        hint = "".join(
            f"; did you mean {each!r}?" for each in difflib.get_close_matches(name, own, 1)
        )
        raise InputError(f"no command has the option {quoted(key)}{hint}")
    if ctx.command.name != "inspect":  # which shows what was read, whatever the question
        warn(f"{path}: {key} plays no part, since it is no option of {ctx.command.name}")
    return None


def _words(
    ctx: click.Context, option: click.Option, key: str, value: Any, folder: str, taken: set[str]
) -> Iterator[str]:
    if option.is_flag:
        if not isinstance(value, bool):
            raise InputError(f"{key} is true or false, not {quoted(value)}")
        is_opposite = "--" + key.lstrip("-").replace("_", "-") in option.secondary_opts
        yield from option.opts[:1] if value != is_opposite else option.secondary_opts
        return
    values = list(_flat(value, "")) if option.multiple else [value]
    for each in values:
        if isinstance(each, bool) or not isinstance(each, str | int):
            raise InputError(f"{key} takes one value, not {quoted(each)}")
        word, beside = str(each), os.path.join(folder, str(each))
        is_sheet = option.name == "link_table" and not os.path.splitext(word)[1]
        if (
            os.path.exists(beside)
            if is_sheet or option.name in _FILES
            else option.metavar == "FILE"
        ):
            word = word if word == "-" else beside
        option.type.convert(word, option, ctx)
        if _matter(word) not in taken or _matter(word).endswith(".unused"):
            yield from (option.opts[-1], word)


def _flat(value: Any, name: str) -> Iterator[Any]:
    """A list, or a table such as ``{nodes.node = "bus"}`` for ``nodes.node=bus``."""
    if isinstance(value, dict):
        for key, each in value.items():
            yield from _flat(each, f"{name}.{key}" if name else key)
    elif isinstance(value, list):
        yield from (word for each in value for word in _flat(each, name))
    else:
        yield f"{name}={value}" if name else value


def _matter(word: str) -> str:
    return word.partition("=")[0]
