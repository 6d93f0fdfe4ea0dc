"""The routes that sweep again and again, dropping fewer light states each time."""

from collections.abc import Iterator
from typing import Any

from polyrel._ordering.search import Aim
from polyrel._runtime.compiler import Haste
from polyrel._solving import bids
from polyrel._solving.chooser import Proof
from polyrel._solving.questions.question import Offer, Question, Sweeps
from polyrel._sweeps.tightening import Tightening

_MOST_EDGES_AT_FIRST_LOOK = 5000  # the interpreter sweeps so many in a few seconds


def by_pruning(question: Question, proof: Proof[Any]) -> Iterator[float]:
    if Offer.SWEEPS not in question.offers:
        return
    yield (seconds := question.planning_seconds)
    yield seconds + bids.sweep_seconds(question.link_count)
    sweeps = question.sweeps()
    assert sweeps is not None
    tightening = _tightening(question, sweeps)
    _sweep(tightening, sweeps, proof, final=not sweeps.factors)
    while proof.excess > 0:
        seconds += sweeps.goal.walks * bids.sweep_seconds(*tightening.size)
        tightening.aim(proof.excess, patient=proof.timed)
        yield seconds + sweeps.goal.walks * bids.sweep_seconds(*tightening.size)
        _sweep(tightening, sweeps, proof)


def by_a_first_look(question: Question, proof: Proof[Any]) -> Iterator[float]:
    """Under a time limit: rough bounds, before any long search for an order, or any compiling."""
    if proof.timed and Offer.SWEEPS in question.offers:
        yield bids.for_a_first_look(question.planning_seconds)
        if sweeps := question.sweeps(Aim(pruned=True, hasty=_MOST_EDGES_AT_FIRST_LOOK)):
            Haste().run(lambda: _sweep(_tightening(question, sweeps), sweeps, proof))


def _tightening(question: Question, sweeps: Sweeps) -> Tightening:
    assert question.digits is not None
    first_states = sweeps.first_states or question.settings.first_states
    return Tightening(sweeps.goal, sweeps.factors, question.digits, sweeps.budget, first_states)


def _sweep(tightening: Tightening, sweeps: Sweeps, proof: Proof[Any], final: bool = False) -> None:
    """One round. What it has shown counts, even if it is cut short."""
    try:
        tightening.sweep()
    finally:
        proof.add(sweeps.finish(tightening.bounds()), final)
