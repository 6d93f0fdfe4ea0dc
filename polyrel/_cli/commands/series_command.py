"""``polyrel series``"""

import click

from polyrel._cli.flags import options
from polyrel._cli.flags.flag import flag
from polyrel._cli.flags.request import Request
from polyrel._cli.terminal import showing_progress


@options.network_command("series")
@options.failing_option
@flag(
    "--up-to K",
    "The highest power of q, and the largest cuts that are counted.",
    type=click.IntRange(0, 100_000),
    default=6,
    show_default=True,
)
@options.probability_options
@flag("--latex", "Print only the series, as LaTeX.")
@options.full_option
@options.json_option
def command(request: Request, up_to: int, latex: bool, full: bool | None, as_json: bool) -> None:
    """Give the first terms of 1 - R and count cuts, at any width.

    Every link fails with the same probability q, unless an option about probabilities names
    classes. The cuts of size K are the ways to fail an N-K test.
    """
    options.at_most_one({"--latex": latex, "--json": as_json})
    from polyrel._api.series import unreliability_series
    from polyrel._cli.loading import load_question
    from polyrel._cli.reports import output

    with showing_progress():
        question = load_question(request)
        classes = question.assignment().arguments if question.states_probabilities else {}
        series = question.ask(
            unreliability_series, up_to=up_to, failing=question.failing, **classes
        )
    if latex:
        click.echo(series.latex(brief=full is False))
    elif as_json:
        output.print_json(
            question,
            up_to=up_to,
            coefficients=output.integers(series.coefficients),
            cut_counts=output.integers(series.cut_counts),
            classes=series.classes,
            variables=series.variables,
            terms=output.terms(series.terms()),
            cuts_by_class=output.terms(series.cuts_by_class()),
        )
    else:
        meanings = (f"{q} = 1 - {p}" for q, p in zip(series.variables, series.classes, strict=True))
        text = series.text(brief=output.is_brief(full))
        equation = output.with_shortening_note([f"1 - R = {text}, where {', '.join(meanings)}"])
        counts = output.table(["failures", "cuts"], enumerate(output.integers(series.cut_counts)))
        output.print_text(question, [*equation, *counts])
