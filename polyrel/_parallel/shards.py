"""One polynomial, from shards that any worker can do alone."""

from collections.abc import Iterable
from typing import Any, Unpack

from flint import nmod_poly

from polyrel._api.arguments import Arguments
from polyrel._criteria.catalogue import CriterionKeywords
from polyrel._criteria.criterion import Shortcut
from polyrel._evaluation import residues
from polyrel._evaluation.counts import LEAST_COUNT_BYTES
from polyrel._evaluation.residues import Shard
from polyrel._ordering.plan import Order, Plan
from polyrel._polynomial import bases
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._problem.criteria import naming_criteria
from polyrel._problem.failing import Failing
from polyrel._problem.problem import Graph, Node, Problem
from polyrel._problem.values import whole_number
from polyrel._runtime.budget import Budget, parse_limit
from polyrel._runtime.compiler import can_compile
from polyrel._runtime.progress import part_of, report
from polyrel._solving.built import BuiltDiagram
from polyrel._solving.settings import Settings, planned
from polyrel._workers.submitted_task import WorkerDiedError
from polyrel._workers.workers import workers


@naming_criteria
def sharded_polynomial(
    G: Graph,
    terminals: Iterable[Node] | None = None,
    *,
    sources: Iterable[Node] | None = None,
    failing: Failing = "links",
    order: Order = "auto",
    memory_limit: int | str | None = None,
    client: Any = None,
    jobs: int | None = None,
    shards: int | None = None,
    **criterion: Unpack[CriterionKeywords],
) -> ReliabilityPolynomial:
    """`reliability_polynomial`, from its values modulo primes, found side by side.

    Each shard builds the whole diagram, within `memory_limit`. One more checks the result.

    Parameters
    ----------
    client
        A Dask client, or a scheduler's address. By default, a pool of local processes does it.
    jobs
        The processes of that pool; by default, one for each core.
    shards
        The least number of shards, if the polynomial is long enough; by default, one for each
        worker.

    Raises
    ------
    PolyrelError
        If the redundant shard contradicts the others.

    Examples
    --------
    >>> import networkx as nx
    >>> sharded_polynomial(nx.complete_graph(4), jobs=1).counts
    (0, 0, 0, 16, 15, 6, 1)
    """
    problem, limit = Arguments.of(locals()).problem, parse_limit(memory_limit)
    plan, edges = planned(problem, Settings("frontier", order, limit)), problem.variable_count
    if plan.parts is None:
        return ReliabilityPolynomial([0] * (edges + 1))
    roots = max(1, len(problem.pooled_sources.intersection(problem.terminals)))
    degree = edges
    if problem.allows(Shortcut.ESSENTIAL) and not problem.shares_p:
        degree -= len(problem.terminals) - roots  # every other terminal needs an edge
    bases.require_room(degree + 1, edges, Budget(limit))
    numbered = problem.numbered()
    with workers(client, jobs) as pool:
        least = pool.slots if shards is None else whole_number(shards, "shards")
        parts = residues.plan_shards(edges, degree, least)
        running = [pool.start(solve_shard, numbered, plan, limit, shard) for shard in parts]
        values: list[list[int]] = []
        for shard, result in zip(parts, running, strict=True):
            with part_of(len(values), 1, len(parts)):
                report("Counting shards")
                try:
                    values.append(result())
                except WorkerDiedError:  # perhaps through no fault of this shard's
                    values.append(pool.start(solve_shard, numbered, plan, limit, shard)())
    by_failures = residues.reconstruct(parts, values)
    return ReliabilityPolynomial(bases.backwards(by_failures, edges + 1), monotone=problem.monotone)


def solve_shard(problem: Problem, plan: Plan, memory_limit: int | None, shard: Shard) -> list[int]:
    built = BuiltDiagram(problem, Settings("frontier", plan, memory_limit), LEAST_COUNT_BYTES)
    if not can_compile():  # the whole polynomial, then, for a few of its values
        by_failures = built.polynomial().counts[::-1]
        whole = nmod_poly([count % shard.prime for count in by_failures], shard.prime)
        return [int(whole(point)) for point in shard.points]
    from polyrel._evaluation.modular import shard_values

    with built.budget() as budget:
        return shard_values(built.of_variables, shard, budget)
