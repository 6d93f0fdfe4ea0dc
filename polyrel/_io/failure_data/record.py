"""The one record of failure data: which layers each kind of component has, and in what order.

1. What is said of one component: a candidate's row, ``--with-link A--B=P``, ``--node-p NODE=P``.
2. An option for all, such as ``-p``, ``--mtbf`` or ``--failure-rate``.
3. A column that an option names, in a side table and then in the network's file.
4. A column with a usual heading, likewise.
5. A default: ``--default-p`` and ``--switching-time``.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import partial
from numbers import Real
from typing import Any

from polyrel._errors import InputError, quoted
from polyrel._io.failure_data import gaps, times
from polyrel._io.failure_data.columns import column_layers, find_usual_columns
from polyrel._io.failure_data.layers import Cells, Layer, Typed, typed_values
from polyrel._io.failure_data.lengths import Lengths
from polyrel._io.failure_data.probabilities import first_bad_value, hints
from polyrel._io.failure_data.resolver import Resolver, Stacks
from polyrel._io.node_finder import NodeFinder
from polyrel._io.read_options import Options
from polyrel._io.records import EdgeRecord, NodeRecord, Place, Record, line_error
from polyrel._io.tables.table import Table
from polyrel._io.word_lists import LISTED
from polyrel._problem.problem import Graph
from polyrel._problem.values import probability

_KEYS = ("p", "mtbf", "mttr")


class FailureRecord:
    """It sets the attributes ``p``, ``mtbf``, ``mttr`` and ``switching_time`` of components.

    If it is `traced`, each also keeps the layers that gave them.
    """

    def __init__(self, graph: Graph, options: Options, typed: Typed, traced: bool = False) -> None:
        self._graph, self._options, self._typed = graph, options, typed
        self._resolver = Resolver(traced)
        self._lines: dict[Hashable, Place] = {}  # of the links that got no probability
        self._by_length = False
        self.faults: list[str] = []  # for which no question can be answered
        for kind, prefix in (("link", ""), ("node", "node_"), ("group", "group_")):
            p, mtbf, mttr = (getattr(typed, prefix + key) for key in _KEYS)
            if p and (mtbf or (mttr and prefix)):
                raise InputError(f"give the {kind}s probabilities or mean times, not both")
        if options.percent and not options.p_file:
            self._resolver.unheeded("--percent", "no column of probabilities does")

    def give_links(
        self, links: Sequence[Record], own: Table, side: Table | None = None, p_origin: str = ""
    ) -> None:
        """`p_origin` says where the attribute ``p`` came from, if not from a heading."""
        options, typed, tables = self._options, self._typed, Cells.both(own, side)
        lengths = Lengths(self._graph, tables, options.length_column)
        for_all = self._for_all_links(lengths)
        if options.p_file:
            for_all.append(Layer("p", str(options.p_file), lambda e: e.added.get(LISTED), LISTED))
        else:
            find_usual_columns(own)
        if side:
            given = {layer.key for layer in for_all} | {*filter(own.columns.get, ("rate", *_KEYS))}
            find_usual_columns(side, None if typed.p or typed.mtbf else given)
        layers = _stacked(for_all, tables, lengths) + self._default_p() + self._default_switching()
        lengths.find(are_new=False)
        stacks, self._by_length, self._measured = Stacks.of(layers), bool(lengths), (links, lengths)
        served = self._give("link", links, stacks, lengths, own)
        if served.times and times.are_in_hours(served.times):
            self._graph.graph["time_unit"] = "hours"
        if served.failing:
            self._lines = {frozenset(e[:2]): e.line for e in links if "p" not in e.attributes}
            own.warnings += first_bad_value(links, options.percent)
            unnamed = str(served) == quoted("p") and p_origin
            own.notes.append(f"probabilities from {unnamed or served}")
        else:
            hint = "; ".join(hint for cells in tables[::-1] for hint in hints(cells.table))
            own.notes.append("no probabilities" + (hint and f" ({hint})"))
            if links and not lengths and any(layer.option for layer in stacks.repair):
                self.faults.append(gaps.no_mean_times("MTBF"))

    def give_nodes(self, nodes: Sequence[Record], own: Table, side: Table | None = None) -> None:
        graph, tables = self._graph, Cells.both(own, side)
        for cells in tables:
            find_usual_columns(cells.table)
        lengths = Lengths(graph, [], None)
        layers = _stacked(self._by_name("node", graph, NodeFinder(graph.nodes)), tables, lengths)
        if any(layer.option in ("--mtbf-column", "--rate-column") for layer in layers):
            layers += self._repair_times()  # their data is named as the links' is
        if not layers and "p" not in own.headings:
            return
        stacks = Stacks.of(layers + self._default_switching())
        served = self._give("node", nodes, stacks, lengths, side or own)
        stated = [layer for layer in served.times if layer.subject]
        timed = stated and any(isinstance(e[-1].get("mtbf"), Real) for e in graph.edges(data=True))
        if timed and times.are_in_hours(served.times) != ("time_unit" in graph.graph):
            graph.graph.pop("time_unit", None)
            own.warnings.append("give the mean times of both links and nodes a unit, or neither")

    def give_groups(self, groups: Mapping[str, NodeRecord], table: Table | None) -> None:
        """The `groups` are under the words for them in options."""
        names = {word: each.id for key, each in groups.items() for word in (key, str(each.id))}

        def find(word: str) -> Hashable:
            if word not in names:
                raise InputError(f"no link or node is in the group {quoted(word)}")
            return names[word]

        for key in _KEYS:
            if getattr(self._typed, f"group_{key}") and not groups:
                raise InputError(f"--group-{key} needs --group-column")
        lengths, layers = (
            Lengths(self._graph, [], None),
            self._by_name("group", names.values(), find),
        )
        if table:
            find_usual_columns(table, {"switching_time", *(layer.key for layer in layers)})
            if not (columns := list(column_layers(Cells(table, True), lengths))):
                raise InputError(
                    f"{table.name}: a table of groups needs a column p, or columns mtbf and mttr; "
                    f"give one of {quoted(table.unused())} its role, as in {table.flag('p')}"
                )
            layers += sorted(columns, key=lambda layer: layer.key == "p")
        stacks = Stacks.of([*layers, _attribute("p", "its own"), *self._default_switching()])
        self._give("group", list(groups.values()), stacks, lengths, table)

    def give_new_links(
        self, links: Sequence[EdgeRecord], table: Table | None = None, by_length: bool = False
    ) -> Lengths:
        """Returns their lengths, which are looked for even without a rate if `by_length`."""
        tables = [Cells(table, True)] if table else []
        lengths = Lengths(self._graph, tables, self._options.length_column)
        lengths.are_needed = by_length
        layers = [_attribute("p", "its own")]
        if table:
            find_usual_columns(table, (*_KEYS, "switching_time"))
            layers += column_layers(tables[0], lengths)
        own = Stacks.of(layers).failing
        layers += self._for_all_links(lengths) + self._default_p()
        for default in self._default_switching():  # an upgrade keeps the old link's
            default.read = partial(_unless_it_replaces, default.read)
            layers.append(default)
        lengths.find(are_new=True)
        for link in links if own[-1].is_rate else ():  # its own rate is never passed over
            has_rate = own[-1].measure and own[-1].measure.read(link.added)
            if has_rate and all(layer.read(link) is None for layer in own):
                raise line_error(link.line, "its rate is per unit of length, and it has none")
        self._give("new link", links, Stacks.of(layers), lengths, table)
        return lengths

    def gap(self, graph: Graph, timed: bool = False) -> str:
        """What to do about the links that have no probability, or no mean times if `timed`."""
        return gaps.no_data(graph, self._lines, self._by_length, timed)

    def total_length(self) -> Any:
        """That of the network's links, in its own unit, if that is known and was needed."""
        links, lengths = self._measured
        if not (lengths.are_used and lengths.unit):
            return None
        return sum(filter(None, (lengths.exposure(link, None) for link in links)))

    def unheeded_options(self) -> list[str]:
        """Warnings, once every component has been given its data."""
        return self._resolver.warnings()

    def _give(
        self,
        kind: str,
        records: Sequence[Record],
        stacks: Stacks,
        lengths: Lengths,
        table: Table | None,
    ) -> Stacks:
        """Resolve, and tell the `table` what was found. Returns the layers that served."""
        is_new = kind == "new link"
        per = [
            (layer, unit) for layer in stacks.failing for unit in times.lengths_of(layer.measure)
        ]
        for layer, unit in () if lengths or is_new else per:
            known = (
                f" ({', '.join(map(quoted, table.unused()[:20]))})"
                if table and table.unused()
                else ""
            )
            remedy = (
                f"so give --length-column{known}"
                if kind == "link"
                else f"and a {kind} has no length"
            )
            raise InputError(f"{layer.name} is per {unit}, {remedy}")
        if (lacking := self._resolver.resolve(records, stacks, is_new)) and not is_new:
            self.faults.append(gaps.no_repair_time(lacking[0], kind, stacks.repair))
        served = stacks.served()
        if getattr(self._typed, f"{kind}_mttr", None) and not served.repair:
            raise InputError(
                f"--{kind}-mttr needs a mean time between failures; give --{kind}-mtbf"
            )
        if any(layer.key == "p" and layer.subject for layer in served.failing):
            self._resolver.heeded("--percent")
        if lengths.are_used or lengths.are_needed:
            self._resolver.heeded("--length-column")
        elif self._options.length_column and kind == "link":
            self._resolver.unheeded("--length-column", "no rate per unit of length does")
        if table:
            table.warnings += [*served.doubts(), *lengths.doubts(per[0][1] if per else None)]
            table.notes += lengths.notes()
            if served.failing and kind != "link":
                table.notes.append(f"{kind}s' probabilities from {served}")
            table.notes += [
                f"switching times from {each}" for each in served.switching if each.subject
            ]
        return served

    def _for_all_links(self, lengths: Lengths) -> list[Layer]:
        typed, options = self._typed, self._options
        layers = [] if typed.p is None else [_constant_p("-p", typed.p)]
        if typed.mtbf is not None:
            layers.append(times.typed_time(typed.mtbf, "mtbf", "--mtbf"))
        if options.given("failure_rate"):
            layers.append(times.typed_rate(options.failure_rate, options.decimal, lengths))
        return layers + self._repair_times()

    def _repair_times(self) -> list[Layer]:
        given = {"--mttr": self._typed.mttr, "--repair-time": self._options.repair_time}
        stated = ((flag, text) for flag, text in given.items() if text not in (None, ""))
        return [
            times.typed_time(text, "mttr", flag, self._options.decimal) for flag, text in stated
        ]

    def _default_p(self) -> list[Layer]:
        text = self._typed.default_p
        return [] if text is None else [_constant_p("--default-p", text)]

    def _default_switching(self) -> list[Layer]:
        text = self._typed.switching_time
        return (
            [] if text is None else [times.typed_time(text, "switching_time", "--switching-time")]
        )

    def _by_name(
        self, kind: str, every: Iterable[Hashable], find: Callable[[str], Hashable]
    ) -> list[Layer]:
        """The options such as ``--node-p``, which are for one component or for all of a kind."""
        layers = []
        for key in _KEYS:
            if words := getattr(self._typed, f"{kind}_{key}"):
                flag, texts = f"--{kind}-{key}", typed_values(words, every, find)
                constant = _constant_p if key == "p" else lambda f, x: times.typed_time(x, "", f)
                each = {text: constant(flag, text) for text in set(texts.values())}
                by_name = {name: each[text] for name, text in texts.items()}
                layers.append(Layer(key, flag, partial(_of_its_name, by_name), flag))
        return layers


def _stacked(options: list[Layer], tables: Sequence[Cells], lengths: Lengths) -> list[Layer]:
    columns = [layer for cells in tables for layer in column_layers(cells, lengths)]
    layers = options + [layer for layer in columns if layer.option.startswith("-")]
    if any(layer.key in _KEYS[1:] for layer in layers):  # the other mean time may be an attribute
        layers += [_attribute(key, quoted(key)) for key in _KEYS[1:]]
    return layers + [layer for layer in columns if layer not in layers]


def _constant_p(flag: str, text: str) -> Layer:
    value = probability(text)
    return Layer("p", flag, lambda _: value, flag)


def _attribute(key: str, name: str) -> Layer:
    """A time that is still text is in a column with no role, whose unit is not known."""

    def read(record: Record) -> Any:
        value = record.attributes.get(key)
        return None if key != "p" and isinstance(value, str) else value

    return Layer(key, name, read)


def _of_its_name(layers: Mapping[Hashable, Layer], record: Record) -> Any:
    return layers[record[0]].read(record) if record[0] in layers else None


def _unless_it_replaces(read: Callable[[Record], Any], link: Record) -> Any:
    return None if "replaces" in link.attributes else read(link)
