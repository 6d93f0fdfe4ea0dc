"""``polyrel eval``"""

from typing import Any

import click

from polyrel._api.methods import METHODS
from polyrel._cli import options
from polyrel._cli.terminal import showing_progress


@options.network_command("eval")
@options.method_option(METHODS)
@click.option(
    "-p",
    metavar="VALUE",
    help="The probability that a link works, such as 0.99, 99% or 99/100. [default: the file's]",
)
@click.option("--default-p", metavar="VALUE", help="For the links that have none in the file.")
@click.option(
    "--digits",
    type=click.IntRange(1, 1_000_000),
    metavar="N",
    default=15,
    show_default=True,
    help="Significant digits of the decimals.",
)
@options.full_option
@options.json_option
def command(
    method: str,
    p: str | None,
    default_p: str | None,
    digits: int,
    full: bool | None,
    as_json: bool,
    **asked: Any,
) -> None:
    """Print the exact reliability and unreliability.

    Each is given as a fraction and as a correctly rounded decimal.
    """
    if p is not None and default_p is not None:
        raise click.UsageError("-p sets every link, so --default-p would do nothing")
    from polyrel._api.functions import reliability
    from polyrel._cli import output
    from polyrel._cli.question import Question

    with showing_progress():
        question = Question.load(**asked)
        question.require_numbers(p, default_p)
        value = question.put_to(reliability, p=p, default_p=default_p, method=method)
    fields: dict[str, str] = {}
    lines = []
    for name, number in (("reliability", value), ("unreliability", 1 - value)):
        exact = output.fraction(number, brief=not as_json and output.is_brief(full))
        decimal = output.rounded(number, digits)
        fields |= {name: exact, f"{name}_decimal": decimal}
        lines += [f"{name:<13}  {decimal}", f"{'  exactly':<13}  {exact}"]
    if as_json:
        output.print_json(question, **fields)
    else:
        output.print_text(question, output.with_shortening_note(lines))
