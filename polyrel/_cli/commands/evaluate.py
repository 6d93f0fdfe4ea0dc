"""``polyrel eval``"""

from typing import Any

from polyrel._api.methods import METHODS
from polyrel._cli import options
from polyrel._cli.terminal import showing_progress


@options.network_command("eval")
@options.method_option(METHODS)
@options.probability_options
@options.digits_option(15)
@options.full_option
@options.json_option
def command(method: str, digits: int, full: bool | None, as_json: bool, **asked: Any) -> None:
    """Print the exact reliability and unreliability.

    Each is given as a fraction and as a correctly rounded decimal.
    """
    from polyrel._api.functions import reliability
    from polyrel._cli import output
    from polyrel._cli.question import Question
    from polyrel._polynomial.display import write_decimal, write_number

    with showing_progress():
        question = Question.load(**asked)
        chances = question.chances()
        chances.require_numbers(question.name)
        value = question.put_to(reliability, **chances.arguments, method=method)
    fields: dict[str, str] = {}
    lines = []
    for name, number in (("reliability", value), ("unreliability", 1 - value)):
        exact = write_number(number, brief=not as_json and output.is_brief(full))
        decimal = write_decimal(number, digits)
        fields |= {name: exact, f"{name}_decimal": decimal}
        lines += [f"{name:<13}  {decimal}", f"{'  exactly':<13}  {exact}"]
    if as_json:
        output.print_json(question, **fields)
    else:
        output.print_text(question, output.with_shortening_note(lines))
