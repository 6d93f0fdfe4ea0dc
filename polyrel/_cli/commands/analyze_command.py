"""``polyrel analyze``"""

import click

from polyrel._cli.flags import options
from polyrel._cli.flags.flag import flag
from polyrel._cli.flags.request import Request
from polyrel._cli.terminal import showing_progress
from polyrel._solving.methods import METHODS


@options.network_command("analyze")
@options.failing_option
@options.method_option(METHODS)
@flag("--target VALUE", "Find the least p that gives this reliability, such as 99.999%.")
@flag(
    "--rate VALUE",
    "Each component's failure rate, for the mean time to failure.",
    default="1",
    show_default=True,
)
@flag("--shape VALUE", "The shape of Weibull lives, for the same.", default="1", show_default=True)
@flag("--against NETWORK", "Compare with this network, for every p.")
@flag(
    "--against-terminal other_terminals NODE...",
    "A terminal of that network. Repeat it. [default: those of -t]",
)
@flag("--roots", "List the complex roots, certified.")
@options.digits_option(10)
@options.full_option
@options.json_option
def command(
    request: Request,
    method: str,
    target: str | None,
    rate: str,
    shape: str,
    against: str | None,
    other_terminals: tuple[str, ...],
    roots: bool,
    digits: int,
    full: bool | None,
    as_json: bool,
) -> None:
    """Analyse the polynomial: cuts, mean life, crossings, roots."""
    if other_terminals and not against:
        raise click.UsageError("--against-terminal needs --against")
    from polyrel._cli.loading import load_question
    from polyrel._cli.reports import analysis_report, output

    with showing_progress():
        question = load_question(request)
        if against:
            terminals = other_terminals or request.terminals
            as_it_is = request._replace(without_links=(), with_links=())
            rival = load_question(as_it_is._replace(network=against, terminals=terminals))
        polynomial = question.polynomial(method)
        found = [
            *analysis_report.vectors(polynomial, output.is_brief(full)),
            analysis_report.mean_life(polynomial, rate, shape, digits),
        ]
        if target is not None:
            found.append(analysis_report.required_p(polynomial, target, digits))
        if against:
            other = rival.polynomial(method)
            comparison = polynomial.compare(other, digits=digits)
            found.append(analysis_report.comparison(comparison, question.name, against))
        if roots:
            found.append(analysis_report.roots(polynomial, digits))
    output.print_findings(question, found, as_json)
