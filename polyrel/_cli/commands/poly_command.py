"""``polyrel poly``"""

from typing import TYPE_CHECKING, Any

import click

from polyrel._cli.flags import options
from polyrel._cli.flags.flag import flag
from polyrel._cli.flags.request import Request
from polyrel._cli.terminal import showing_progress, tell
from polyrel._solving.methods import METHODS

if TYPE_CHECKING:
    from polyrel._cli.question import Question
    from polyrel._polynomial.polynomial import ReliabilityPolynomial

_IN_ONE_P = ("p", "q", "counts", "f", "h")
_IN_ANY_SYMBOLS = ("expanded", "nested", "python", "c")


@options.network_command("poly")
@options.failing_option
@options.method_option(METHODS)
@options.probability_options
@options.per_edge_option
@flag(
    "--form",
    "Powers of p or of q = 1 - p, the sum over working sets, or the F- or H-form; in any "
    "symbols, multiplied out, nested, or as code. [default: p, or expanded]",
    type=click.Choice([*_IN_ONE_P, *_IN_ANY_SYMBOLS]),
)
@flag("--latex", "Print only the polynomial, as LaTeX.")
@flag("--shards N", "Split the counting into at least N tasks.", type=int)
@options.worker_options
@options.save_option
@options.full_option
@options.json_option
def command(
    request: Request,
    method: str,
    form: str | None,
    latex: bool,
    shards: int | None,
    jobs: int | None,
    scheduler: str | None,
    save: str | None,
    full: bool | None,
    as_json: bool,
) -> None:
    """Print the exact reliability polynomial.

    Every link works with the same probability p, unless --failing chooses other components, or an
    option about probabilities is given.
    """
    options.at_most_one({"--latex": latex, "--json": as_json})
    options.at_most_one({"--latex": latex, f"--form {form}": form in ("python", "c")})
    from polyrel._cli.loading import load_question

    sharded = any(value is not None for value in (shards, jobs, scheduler))
    if sharded and method not in ("auto", "frontier"):
        raise click.UsageError("only the frontier method is split into shards")
    style = "json" if as_json else "latex" if latex else "text"
    with showing_progress():
        question = load_question(request)
    form = form or ("expanded" if question.states_probabilities else "p")
    if form in _IN_ONE_P and question.states_probabilities:
        raise click.UsageError(f"--form {form} is for one p on every link; use --form expanded")
    if form not in _IN_ONE_P:
        if save or sharded:
            raise click.UsageError("--save and shards are for one p on every link")
        _print_formula(question, method, form, style, full)
        return
    with showing_progress():
        if sharded:
            polynomial = question.sharded(scheduler, shards=shards, jobs=jobs)
        else:
            polynomial = question.polynomial(method)
    _print_polynomial(question, polynomial, form, style, full)
    if save:  # last, so that a bad name does not cost the result
        from polyrel._saved import saved

        saved.save(polynomial, save)


def _print_polynomial(
    question: "Question",
    polynomial: "ReliabilityPolynomial",
    form: Any,
    style: str,
    full: bool | None,
) -> None:
    from polyrel._cli.reports import output

    if style == "json":
        output.print_json(
            question,
            counts=output.integers(polynomial.counts),
            coefficients=output.integers(polynomial.coefficients),
        )
    elif style == "latex":
        click.echo(polynomial.latex(form, brief=full is False))
    else:
        text = polynomial.text(form, brief=output.is_brief(full))
        equation = f"R = {text}, where q = 1 - p" if form == "q" else f"R(p) = {text}"
        output.print_text(question, output.with_shortening_note([equation]))


def _print_formula(
    question: "Question", method: str, form: str, style: str, full: bool | None
) -> None:
    from polyrel._cli.reports import output

    with showing_progress():
        assignment = question.assignment()
        diagram = question.diagram(method)
        formulate = diagram.expanded if form == "expanded" else diagram.nested
        result: Any = formulate(**assignment.arguments)
    legend = output.legend(question, diagram)
    named = {"legend": legend} if legend else {}
    if style == "json" and form == "expanded":
        terms = output.terms(result.terms())
        variables = list(map(str, result.variables))
        output.print_json(question, variables=variables, terms=terms, **named)
        return

    if form in ("python", "c"):
        text = result.to_python() if form == "python" else result.to_c()
    elif style == "latex":
        text = result.latex(brief=full is False) if form == "expanded" else result.latex()
    elif form == "nested":
        text = result.text()
        if style == "text" and output.is_brief(full):
            text = "\n".join(output.fewer_lines(text.split("\n")))
    else:
        text = "R = " + result.text(brief=output.is_brief(full))

    if style == "json":
        output.print_json(question, **{form: text}, **named)
        return
    meanings = [f"{symbol}: {edge}" for symbol, edge in legend.items()]
    if style == "text" and form in ("expanded", "nested"):
        output.print_text(question, [*output.with_shortening_note(text.split("\n")), *meanings])
    else:  # names stay out of code and LaTeX, where they could be read as either
        click.echo(text.rstrip("\n"))
        for line in meanings:
            tell(line)
