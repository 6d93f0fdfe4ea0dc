"""For each component, the event that some minimal cut that holds it is wholly down."""

from collections.abc import Iterator
from functools import partial

from polyrel._diagram.conversion import from_dd
from polyrel._diagram.obdd import Obdd
from polyrel._diagram.workspace import Function, deeply, new_workspace
from polyrel._runtime.budget import Budget

_BYTES_PER_ROW = 600


def cut_events(cuts: Obdd, budget: Budget) -> Iterator[tuple[int, Obdd]]:
    """Each component with the diagram of its event, given the diagram of the minimal cuts.

    For a node of `cuts`, "one of its sets is down" follows from the same for its children. Below a
    component's level that is the same for all components; at it, only the sets that hold it count.
    """
    with new_workspace(budget) as workspace:
        manager = workspace.manager
        manager.declare(*map(str, cuts.order))
        works = [manager.var(str(component)) for component in cuts.order]

        def any_down(depth: int, below: list[Function]) -> list[Function]:
            level = cuts.levels[depth]
            workspace.watch("Uniting cuts", extra_bytes=len(level) * _BYTES_PER_ROW)
            return [
                manager.ite(works[depth], below[lacks], below[lacks] | below[has])
                for lacks, has in level.tolist()
            ]

        def event(depth: int, shared: list[Function]) -> Obdd:
            events = [~works[depth] & shared[has] for _, has in cuts.levels[depth].tolist()]
            for above in reversed(range(depth)):
                events = any_down(above, events)
            return from_dd(events[cuts.root], cuts.order, workspace)

        shared, held = [manager.false, manager.true], budget.held
        for depth in reversed(range(len(works))):
            yield cuts.order[depth], deeply(len(works), partial(event, depth, shared))
            budget.held = held
            shared = deeply(len(works), partial(any_down, depth, shared))
