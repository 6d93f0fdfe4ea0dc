"""The polynomials of any number of networks, in order and in bounded memory."""

from collections.abc import Generator, Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import Any

from polyrel._io.text import Source
from polyrel._parallel.batch_inputs import BatchInput, networks
from polyrel._parallel.batch_task import Result, Task, is_tiny
from polyrel._problem.failing import Failing
from polyrel._problem.problem import Graph, Node
from polyrel._problem.values import Probability
from polyrel._workers.in_order import in_order
from polyrel._workers.submitted_task import WorkerDiedError
from polyrel._workers.workers import Workers, workers

_CHUNK = 1000  # tiny graphs; so that sending them costs little beside solving them
_LINE_AS_TINY_GRAPHS = 20


def batch(
    sources: Iterable[Source | Graph],
    terminals: Iterable[Node] | None = None,
    *,
    p: Probability | None = None,
    failing: Failing = "links",
    survivors: bool = False,
    memory_limit: int | str | None = None,
    client: Any = None,
    jobs: int | None = None,
    **options: Any,
) -> Iterator[Result]:
    """For each network in turn, lazily, what `polyrel batch` prints as a line of JSON.

    A network that cannot be solved has an ``"error"`` instead of ``"counts"``.

    Parameters
    ----------
    sources
        Graphs, files, folders of files, or files and streams of graph6 with a graph on each line.
    terminals
        The same in every network; None means all nodes.
    p
        A number, at which to give the reliability too.
    failing, survivors
        As in `reliability_polynomial`, and the same in every network.
    client, jobs
        As in `sharded_polynomial`.
    options
        Those of `read_network`.

    Examples
    --------
    >>> import io
    >>> [result["counts"] for result in batch([io.BytesIO(b"Bw\\nBo\\n")])]
    [['0', '0', '3', '1'], ['0', '0', '1']]
    """
    task = Task.of(terminals, p, memory_limit, options, failing, survivors)
    return results(networks(sources), task, client, jobs)


def results(
    stream: Iterator[BatchInput], task: Task, client: Any, jobs: int | None, first_index: int = 0
) -> Generator[Result, None, None]:
    chunks = _chunks(stream)
    head = list(islice(chunks, 2))
    if len(head) < 2 and client is None and jobs is None:
        jobs = 1  # starting a pool would take longer
    with workers(client, jobs) as pool:
        again = partial(_again, task=task, pool=pool)
        solved = chain.from_iterable(in_order(pool, task.solve_all, chain(head, chunks), again))
        for index, result in enumerate(solved, start=first_index):
            yield {"index": index, **result}


def _chunks(stream: Iterator[BatchInput]) -> Iterator[list[BatchInput]]:
    chunk, weight = [], 0
    for network in stream:
        chunk.append(network)
        is_line = isinstance(network.content, str)
        weight += 1 if is_tiny(network) else _LINE_AS_TINY_GRAPHS if is_line else _CHUNK
        if weight >= _CHUNK:
            yield chunk
            chunk, weight = [], 0
    if chunk:
        yield chunk


def _again(chunk: list[BatchInput], task: Task, pool: Workers) -> list[Result]:
    """Only a network that dies alone is to blame."""
    try:
        solved: list[Result] = pool.start(task.solve_all, chunk)()
    except WorkerDiedError as error:
        if len(chunk) == 1:
            return [task.failed(chunk[0], error)]
        middle = len(chunk) // 2
        return _again(chunk[:middle], task, pool) + _again(chunk[middle:], task, pool)
    return solved
