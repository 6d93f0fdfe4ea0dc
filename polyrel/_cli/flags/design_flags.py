"""From the options about candidates to a call of `polyrel.best_links`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import click

from polyrel._cli.flags.probability_flags import with_settings
from polyrel._cli.flags.request import Request
from polyrel._cli.flags.supply_flags import typed_amounts
from polyrel._cli.flags.what_if import typed_failure_data, with_typed_times
from polyrel._cli.loading import load_question
from polyrel._cli.mean_time_flags import typed_time
from polyrel._cli.question import Question
from polyrel._cli.terminal import tell, warn
from polyrel._design.design import Design, best_links
from polyrel._design.proposals import Proposal, propose_links
from polyrel._errors import InputError, counted, quoted
from polyrel._io.tables.candidate_tables import CandidateTable


class CandidateOptions(NamedTuple):
    """As typed. After the first two, they are the keywords of `propose_links`."""

    table: str | None
    cost_column: str | None
    twins: bool
    nearest: int | None
    within: str | None
    all_pairs: bool
    cost_per_km: str | None
    link_cost: str | None

    @property
    def proposes(self) -> bool:
        return any([self.twins, self.nearest, self.within, self.all_pairs])

    def check(self) -> None:
        if not (self.table or self.proposes):
            raise click.UsageError(
                "say what could be built: --candidates FILE, or --twins, --nearest, --within or "
                "--all-pairs"
            )
        if self.cost_column and not self.table:
            raise click.UsageError("--cost-column needs --candidates")
        if (self.cost_per_km or self.link_cost) and not self.proposes:
            raise click.UsageError("--cost-per-km and --link-cost are for proposed links")


def load_with_candidates(
    request: Request, typed: CandidateOptions
) -> tuple[Question, list[Proposal]]:
    """Those of the table come first, and then those that are proposed."""
    typed.check()
    table = None
    if typed.table:
        table = CandidateTable(
            typed.table, request.reading, typed.cost_column, request.group_column
        )
        request = request._replace(new_groups=table.group_names)
    question = load_question(request)
    candidates = _listed(question, table, typed.table or "") if table else []
    if typed.proposes:
        candidates += _proposed(question, typed)
    classes = {str(own["p"]) for *_, own in candidates if "p" in own}
    candidates = [(u, v, _completed(question, u, v, own)) for u, v, own in candidates]
    if question.devices is not None:
        _protect(question, candidates)
    return _without_own_settings(question, classes), candidates


def ask_design(
    question: Question, candidates: Sequence[Proposal], demand: tuple[str, ...], **asked: Any
) -> Design:
    def best(graph: Any, terminals: Any, **arguments: Any) -> Design:
        if asked["goal"] == "supply":
            terminals = None  # those that a file states
        return best_links(graph, candidates, terminals, **arguments)

    amounts = typed_amounts(question, "demand", demand)
    timed = question.devices is not None and question.is_timed
    failures = question.mean_times() if timed else question.numbers()
    return question.put_to(best, demand=amounts, **asked, **failures, **question.protection())


def _protect(question: Question, candidates: Sequence[Proposal]) -> None:
    """A new link is a tie unless it has devices, or it would join the zones at its ends."""
    request, ties = question.request, 0
    for u, v, own in candidates:
        like = own.get("twin_of") or own.get("replaces")
        if "devices" not in own and not (like and {u, v} == set(like[:2])):
            own["devices"], ties = "tie", ties + 1
        if request.reading.switching_column and not (like or "switching_time" in own):
            if request.devices.switching_time is None and "mtbf" in own:
                raise InputError(
                    f"the candidate from {quoted(u)} to {quoted(v)} has no switching time; "
                    "give one for all such with --switching-time"
                )
            own["switching_time"] = typed_time(
                request.devices.switching_time or "0", "--switching-time"
            )
    if ties:
        tell(f"Each new link with no device of its own ({ties}) is taken for a tie, normally open.")


def _without_own_settings(question: Question, classes: set[str]) -> Question:
    """The network would refuse a --set for a name that only candidates have."""
    graph, typed = question.graph, question.request.probabilities
    stated = [*graph.edges(data="p"), *graph.nodes(data="p")]
    own = classes - {str(each[-1]) for each in stated} - {typed.p, typed.default_p}
    kept = tuple(each for each in typed.settings if each.partition("=")[0] not in own)
    request = question.request._replace(probabilities=typed._replace(settings=kept))
    return replace(question, request=request)


def _listed(question: Question, table: CandidateTable, name: str) -> list[Proposal]:
    found = table.candidates(question.graph)
    tell(f"Read {name} as {table.summary()}")
    for warning in table.warnings:
        warn(warning)
    groups = {group.word: known for known, group in question.groups.items()}
    for *_, own in found:
        own["groups"] = [groups[word] for word in own.get("groups", ())]
    return [(u, v, with_typed_times(question.request, own)) for u, v, own in found]


def _proposed(question: Question, typed: CandidateOptions) -> list[Proposal]:
    found = propose_links(question.graph, **dict(list(typed._asdict().items())[2:]))
    by_length = any("length" in own for *_, own in found) and not typed.link_cost
    costs = "at a cost by length" if by_length or typed.cost_per_km else "at one cost each"
    tell(f"Proposed {counted(len(found), 'link')}, {costs}")
    new = [each for each in found if "twin_of" not in each[2]]
    data = typed_failure_data(question.request, question.graph, [each[:2] for each in new])
    for (*_, own), more in zip(new, data, strict=True):
        own.update(more)
    return found


def _completed(question: Question, u: Any, v: Any, own: dict[str, Any]) -> dict[str, Any]:
    """With a probability, unless it takes that of a link of the network."""
    typed = question.request.probabilities
    timed = "mtbf" in own or {"replaces", "mttr"} <= own.keys()
    if "twin_of" in own or (timed and "p" not in own):
        return own
    if (p := own.get("p", typed.p or typed.default_p)) is not None:
        return own | {"p": with_settings(p, typed.settings)}
    if "replaces" not in own:
        raise InputError(
            f"no probability for the candidate from {quoted(u)} to {quoted(v)}; give one, as in "
            "-p 0.99 for every link or --default-p 0.99 for those that have none, or give --mtbf "
            "and --mttr"
        )
    return own
