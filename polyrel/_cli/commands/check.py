"""``polyrel check``"""

import math
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from polyrel._api.methods import ANSWER_KINDS
from polyrel._cli import options
from polyrel._cli.terminal import Status, showing_progress, tell

if TYPE_CHECKING:
    from polyrel._checking.judge import Judge, Outcome
    from polyrel._checking.report import EngineReport


@click.command("check", context_settings={"allow_interspersed_args": False})
@click.argument("program", metavar="[COMMAND [ARGUMENT]...]", nargs=-1)
@click.option("--write-suite", metavar="FILE", help="Only write the cases, with exact answers.")
@click.option("--suite", metavar="FILE", help="Such a file, to grade --results against.")
@click.option("--results", metavar="FILE", help="The engine's answers, as CSV or JSON.")
@click.option(
    "--answers",
    type=click.Choice(ANSWER_KINDS),
    default="reliability",
    show_default=True,
    help="What the engine gives.",
)
@click.option(
    "--tolerance", type=float, default=1e-12, show_default=True, help="The absolute error forgiven."
)
@click.option("--digits", type=float, help="The correct significant digits required besides.")
@click.option("--samples", type=int, help="A Monte Carlo engine's trials, for a binomial test.")
@click.option(
    "--timeout",
    type=click.FloatRange(0, 1e6, min_open=True),
    metavar="SECONDS",
    default=30,
    show_default=True,
    help="For each run of the command.",
)
@click.option("--seed", type=int, default=0, help="Other terminals and probabilities.")
@click.option(
    "--terminals",
    type=click.Choice(["any", "two", "all"]),
    default="any",
    show_default=True,
    help="The terminals that the engine takes.",
)
@click.option("--parallel-edges", is_flag=True, help="It takes parallel edges.")
@click.option("--loops", is_flag=True, help="It takes loops.")
@click.option("--directed", is_flag=True, help="It takes directed networks.")
@click.option("--sources", is_flag=True, help="It takes several sources.")
@click.option("--failing-nodes", is_flag=True, help="It takes nodes that can fail.")
@click.option("--distinct-p/--equal-p", default=True, help="Whether links may differ in p.")
@click.option("--disconnected/--connected", default=True, help="Whether networks may be in pieces.")
@click.option("--most-edges", type=int, metavar="N", help="The largest network that it takes.")
@options.json_option
def command(
    program: tuple[str, ...],
    write_suite: str | None,
    suite: str | None,
    results: str | None,
    timeout: float,
    seed: int,
    as_json: bool,
    **declared: Any,
) -> None:
    """Hold a numeric engine, in any language, to exact answers.

    The COMMAND runs once for each case. It reads the case as JSON, and prints its answer. The exit
    status is 1 if any answer is wrong or missing.

    \b
    polyrel check ./engine --its-own-option
    polyrel check --write-suite suite.json
    polyrel check --suite suite.json --results results.csv
    """
    options.at_most_one({"a command": program, "--write-suite": write_suite, "--results": results})
    if bool(suite) != bool(results) or not (program or write_suite or results):
        raise click.UsageError("give a command, or --write-suite, or both --suite and --results")
    from polyrel._checking import exchange
    from polyrel._checking.engines import examine
    from polyrel._checking.external_engine import ask_program
    from polyrel._checking.judge import Judge
    from polyrel._checking.scope import Supports
    from polyrel._checking.suite import suite as make_suite

    judge = Judge(*(declared.pop(name) for name in ("answers", "tolerance", "digits", "samples")))
    supports = Supports(**declared)
    with showing_progress():
        if write_suite:
            exchange.write_suite(write_suite, cases := make_suite(supports, seed))
            tell(f"{write_suite}: {len(cases)} cases")
            return
        if suite and results:
            report = _grade(suite, results, judge)
        else:
            report = examine(partial(ask_program, program, timeout), supports, judge, seed)
    _print(report, as_json)
    if not report.ok:
        raise click.exceptions.Exit(Status.DISAGREED)


def _grade(suite: str, results: str, judge: "Judge") -> "EngineReport":
    from polyrel._checking import exchange
    from polyrel._checking.engines import grade

    cases = exchange.read_suite(suite)
    return grade(cases, exchange.read_results(results, cases), judge)


def _print(report: "EngineReport", as_json: bool) -> None:
    from polyrel._checking.exchange import question, question_text
    from polyrel._cli.output import echo_json

    if not as_json:
        click.echo(str(report))
        if report.counterexample:
            click.echo(
                f"As the engine gets it:\n    {question_text(report.counterexample)}", nl=False
            )
        return

    def described(outcome: "Outcome") -> dict[str, object]:
        return {
            "verdict": outcome.verdict,
            "detail": outcome.detail,
            "case": question(outcome.case),
        }

    accuracy = report.worst
    names = (*accuracy._fields, "digits", "unreliability_digits") if accuracy else ()
    worst = {name: getattr(accuracy, name) for name in names}
    echo_json(
        ok=report.ok,
        cases=len(report.outcomes),
        left_out=report.left_out,
        worst={name: "inf" if x == math.inf else x for name, x in worst.items()} or None,
        smallest=described(report.smallest) if report.smallest else None,
        findings=list(map(described, report.findings)),
    )
