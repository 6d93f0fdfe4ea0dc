"""``polyrel check``"""

import math
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from polyrel._cli.flags import options
from polyrel._cli.flags.command import subcommand
from polyrel._cli.flags.flag import flag
from polyrel._cli.terminal import Status, showing_progress, tell
from polyrel._errors import counted
from polyrel._solving.methods import ANSWER_KINDS, QUESTIONS

if TYPE_CHECKING:
    from polyrel._checking.engine_report import EngineReport
    from polyrel._checking.judge import Judge, Outcome
    from polyrel._checking.own_networks import OwnNetwork


@subcommand("check", context_settings={"allow_interspersed_args": False})
@click.argument("program", metavar="[COMMAND [ARGUMENT]...]", nargs=-1)
@flag("--write-suite FILE", "Only write the cases, with their answers.")
@flag("--suite FILE", "A file from --write-suite, to grade --results against.")
@flag("--results FILE", "The engine's answers, as CSV or JSON.")
@flag(
    "--network networks NETWORK...",
    "A file or named graph of your own, in place of the usual cases. Repeat it for more.",
)
@flag("-t --terminal named NODE...", "A terminal of that network; for supply, a source.")
@flag("-p P...", "A probability for its links. May be repeated.")
@flag(
    "--time-limit SECONDS",
    "The time for proving bounds on one case, where no exact value is in reach.",
    type=float,
    default=60,
    show_default=True,
)
@flag(
    "--question",
    "What is asked: of the network, of each node, or of each link. [default: reliability]",
    type=click.Choice(QUESTIONS),
)
@flag(
    "--answers",
    "What the engine gives. An estimate is that of 1 - R, and its standard error.",
    type=click.Choice(ANSWER_KINDS),
    default="reliability",
    show_default=True,
)
@flag(
    "--tolerance NUMBER",
    "The largest absolute error that is accepted.",
    type=float,
    default=1e-12,
    show_default=True,
)
@flag("--digits NUMBER", "Also require this many correct significant digits.", type=float)
@flag("--samples N", "A Monte Carlo engine's number of trials, for a binomial test.", type=int)
@flag(
    "--timeout SECONDS",
    "The time allowed for each run of the command.",
    type=click.FloatRange(0, 1e6, min_open=True),
    default=30,
    show_default=True,
)
@flag("--seed N", "Change this to draw other terminals and probabilities.", type=int, default=0)
@flag(
    "--terminals",
    "The terminals that the engine takes.",
    type=click.Choice(["any", "two", "all"]),
    default="any",
    show_default=True,
)
@flag("--parallel-edges", "The engine takes parallel edges.")
@flag("--loops", "The engine takes loops.")
@flag("--directed", "The engine takes directed networks.")
@flag("--sources", "The engine takes several sources.")
@flag("--failing-nodes", "The engine takes nodes that can fail.")
@flag("--groups", "The engine takes shared-risk groups.")
@flag("--fed-by", "The engine takes fed_by, and so several sources.")
@flag("--max-hops", "The engine takes a limit on hops.")
@flag("--at-least", "The engine takes a number of terminals that is enough.")
@flag("--survivors", "The engine takes survivors, and so nodes that can fail.")
@flag("--distinct-p/--equal-p", "Whether links may differ in p.", default=True)
@flag("--disconnected/--connected", "Whether networks may be in pieces.", default=True)
@flag("--most-edges N", "The most edges that the engine takes.", type=int)
@flag("--plot FILE", "For estimates, draw the relative error and its cost as q falls.")
@options.json_option
def command(
    program: tuple[str, ...],
    write_suite: str | None,
    suite: str | None,
    results: str | None,
    networks: tuple[str, ...],
    named: tuple[str, ...],
    p: tuple[str, ...],
    question: Any,
    plot: str | None,
    timeout: float,
    seed: int,
    as_json: bool,
    **declared: Any,
) -> None:
    """Test a program, in any language, against proved answers.

    The COMMAND runs once for each case. It reads the case as JSON, and prints its answer. The exit
    status is 1 if any answer is wrong, missing or undecided.

    \b
    polyrel check ./engine --its-own-option
    polyrel check --network grid:20x20 --samples 100000 ./engine
    polyrel check --write-suite suite.json
    polyrel check --suite suite.json --results results.csv
    """
    options.at_most_one({"a command": program, "--write-suite": write_suite, "--results": results})
    if bool(suite) != bool(results) or not (program or write_suite or results):
        raise click.UsageError("give a command, or --write-suite, or both --suite and --results")
    options.at_most_one({"--network": networks, "--suite": suite})
    options.at_most_one({"--question": question, "--suite": suite})
    if plot and (write_suite or declared["answers"] != "estimate"):
        raise click.UsageError("--plot is for grading with --answers estimate")
    if (named or p) and not networks:
        raise click.UsageError("-t and -p are for a --network of your own")
    from polyrel._checking import exchange
    from polyrel._checking.engines import examine
    from polyrel._checking.external_engine import ask_program
    from polyrel._checking.judge import Judge
    from polyrel._checking.own_networks import own_cases
    from polyrel._checking.suite import suite as make_suite
    from polyrel._checking.supports import Supports
    from polyrel._plotting.canvas import picture_format, write_picture
    from polyrel._plotting.merit_curves import plot_merit

    judge = Judge(*map(declared.pop, ("answers", "tolerance", "digits", "samples", "time_limit")))
    supports, question = Supports(**declared), question or "reliability"
    judge.check(question)
    if plot:
        picture_format(plot)
    with showing_progress():
        if suite and results:
            report = _grade(suite, results, judge)
        else:
            own = [_read(network, named) for network in networks]
            if own:
                cases = own_cases(own, supports, p or None, question, seed)
            else:
                cases = make_suite(supports, seed, question, judge.answers == "estimate")
            if write_suite:
                exchange.write_suite(write_suite, cases, judge.time_limit)
                tell(f"{write_suite}: {counted(len(cases), 'case')}")
                return
            ask = partial(ask_program, program, timeout)
            report = examine(ask, cases, supports, judge, own=bool(own))
    _print(report, as_json)
    if plot:
        write_picture(plot, lambda: plot_merit(report))
    if not report.ok:
        raise click.exceptions.Exit(Status.DISAGREED)


def _read(network: str, terminals: tuple[str, ...]) -> "OwnNetwork":
    from polyrel._checking.own_networks import OwnNetwork
    from polyrel._cli.flags.request import Request
    from polyrel._cli.loading import load_question

    question = load_question(Request.taken_from({"network": network, "terminals": terminals}))
    return OwnNetwork(network, question.graph, question.terminals)


def _grade(suite: str, results: str, judge: "Judge") -> "EngineReport":
    from polyrel._checking import exchange
    from polyrel._checking.engines import grade

    cases = exchange.read_suite(suite)
    return grade(cases, exchange.read_results(results, cases), judge)


def _print(report: "EngineReport", as_json: bool) -> None:
    from polyrel._checking.exchange import question, question_text
    from polyrel._cli.reports.output import echo_json

    if not as_json:
        text = str(report)
        for name, value in (report.advice or {}).items():  # as it is typed here
            text = text.replace(f"{name}={value!r}", f"--{name} {value}", 1)
        click.echo(text)
        if report.counterexample and report.counterexample._printable:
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
        blind=len(report.blind),
        advice=report.advice,
        joint_faults=report.joint_faults,
        silent_ranges=report.silent_ranges,
        spread=report.spread,
        merit={name: _finite(each._asdict()) for name, each in (report.merit or {}).items()},
    )


def _finite(fields: dict[str, Any]) -> dict[str, object]:
    """JSON has no infinity."""
    return {
        name: [x if math.isfinite(x) else "inf" for x in own] if isinstance(own, tuple) else own
        for name, own in fields.items()
    }
