"""What a command line says about its network, before anything is read."""

from typing import TYPE_CHECKING, Any, NamedTuple

from polyrel._cli.flags.criterion_flags import KEYWORDS, Criterion, stated
from polyrel._errors import InputError, quoted

if TYPE_CHECKING:
    from polyrel._io.failure_data.layers import Typed
    from polyrel._io.read_options import Options


class Request(NamedTuple):
    """The options that the commands about one network share, each under its name in click."""

    network: str
    reading: "Options"
    typed: "Typed"
    criterion: Criterion
    settings: tuple[str, ...] = ()
    per_edge: bool = False
    failing: tuple[str, ...] = ()
    terminals: tuple[str, ...] = ()
    terminals_file: str | None = None
    sources: tuple[str, ...] = ()
    group_table: str | None = None
    device_table: str | None = None
    use_switches: bool = False
    candidate_table: str | None = None
    without_links: tuple[str, ...] = ()
    with_links: tuple[str, ...] = ()
    order: str = "auto"
    memory_limit: str | None = None

    @classmethod
    def taken_from(cls, values: dict[str, Any]) -> "Request":
        """Take the shared options out of `values`, and leave the command's own."""
        from polyrel._io.failure_data.layers import Typed
        from polyrel._io.read_options import Options

        def take(*names: str) -> dict[str, Any]:
            return {name: values.pop(name) for name in names if name in values}

        values["columns"] = named_columns(values.get("columns", ()))
        named = {"links.group": "group_column", "candidates.cost": "cost_column"}
        reading = Options(**take(*Options.__dataclass_fields__))
        return cls(
            reading=reading.naming({key: values.pop(name, None) for key, name in named.items()}),
            typed=Typed(**take(*Typed._fields)),
            criterion=stated(take(*KEYWORDS)),
            **take(*cls._fields),
        )

    @property
    def has_devices(self) -> bool:
        return self.device_table is not None or self.use_switches

    def about_supply(self) -> "Request":
        """The same for every node, each of which may be fed by any source."""
        if others := sorted(self.criterion.keys() - {"fed_by"}):
            raise InputError(f"supply takes no {KEYWORDS[others[0]].flag}")
        return self._replace(criterion={"fed_by": "any"})


def named_columns(words: tuple[str, ...]) -> dict[str, Any] | None:
    """The keyword `columns`, from each ``--column TABLE.ROLE=HEADING``."""
    found: dict[str, Any] = {}
    for word in words:
        key, _, heading = word.partition("=")
        if not heading:
            raise InputError(f"--column takes TABLE.ROLE=HEADING, not {quoted(word)}")
        if key.endswith(".unused"):
            found.setdefault(key, []).append(heading)
        elif found.setdefault(key, heading) != heading:
            raise InputError(
                f"--column {key} is given both {quoted(found[key])} and {quoted(heading)}"
            )
    return found or None
