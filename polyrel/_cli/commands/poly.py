"""``polyrel poly``"""

from typing import TYPE_CHECKING, Any

import click

from polyrel._api.methods import METHODS
from polyrel._cli import options
from polyrel._cli.terminal import showing_progress

if TYPE_CHECKING:
    from polyrel._polynomial.polynomial import Form


@options.network_command("poly")
@options.method_option(METHODS)
@click.option(
    "--form",
    type=click.Choice(["p", "q", "counts"]),
    default="p",
    show_default=True,
    help="Powers of p, powers of q = 1 - p, or the sum over working sets.",
)
@click.option("--latex", is_flag=True, help="Print only the polynomial, as LaTeX.")
@options.full_option
@options.json_option
def command(
    method: str, form: "Form", latex: bool, full: bool | None, as_json: bool, **asked: Any
) -> None:
    """Print the exact reliability polynomial.

    Every link works with the same probability p.
    """
    options.at_most_one({"--latex": latex, "--json": as_json})
    from polyrel._api.functions import reliability_polynomial
    from polyrel._cli import output
    from polyrel._cli.question import Question

    with showing_progress():
        question = Question.load(**asked)
        polynomial = question.put_to(reliability_polynomial, method=method)
    if as_json:
        output.print_json(
            question,
            counts=output.integers(polynomial.counts),
            coefficients=output.integers(polynomial.coefficients),
        )
    elif latex:
        click.echo(polynomial.latex(form, brief=full is False))
    else:
        text = polynomial.text(form, brief=output.is_brief(full))
        equation = f"R = {text}, where q = 1 - p" if form == "q" else f"R(p) = {text}"
        output.print_text(question, output.with_shortening_note([equation]))
