"""From the options about candidates to a call of `polyrel.best_links`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import click

from polyrel._cli.flags.probability_flags import with_settings
from polyrel._cli.flags.request import Request
from polyrel._cli.flags.supply_flags import typed_amounts
from polyrel._cli.flags.what_if import give_failure_data
from polyrel._cli.loading import asked, load_network
from polyrel._cli.question import Question
from polyrel._cli.terminal import tell
from polyrel._design.design import Design, best_links
from polyrel._design.proposals import Proposal, propose_links
from polyrel._errors import InputError, counted, quoted


class CandidateOptions(NamedTuple):
    """The keywords of `propose_links`, as typed."""

    twins: bool
    nearest: int | None
    within: str | None
    all_pairs: bool
    cost_per_km: str | None
    link_cost: str | None

    @property
    def proposes(self) -> bool:
        return any([self.twins, self.nearest, self.within, self.all_pairs])

    def check(self, request: Request) -> None:
        if not (request.candidate_table or self.proposes):
            raise click.UsageError(
                "say what could be built: --candidates FILE, or --twins, --nearest, --within or "
                "--all-pairs"
            )
        if request.reading.named("candidates", "cost") and not request.candidate_table:
            raise click.UsageError("--cost-column needs --candidates")
        if (self.cost_per_km or self.link_cost) and not self.proposes:
            raise click.UsageError("--cost-per-km and --link-cost are for proposed links")


def load_with_candidates(
    request: Request, typed: CandidateOptions
) -> tuple[Question, list[Proposal]]:
    """Those of the table come first, and then those that are proposed."""
    typed.check(request)
    question = load_network(request)
    groups = {group.word: known for known, group in question.groups.items()}
    candidates = [
        (u, v, own | {"groups": [groups[word] for word in own.get("groups", ())]})
        for u, v, own in question.candidates
    ]
    if typed.proposes:
        candidates += _proposed(question, typed)
    question = asked(question)
    classes = {str(own["p"]) for *_, own in candidates if "p" in own}
    candidates = [(u, v, _completed(question, u, v, own)) for u, v, own in candidates]
    if question.devices is not None:
        _protect(question, candidates)
    return _without_own_settings(question, classes), candidates


def ask_design(
    question: Question, candidates: Sequence[Proposal], demand: tuple[str, ...], **aim: Any
) -> Design:
    def best(graph: Any, terminals: Any, **arguments: Any) -> Design:
        if aim["goal"] == "supply":
            terminals = None  # those that a file states
        return best_links(graph, candidates, terminals, **arguments)

    amounts = typed_amounts(question.graph, question.sources, "demand", demand)
    timed = question.devices is not None and question.is_timed
    failures = question.mean_times() if timed else question.numbers()
    return question.put_to(best, demand=amounts, **aim, **failures, **question.protection())


def _protect(question: Question, candidates: Sequence[Proposal]) -> None:
    """A new link is a tie unless it has devices, or it would join the zones at its ends."""
    ties, by_column = 0, question.is_timed and question.has_switching_times
    for u, v, own in candidates:
        like = own.get("twin_of") or own.get("replaces")
        if "devices" not in own and not (like and {u, v} == set(like[:2])):
            own["devices"], ties = "tie", ties + 1
        if by_column and "mtbf" in own and not (like or "switching_time" in own):
            raise InputError(
                f"the candidate from {quoted(u)} to {quoted(v)} has no switching time; "
                "give one for all such with --switching-time"
            )
    if ties:
        tell(f"Each new link with no device of its own ({ties}) is taken for a tie, normally open.")


def _without_own_settings(question: Question, classes: set[str]) -> Question:
    """The network would refuse a --set for a name that only candidates have."""
    graph, request = question.graph, question.request
    own = classes - {str(each[-1]) for each in (*graph.edges(data="p"), *graph.nodes(data="p"))}
    kept = tuple(each for each in request.settings if each.partition("=")[0] not in own)
    return replace(question, request=request._replace(settings=kept))


def _proposed(question: Question, typed: CandidateOptions) -> list[Proposal]:
    found = propose_links(question.graph, **typed._asdict())
    by_length = any("length" in own for *_, own in found) and not typed.link_cost
    costs = "at a cost by length" if by_length or typed.cost_per_km else "at one cost each"
    tell(f"Proposed {counted(len(found), 'link')}, {costs}")
    give_failure_data(
        [each for each in found if "twin_of" not in each[2]], question.reading.failures
    )
    return found


def _completed(question: Question, u: Any, v: Any, own: dict[str, Any]) -> dict[str, Any]:
    """With a probability, unless it takes that of a link of the network."""
    if "p" in own:
        return own | {"p": with_settings(own["p"], question.request.settings)}
    if own.keys().isdisjoint({"twin_of", "replaces"}):
        if "mtbf" in own:
            name = f"the candidate from {quoted(u)} to {quoted(v)}"
            raise InputError(f"no mean time to repair for {name}; give --mttr")
        raise InputError(
            f"no probability for the candidate from {quoted(u)} to {quoted(v)}; give one, as in "
            "-p 0.99 for every link or --default-p 0.99 for those that have none, or give --mtbf "
            "and --mttr"
        )
    return own
