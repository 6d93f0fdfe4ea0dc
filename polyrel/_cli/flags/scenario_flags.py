"""From a table of scenarios and the network's failure data to a call of `polyrel.scenarios`."""

from typing import Any

from gmpy2 import mpq

from polyrel._cli.flags.supply_flags import typed_amounts
from polyrel._cli.question import Question
from polyrel._cli.terminal import tell_of_table
from polyrel._errors import InputError, quoted
from polyrel._io.table_kinds.scenarios import ScenarioTable, read_scenarios
from polyrel._problem.values import probability
from polyrel._scenarios.scenarios import Scenarios, scenarios


def scenario_table(question: Question, path: str, cells: str | None) -> ScenarioTable:
    words = {group.word: name for name, group in question.groups.items()}
    found = read_scenarios(path, question.graph, words, question.request.reading, cells)
    tell_of_table(found.table, question.reading.tables)
    return found


def ask_scenarios(
    question: Question, found: ScenarioTable, demand: tuple[str, ...], **options: Any
) -> Scenarios:
    """Where the table says nothing, a component has the probability that it has in any command."""
    graph, typed = question.graph, question.request.typed
    usual = {
        "link": {
            edge: own.get("p", typed.p or typed.default_p) for edge, own in graph.edges.items()
        },
        "node": {node: own.get("p", 1) for node, own in graph.nodes.items()},
        "group": {name: group.attributes.get("p") for name, group in question.groups.items()},
    }

    def failing(kind: str) -> dict[Any, Any]:
        chances: dict[Any, Any] = {}
        for key, stated in usual[kind].items():
            own = found.q.get((kind, key), {})
            p: Any = None if stated is None else probability(stated)
            if not isinstance(p, mpq):
                for name in (name for name in found.names if name not in own):
                    flag = {"link": "--default-p", "node": "--node-p", "group": "--group-p"}[kind]
                    raise InputError(
                        f"{kind} {quoted(key)} has no probability in scenario {quoted(name)}; "
                        f"give it one in the table, or give a number with {flag}"
                    )
            if own:
                chances[key] = [own[name] if name in own else float(1 - p) for name in found.names]
            elif kind != "node" or p != 1:
                chances[key] = 1 - p
        return chances

    result: Scenarios = question.put_to(
        scenarios,
        q=failing("link"),
        node_q=failing("node"),
        groups={name: (group.members, 1) for name, group in question.groups.items()},
        group_q=failing("group"),
        weights=[found.weights[name] for name in found.names] if found.weights else None,
        demand=typed_amounts(graph, question.sources, "demand", demand),
        **options,
    )
    return result
