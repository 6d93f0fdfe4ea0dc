"""``polyrel eval``"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import click
from click.core import ParameterSource

from polyrel._cli.flags import options
from polyrel._cli.flags.request import Request
from polyrel._cli.terminal import showing_progress
from polyrel._solving.methods import METHODS

if TYPE_CHECKING:
    from polyrel._cli.reports.output import Finding
    from polyrel._enclosures.enclosure import Certified
    from polyrel._problem.values import Value

_DIGITS_UNASKED = 6  # of bounds that stand in for an exact value


@options.network_command("eval")
@options.method_option(METHODS)
@options.probability_options
@options.digits_option(15)
@options.certified_options
@options.full_option
@options.json_option
def command(
    request: Request,
    method: str,
    digits: int,
    certified: bool,
    time_limit: float | None,
    full: bool | None,
    as_json: bool,
) -> None:
    """Print the exact reliability and unreliability.

    Each is given as a fraction and as a correctly rounded decimal.
    """
    options.require_bounds(certified, time_limit)
    from polyrel._cli.loading import load_question
    from polyrel._cli.reports import output, result_rows

    with showing_progress():
        question = load_question(request)

    def show(bounds: "Certified") -> None:
        found = [
            output.Finding(f"{name}_bounds", each._as_json(), name, [str(each)])
            for name, each in bounds._asdict().items()
        ]
        output.print_findings(question, found, as_json)

    if not certified:
        with result_rows.or_else_bounds(not as_json and method == "auto"):
            with showing_progress():
                value = question.value(method)
                found = list(_exact_findings(value, digits, not as_json and output.is_brief(full)))
            return output.print_findings(question, found, as_json)
        if click.get_current_context().get_parameter_source("digits") is ParameterSource.DEFAULT:
            digits = _DIGITS_UNASKED
    with result_rows.showing_best_bounds(show), showing_progress():
        bounds = question.certified(method, digits, time_limit)
    return show(bounds)


def _exact_findings(value: "Value", digits: int, brief: bool) -> Iterator["Finding"]:
    from polyrel._api.derived import with_unreliability
    from polyrel._cli.reports.output import Finding
    from polyrel._polynomial.display import write_figure, write_number

    for name, number in with_unreliability(value).items():
        exact, decimal = write_number(number, brief=brief), write_figure(number, digits, brief)
        yield Finding(f"{name}_decimal", decimal, name, [decimal])
        yield Finding(name, exact, "  exactly", [exact])
