"""From the arguments of `best_links` to the choices."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from gmpy2 import mpq

from polyrel._api.arguments import Arguments
from polyrel._api.failures import Failures, are_timed, read_failures
from polyrel._design.candidates import Candidate
from polyrel._design.choices import Choices, LossProblem
from polyrel._design.listing import Listed, Listing
from polyrel._design.prospect import Prospect, keyed
from polyrel._design.protected import protected_choices
from polyrel._errors import InputError
from polyrel._problem.demands import Amounts, amounts, one_unless_source
from polyrel._problem.devices import Device, Devices, Protection
from polyrel._problem.probabilities import ByComponent
from polyrel._problem.repairs import GivenTimes, Repairs, is_perfect, share_up
from polyrel._problem.switching import tripping_shares
from polyrel._problem.values import Value, probability


class Given(NamedTuple):
    """The arguments beyond those that all functions share."""

    times: GivenTimes
    of_supply: bool
    demand: Amounts
    devices: Devices
    switching_time: ByComponent


def read_choices(arguments: Arguments, given: Given, candidates: Sequence[Candidate]) -> Choices:
    prospect = Prospect(arguments.G, candidates)
    failures = _failures(prospect, arguments, given.times)
    problem, probabilities = failures[:2]
    demand = None
    if given.of_supply:
        demand = amounts(arguments.G, problem, given.demand, "demand") or one_unless_source(problem)
    network = LossProblem(problem, _numbers(probabilities.values), demand)
    if given.devices is None:
        if given.switching_time is not None or any("devices" in c.attributes for c in candidates):
            raise InputError("a switching time, or a candidate's device, needs devices")
        return _listing(prospect, network, ()).choices()
    devices = Protection.read(problem, prospect.devices(given.devices)).devices
    tripping = _numbers(_tripping(prospect, failures, given.switching_time))
    return protected_choices(_listing(prospect, network, devices), devices, tripping)


def _failures(prospect: Prospect, arguments: Arguments, times: GivenTimes) -> Failures:
    """A candidate may have a probability among links with mean times, or the other way round."""
    timed = are_timed(
        arguments if arguments.G.edges else replace(arguments, G=prospect.graph), times
    )
    mtbf, mttr = prospect.by_link("mtbf", times.mtbf), prospect.by_link("mttr", times.mttr)
    restated = replace(arguments, G=prospect.graph, groups=prospect.groups(arguments.groups))
    if timed:
        for edge, p in prospect.by_link("p", None).items():
            if edge not in prospect.new and edge not in mtbf and is_perfect({"p": p}):
                mtbf[edge] = math.inf
        for edge, candidate in prospect.new.items():
            if _has_only_p(candidate):
                p = probability(candidate.attributes["p"])
                mtbf[edge], mttr[edge] = p, 1 - p  # any times that give this share will do
        return read_failures(restated, times._replace(mtbf=mtbf, mttr=mttr))
    shares = prospect.by_link("p", arguments.p, arguments.default_p)
    for edge, candidate in prospect.new.items():
        if "p" not in candidate.attributes and candidate.attributes.keys() & {"mtbf", "mttr"}:
            shares[edge] = share_up(mtbf.get(edge), mttr.get(edge), edge[2])
    return read_failures(replace(restated, p=shares), times)


def _tripping(prospect: Prospect, failures: Failures, given: Any) -> list[Value]:
    """The links' switching times are restated. Those of nodes and groups need no change."""
    graph, problem, of_links = prospect.graph, failures[0], given
    if not isinstance(failures, Repairs):
        return tripping_shares(graph, failures, given)
    if isinstance(given, Mapping):
        given = {
            key: given[key] for key in given if problem.has_node(key) or problem.has_group(key)
        }
        of_links = {key: time for key, time in of_links.items() if key not in given}
    times = prospect.by_link("switching_time", of_links)
    if of_links is None:  # text in a file has no known unit
        own = {edge for edge, each in prospect.new.items() if "switching_time" in each.attributes}
        times = {edge: t for edge, t in times.items() if edge in own or not isinstance(t, str)}
    times |= {edge: 0 for edge, each in prospect.new.items() if _has_only_p(each)}
    links, others = (tripping_shares(graph, failures, each) for each in (times, given))
    return links[: len(problem.edges)] + others[len(problem.edges) :]


def _listing(prospect: Prospect, network: LossProblem, devices: Sequence[Device]) -> Listing:
    problem, on_link = network.problem, defaultdict(set)
    for link, node, kind in devices:
        on_link[link].add((None if kind == "tie" else node, kind))

    def surroundings(link: int) -> object:
        return set(problem.edge_causes[link]), on_link[link]

    found = []
    for edge, each in prospect.new.items():
        link, old, in_place = problem.edge_number(edge), None, False
        if each.replaces:
            old = problem.edge_number(keyed(each.replaces))
            in_place = prospect.lies_along(each, each.replaces) and surroundings(
                old
            ) == surroundings(link)
        found.append(Listed(link, each.cost, old, in_place))
    return Listing(network, found)


def _has_only_p(candidate: Candidate) -> bool:
    return "p" in candidate.attributes and "mtbf" not in candidate.attributes


def _numbers(values: Sequence[Value]) -> Sequence[mpq]:
    if symbols := [value for value in values if not isinstance(value, mpq)]:
        raise InputError(f"to compare choices takes numbers, and {symbols[0]} is none")
    return values
