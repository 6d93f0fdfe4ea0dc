"""Declaring an option, and the section of the help in which it stands."""

from collections.abc import Callable
from typing import Any

import click

Decorator = Callable[[Any], Any]


class Flag(click.Option):
    section = "Options"


def flag(spec: str, help: str, **more: Any) -> Decorator:
    """An option as it is typed, such as ``-t --terminal terminals NODE...``.

    That is its names, perhaps its name in Python, and what it takes, with dots if it repeats.
    """
    *names, last = spec.split()
    if last.lower() == last:
        more.setdefault("is_flag", "type" not in more or None)
        return click.option(*names, last, cls=Flag, help=help, **more)
    metavar, repeats = last.removesuffix("..."), last.endswith("...")
    return click.option(*names, cls=Flag, metavar=metavar, multiple=repeats, help=help, **more)


def section(title: str, *flags: Decorator) -> Decorator:
    """Several options as one decorator. Those that have no section yet get this one."""

    def decorate(function: Any) -> Any:
        before = len(getattr(function, "__click_params__", ()))
        for each in reversed(flags):
            function = each(function)
        for option in function.__click_params__[before:]:
            if isinstance(option, Flag) and option.section == Flag.section:
                option.section = title
        return function

    return decorate
