"""A layer is one thing that states failure data: an option, or a column of some table."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from polyrel._errors import quoted
from polyrel._io.records import Attributes, Record
from polyrel._io.tables.measures import Column, Constant
from polyrel._io.tables.table import Table


class Typed(NamedTuple):
    """The command line's options about failure data, beyond those of `read_network`, as typed."""

    p: str | None = None
    default_p: str | None = None
    mtbf: str | None = None
    mttr: str | None = None
    switching_time: str | None = None
    node_p: tuple[str, ...] = ()
    node_mtbf: tuple[str, ...] = ()
    node_mttr: tuple[str, ...] = ()
    group_p: tuple[str, ...] = ()
    group_mtbf: tuple[str, ...] = ()
    group_mttr: tuple[str, ...] = ()


@dataclass(eq=False)
class Layer:
    key: str  # the attribute that it gives: p, mtbf, mttr or switching_time
    name: str
    read: Callable[[Record], Any]  # None where it says nothing of a component
    option: str = ""  # what the user asked for, and must be told of if it plays no part
    measure: Column | Constant | None = None
    units: Callable[[], str] = str  # in words, once the layer has been read
    subject: str = ""  # the heading of its column, if it is one
    overrule: Callable[[], object] = str  # notes in its table's account that it gave nothing
    is_rate: bool = False
    served: int = 0

    def __str__(self) -> str:
        return f"{self.name} ({units})" if (units := self.units()) else self.name


class Cells(NamedTuple):
    """A table, and where a component has that table's cells."""

    table: Table
    is_side: bool  # whether they were added to the component, from a table beside its file

    @classmethod
    def both(cls, own: Table, side: Table | None) -> list["Cells"]:
        """The side table, if there is one, comes first."""
        return [*([cls(side, True)] if side else []), cls(own, False)]

    def of(self, record: Record, heading: str) -> Attributes:
        """No cells of the network's own, if a side table has replaced the one under `heading`."""
        if self.is_side:
            return record.added
        return {} if heading in record.added else record.attributes

    def layer(self, role: str, key: str, read: Callable[[Record], Any], **more: Any) -> Layer:
        table = self.table
        heading = quoted(table.columns[role])
        overrule = partial(table.overrule, str(table.columns[role]))
        name = heading + f" of {table.name}" * self.is_side
        option = table.named.get(role) or f"the column {name}" * self.is_side
        return Layer(
            key,
            more.pop("name", "{}").format(name),
            read,
            option,
            subject=heading,
            overrule=overrule,
            **more,
        )


def typed_values(
    words: Iterable[str], every: Iterable[Hashable], find: Callable[[str], Hashable]
) -> dict[Hashable, str]:
    """``NAME=VALUE`` wins over a bare value, which is for `every` name."""
    found: dict[Hashable, str] = {}
    for word in sorted(words, key=lambda word: "=" in word):
        name, named, value = word.rpartition("=")
        found |= dict.fromkeys([find(name)] if named else every, value)
    return found
