"""From the words of ``polyrel family`` to a family and its probabilities."""

import os
from collections.abc import Callable
from typing import Any

from polyrel import families
from polyrel._errors import InputError
from polyrel._families.family_file import read_family

_WITH_SIZE: dict[str, Callable[[int], object]] = {
    "grid": families.grid,
    "triangular": families.triangular,
    "cylinder": families.cylinder,
    "torus": families.torus,
    "sierpinski": families.sierpinski,
    "hanoi": families.hanoi,
    "diamond": families.diamond,
}
_PLAIN: dict[str, Callable[[], object]] = {
    "path": families.path,
    "cycle": families.cycle,
    "ladder": families.ladder,
    "triangular": families.triangular,
    "fan": families.fan,
    "wheel": families.wheel,
    "prism": families.prism,
    "antiprism": families.antiprism,
    "mobius": families.mobius_ladder,
    "complete": families.complete,
    "sierpinski": families.sierpinski,
    "hanoi": families.hanoi,
    "pseudofractal": families.pseudofractal,
    "apollonian": families.apollonian,
    "diamond": families.diamond,
}


def derive(
    make: Callable[..., Any],
    name: str,
    terminals: str,
    p: tuple[str, ...],
    node_p: tuple[str, ...],
    survivors: bool,
) -> Any:
    """Call `closed_form` or `transfer_matrix` with the command's words."""
    family = read_family(name) if os.path.isfile(name) else _named_family(name)
    default, nodes = (links := by_class(p)).pop(None, None), by_class(node_p) or None
    return make(
        family, terminals, links or None, default_p=default, node_p=nodes, survivors=survivors
    )


def by_class(words: tuple[str, ...]) -> dict[str | None, str]:
    """From each ``CLASS=VALUE``. A bare value stands under None."""
    return {kind or None: value for kind, _, value in (word.rpartition("=") for word in words)}


def _named_family(name: str) -> object:
    word, sized, size = name.lower().partition(":")
    if word in _WITH_SIZE and size.isdecimal() and len(size) < 10:
        return _WITH_SIZE[word](int(size))
    if sized or word not in _PLAIN:
        known = ", ".join([*_PLAIN, *(f"{each}:K" for each in _WITH_SIZE)])
        raise InputError(f"{name}: no such file, and no family ({known})")
    return _PLAIN[word]()
