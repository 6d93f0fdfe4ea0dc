"""``polyrel verify``"""

import click

from polyrel._cli.flags import options
from polyrel._cli.flags.flag import flag
from polyrel._cli.flags.request import Request
from polyrel._cli.terminal import Status, showing_progress
from polyrel._solving.methods import METHODS


@options.network_command("verify")
@options.failing_option
@flag(
    "--method methods NAME...",
    f"A method to run. Repeat it. [default: {', '.join(METHODS)}]",
    type=click.Choice(["auto", *METHODS]),
)
@flag(
    "--time-limit SECONDS",
    "The time that each method may take.",
    type=float,
    default=15,
    show_default=True,
)
@options.failing_node_options
@options.json_option
def command(request: Request, methods: tuple[str, ...], time_limit: float, as_json: bool) -> None:
    """Solve by every method, and check that they agree.

    The exit status is 1 if any disagree, and 3 if no second method finished.
    """
    from polyrel._cli.loading import load_question
    from polyrel._cli.reports import output
    from polyrel._verify.cross_validation import cross_validate

    if len(methods) == 1:  # one alone could confirm nothing
        methods = ("frontier", *methods)
    with showing_progress():
        question = load_question(request)
        report = question.ask(
            cross_validate, methods=methods or None, time_limit=time_limit, **question.causes()
        )
    if as_json:
        output.print_json(
            question,
            ok=report.ok,
            methods=[result._asdict() for result in report.results],
            counts=output.integers(report.polynomial.counts) if report.polynomial else None,
        )
    else:
        output.print_text(question, str(report).split("\n"))
    if not report.ok:
        status = Status.DISAGREED if report.contradicted_by else Status.TOO_LARGE
        raise click.exceptions.Exit(status)
