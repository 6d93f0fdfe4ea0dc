"""Giving frontier nodes their places in a state."""

from collections.abc import Sequence


def assign_slots(touched: Sequence[Sequence[int]]) -> dict[int, int]:
    """A slot from 1 up for each node, its own from the first level that touches it to the last."""
    last_level = {node: level for level, nodes in enumerate(touched) for node in nodes}
    slots: dict[int, int] = {}
    vacant: list[int] = []
    opened = 0
    for level, nodes in enumerate(touched):
        for node in nodes:
            if node not in slots:
                opened += not vacant
                slots[node] = vacant.pop() if vacant else opened
        vacant += [slots[node] for node in nodes if last_level[node] == level]
    return slots
