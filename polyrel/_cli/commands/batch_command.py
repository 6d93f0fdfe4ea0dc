"""``polyrel batch``"""

import sys
from collections import Counter
from contextlib import ExitStack, closing, nullcontext
from typing import IO, Any

import click

from polyrel._cli.flags import file_options, options
from polyrel._cli.flags.command import subcommand
from polyrel._cli.flags.criterion_flags import KEYWORDS
from polyrel._cli.flags.flag import flag
from polyrel._cli.flags.request import named_columns
from polyrel._cli.terminal import Status, showing_progress, tell
from polyrel._errors import counted


@subcommand("batch")
@click.argument("sources", metavar="SOURCE...", nargs=-1, required=True)
@options.terminals_option
@options.failing_option
@flag("--survivors", KEYWORDS["survivors"].help)
@flag("-p VALUE", "Also give the reliability at this probability.")
@flag("-o --output FILE", "Write here, so that the run can be resumed.")
@flag("--resume", "Go on from where the file of -o ends.")
@options.worker_options
@options.memory_option
@file_options.link_columns
@file_options.structure
def command(
    sources: tuple[str, ...],
    terminals: tuple[str, ...],
    failing: tuple[str, ...],
    survivors: bool,
    p: str | None,
    output: str | None,
    resume: bool,
    jobs: int | None,
    scheduler: str | None,
    memory_limit: str | None,
    **reading: Any,
) -> None:
    """Solve many networks, with a line of JSON for each.

    A SOURCE is a network, a folder of them, a file of graph6 lines, or - for such lines on standard
    input. A network that cannot be solved gets a line that says why, and sets the exit status.

    \b
    geng -c 9 14:14 | polyrel batch - -o results.jsonl --resume
    """
    if resume and not output:
        raise click.UsageError("--resume needs -o")
    from polyrel._cli.reports.output import json_line
    from polyrel._io.text import naming_errors
    from polyrel._parallel import journal
    from polyrel._parallel.batch import results
    from polyrel._parallel.batch_inputs import networks
    from polyrel._parallel.batch_task import Task
    from polyrel._runtime.progress import report

    reading["columns"] = named_columns(reading["columns"])
    task = Task.of(terminals or None, p, memory_limit, reading, failing or "links", survivors)
    stream = networks(sources)
    too_large: Counter[bool | None] = Counter()  # None where there is no error
    with ExitStack() as stack:
        file: IO[bytes] = sys.stdout.buffer
        if output:
            file = stack.enter_context(journal.opened_journal(output, resume))
        if output or not sys.stdout.isatty():
            stack.enter_context(showing_progress())
        if resume:
            too_large.update(
                result.get("too_large") for result in journal.replay(file, stream, task)
            )
        solved = results(stream, task, scheduler, jobs, too_large.total())
        for result in stack.enter_context(closing(solved)):
            too_large[result.get("too_large")] += 1
            with naming_errors(output) if output else nullcontext():
                file.write(json_line(result).encode() + b"\n")
                file.flush()
            report(f"Solved {too_large.total():,}")
    bad, large = too_large[False], too_large[True]
    tell(f"{counted(too_large.total(), 'network')}: {bad} bad, {large} too large")
    if bad or large:
        raise click.exceptions.Exit(Status.BAD_INPUT if bad else Status.TOO_LARGE)
