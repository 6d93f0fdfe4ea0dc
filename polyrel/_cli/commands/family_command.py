"""``polyrel family``"""

from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from polyrel._cli.flags import options
from polyrel._cli.flags.command import subcommand
from polyrel._cli.flags.criterion_flags import KEYWORDS
from polyrel._cli.flags.flag import flag
from polyrel._cli.terminal import showing_progress

if TYPE_CHECKING:
    from polyrel._cli.reports.family_report import Writer
    from polyrel._cli.reports.output import Finding

_FAMILY_HELP = """\b
FAMILY is a TOML file, or one of path, cycle, ladder, grid:K, triangular:K,
cylinder:K, torus:K, fan, wheel, prism, antiprism, mobius, complete; or of
the self-similar sierpinski[:K], hanoi[:K], pseudofractal, apollonian,
diamond[:K]."""


class _Wanted(NamedTuple):
    """The options that say what to print."""

    failing: tuple[str, ...]
    lengths: tuple[int, ...]
    exact: bool
    target: str | None
    up_to: int | None
    mean_life: bool
    measured: tuple[str, ...]
    frequency: bool
    rates: tuple[str, ...]
    shape: str | None
    plot: str | None

    @property
    def of_chains(self) -> dict[str, object]:
        """Those that need a linear recurrence."""
        given: dict[str, object] = {"--target": self.target, "--series": self.up_to is not None}
        given |= {"--mean-life": self.mean_life, "--birnbaum": self.measured}
        return given | {"--frequency": self.frequency, "--plot": self.plot}

    def check(self, others: dict[str, object]) -> None:
        options.at_most_one({"-n": self.lengths and not self.plot, **self.of_chains, **others})
        for given, serves, needs in (
            (self.failing, self.lengths and not self.plot, "--failing needs -n, and no --plot"),
            (self.plot, len(self.lengths) == 1, "--plot needs one -n"),
            (self.shape, self.mean_life, "--shape needs --mean-life"),
            (
                self.rates,
                self.mean_life or self.frequency,
                "--rate needs --mean-life or --frequency",
            ),
        ):
            if given and not serves:
                raise click.UsageError(needs)


@subcommand("family", epilog=_FAMILY_HELP)
@click.argument("family")
@flag("--ends", "Connect the two ends, instead of all nodes.")
@flag(
    "-p [CLASS=]VALUE...",
    "The probability of every link, or of one class, as a number or a name. [default: p]",
)
@flag("--node-p [CLASS=]VALUE...", "The probability of every node, or of one class. [default: 1]")
@flag("--survivors", KEYWORDS["survivors"].help)
@flag(
    "--failing WHAT...",
    "With -n, what works with probability p: links, nodes, all, or a class. Repeat it.",
)
@flag(
    "-n lengths N...",
    "Print only R(N): a polynomial, or certified bounds on a number. Repeat it.",
    type=int,
)
@flag("--exact", "With -n, print a number as a fraction.")
@flag("--target VALUE", "Print only the largest n with this reliability.")
@flag(
    "--series up_to K",
    "Print only 1 - R(n) and the dominant eigenvalue, up to the K-th power of q.",
    type=int,
)
@flag("--mean-life", "Print only the mean time to failure, as n grows.")
@flag(
    "--birnbaum measured WHAT...",
    "Derive instead the sum of the Birnbaum measures of a class, or of links, nodes or all.",
)
@flag("--frequency", "Derive instead how often it fails, if p is an availability.")
@flag(
    "--rate rates [CLASS=]VALUE...",
    "The failure rate, for --mean-life or --frequency; for the second, perhaps by class. "
    "[default: 1]",
)
@flag("--shape VALUE", "For --mean-life, the shape of Weibull lives. [default: 1]")
@flag("--plot FILE", "Draw the roots for one -n, with the curves on which they gather.")
@flag("--matrix", "Print only the transfer matrix, with its states.")
@flag("--per-edge", "Print that matrix with a symbol for each edge of the cell.")
@options.vary_option
@options.digits_option(15)
@flag("--latex", "Print LaTeX.")
@options.memory_option
@options.full_option
@options.json_option
def command(
    family: str,
    ends: bool,
    p: tuple[str, ...],
    node_p: tuple[str, ...],
    survivors: bool,
    matrix: bool,
    per_edge: bool,
    ranges: tuple[str, ...],
    digits: int,
    latex: bool,
    memory_limit: str | None,
    full: bool | None,
    as_json: bool,
    **what: Any,
) -> None:
    """Derive a family's reliability, for every length or stage n."""
    wanted = _Wanted(**what)
    options.at_most_one(
        {"--latex": latex, "--json": as_json, "--vary": ranges, "--plot": wanted.plot}
    )
    wanted.check({"--vary": ranges, "--per-edge" if per_edge else "--matrix": matrix or per_edge})
    if wanted.failing and (p or node_p):
        raise click.UsageError(
            "--failing gives components the one p, so it takes no -p or --node-p"
        )
    from polyrel._cli.flags.family_flags import derive
    from polyrel._cli.flags.ranges import read_ranges
    from polyrel._cli.reports import family_report, output
    from polyrel._families.complete import GilbertRecurrence
    from polyrel._families.derive import closed_form, transfer_matrix
    from polyrel._families.sequence import LinearSequence
    from polyrel._studies.study import study

    terminals = "ends" if ends else "all"
    question = family, terminals, p, node_p, survivors
    asked = {"family": family, "terminals": terminals, **({"survivors": True} if survivors else {})}
    if matrix or per_edge:
        with showing_progress():
            transfer = derive(partial(transfer_matrix, per_edge=per_edge), *question)
        if as_json:
            output.echo_json(**asked, transfer_matrix=family_report.matrix_fields(transfer))
        else:
            output.echo_lines((transfer.latex() if latex else transfer.text()).split("\n"))
        return
    with showing_progress():
        form = derive(partial(closed_form, memory_limit=memory_limit), *question)
        if isinstance(form, GilbertRecurrence) and (wanted.failing or not wanted.lengths):
            raise click.UsageError(
                "complete graphs have no linear recurrence; choose one with -n, and no --failing"
            )
        for name, given in wanted.of_chains.items():
            if given and not isinstance(form, LinearSequence):
                raise click.UsageError(f"{name} is for chains and rings of cells")
        if ranges:
            click.echo(study(form, read_ranges(ranges)).to_csv(digits=digits), nl=False)
            return
        if wanted.plot:
            from polyrel._plotting.canvas import write_picture
            from polyrel._plotting.root_limits import plot_root_limits

            write_picture(wanted.plot, lambda: plot_root_limits(form, wanted.lengths[0]))
            return
        brief = not (latex or as_json) and output.is_brief(full)
        writer = family_report.Writer(_sequence(form, wanted), latex, brief)
        found = _findings(writer, wanted, digits, as_json)
    if as_json:
        output.echo_json(**asked, **{finding.key: finding.exact for finding in found})
    elif latex:
        click.echo(" \\\\\n".join(line for finding in found for line in finding.lines))
    else:
        heading = (
            f"{family}, n from {form.first_n}. Terminals: {'the ends' if ends else 'all nodes'}"
        )
        heading += f". {KEYWORDS['survivors'].heading}" * survivors
        output.echo_lines([heading, *output.with_shortening_note(output.under_headings(found))])


def _sequence(form: Any, wanted: _Wanted) -> Any:
    """The reliability, or what is wanted in its place."""
    from polyrel._cli.flags.family_flags import by_class

    if not wanted.frequency:
        return form.birnbaum(wanted.measured) if wanted.measured else form
    if None in (rates := by_class(wanted.rates or ("1",))) and len(rates) > 1:
        raise click.UsageError("give one --rate for all, or one for each class")
    return form.frequency(rates.get(None, rates))


def _findings(writer: "Writer", wanted: _Wanted, digits: int, as_json: bool) -> list["Finding"]:
    from polyrel._cli.reports import limit_report
    from polyrel._cli.reports.output import Finding
    from polyrel._families.recursion import Recursion

    form, latex = writer.form, writer.latex
    if wanted.failing:
        return [writer.polynomials(wanted.lengths, wanted.failing)]
    if wanted.lengths:
        return [writer.members(wanted.lengths, digits, wanted.exact)]
    if wanted.target is not None:
        return [writer.largest_n(wanted.target)]
    if wanted.up_to is not None:
        return list(limit_report.series(form, wanted.up_to, latex))
    if wanted.mean_life:
        if len(wanted.rates) > 1:
            raise click.UsageError("--mean-life takes one --rate")
        (rate,) = wanted.rates or ("1",)
        return [limit_report.mean_life(form, rate, wanted.shape or "1", latex)]
    if isinstance(form, Recursion):
        return list(limit_report.recursion(form, digits, latex, writer.brief))
    if as_json:
        return [
            Finding(key, each, "", []) for key, each in writer.closed_form_fields(digits).items()
        ]
    return list(writer.closed_form(digits))
