"""What a command line says about its network, before anything is read."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from polyrel._cli.flags.criterion_flags import KEYWORDS, Criterion, stated
from polyrel._errors import InputError

if TYPE_CHECKING:
    from polyrel._io.read_options import Options


class ProbabilityOptions(NamedTuple):
    """As typed."""

    p: str | None = None
    default_p: str | None = None
    node_p: tuple[str, ...] = ()
    group_p: tuple[str, ...] = ()
    settings: tuple[str, ...] = ()
    per_edge: bool = False


class TimeOptions(NamedTuple):
    """Mean times between failures and to repair, as typed."""

    mtbf: str | None = None
    mttr: str | None = None
    node_mtbf: tuple[str, ...] = ()
    node_mttr: tuple[str, ...] = ()
    group_mtbf: tuple[str, ...] = ()
    group_mttr: tuple[str, ...] = ()


class DeviceOptions(NamedTuple):
    """As typed."""

    device_table: str | None = None
    use_switches: bool = False
    switching_time: str | None = None


class Request(NamedTuple):
    """The options that the commands about one network share, each under its name in click."""

    network: str
    reading: "Options"
    probabilities: ProbabilityOptions
    times: TimeOptions
    devices: DeviceOptions
    criterion: Criterion
    terminals: tuple[str, ...] = ()
    terminals_file: str | None = None
    sources: tuple[str, ...] = ()
    group_column: str | None = None
    group_table: str | None = None
    new_groups: Sequence[str] = ()  # that only links outside the network may be in
    without_links: tuple[str, ...] = ()
    with_links: tuple[str, ...] = ()
    order: str = "auto"
    memory_limit: str | None = None

    @classmethod
    def taken_from(cls, values: dict[str, Any]) -> "Request":
        """Take the shared options out of `values`, and leave the command's own."""
        from polyrel._io.read_options import Options

        def take(*names: str) -> dict[str, Any]:
            return {name: values.pop(name) for name in names if name in values}

        return cls(
            reading=Options(**take(*Options.__dataclass_fields__)),
            probabilities=ProbabilityOptions(**take(*ProbabilityOptions._fields)),
            times=TimeOptions(**take(*TimeOptions._fields)),
            devices=DeviceOptions(**take(*DeviceOptions._fields)),
            criterion=stated(take(*KEYWORDS)),
            **take(*cls._fields),
        )

    def about_supply(self) -> "Request":
        """The same for every node, each of which may be fed by any source."""
        if others := sorted(self.criterion.keys() - {"fed_by"}):
            raise InputError(f"supply takes no {KEYWORDS[others[0]].flag}")
        return self._replace(criterion={"fed_by": "any"})
