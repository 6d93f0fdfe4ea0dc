"""The route to the exact value of one wide part, which keeps only two levels of its diagram."""

from collections.abc import Iterator

from gmpy2 import mpq

from polyrel._solving import bids
from polyrel._solving.chooser import Proof
from polyrel._solving.questions.parts import Parts
from polyrel._solving.settings import plan_budget
from polyrel._sweeps.streamed import Stream, worth_streaming


def by_streaming(question: Parts, proof: Proof[mpq]) -> Iterator[float]:
    if len(question.parts) > 1 or question.values is None:
        return
    problem, (part,) = question.problem, question.parts
    yield bids.for_streaming(question.diagram_seconds, worth_streaming(problem, part))
    with plan_budget(question.plan, "frontier", question.settings.memory_limit) as budget:
        if stream := Stream.of(problem, part, question.essential, budget):
            proof.settle(stream.value(question.values))
