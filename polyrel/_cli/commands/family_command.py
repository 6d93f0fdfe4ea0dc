"""``polyrel family``"""

from functools import partial

import click

from polyrel._cli.flags import options
from polyrel._cli.flags.command import subcommand
from polyrel._cli.flags.flag import flag
from polyrel._cli.terminal import showing_progress

_FAMILY_HELP = """\b
FAMILY is a TOML file, or one of path, cycle, ladder, grid:K, triangular:K,
cylinder:K, torus:K, fan, wheel, prism, mobius, complete."""


@subcommand("family", epilog=_FAMILY_HELP)
@click.argument("family")
@flag("--ends", "Connect the two ends, instead of all nodes.")
@flag(
    "-p [CLASS=]VALUE...",
    "The probability of every link, or of one class, as a number or a name. [default: p]",
)
@flag("--node-p VALUE", "The probability that a node works. [default: 1]")
@flag(
    "-n lengths N...",
    "Print only R(N): a polynomial, or certified bounds on a number. Repeat it.",
    type=int,
)
@flag("--exact", "With -n, print a number as a fraction.")
@flag("--target VALUE", "Print only the largest n with this reliability.")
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
    node_p: str | None,
    lengths: tuple[int, ...],
    exact: bool,
    target: str | None,
    matrix: bool,
    per_edge: bool,
    ranges: tuple[str, ...],
    digits: int,
    latex: bool,
    memory_limit: str | None,
    full: bool | None,
    as_json: bool,
) -> None:
    """Derive a family's reliability, for every length n."""
    options.at_most_one({"--latex": latex, "--json": as_json, "--vary": ranges})
    wanted = {"-n": lengths, "--target": target, "--vary": ranges}
    options.at_most_one(wanted | {"--per-edge" if per_edge else "--matrix": matrix or per_edge})
    from polyrel._cli.flags.ranges import read_ranges
    from polyrel._cli.reports import family_report, output
    from polyrel._families.complete import GilbertRecurrence
    from polyrel._families.derive import closed_form, transfer_matrix
    from polyrel._studies.study import study

    terminals = "ends" if ends else "all"
    question = family, terminals, p, node_p
    if matrix or per_edge:
        with showing_progress():
            transfer = family_report.derive(partial(transfer_matrix, per_edge=per_edge), *question)
        if as_json:
            fields = family_report.matrix_fields(transfer)
            output.echo_json(family=family, terminals=terminals, transfer_matrix=fields)
        else:
            output.echo_lines((transfer.latex() if latex else transfer.text()).split("\n"))
        return
    with showing_progress():
        form = family_report.derive(partial(closed_form, memory_limit=memory_limit), *question)
        writer = family_report.Writer(form, latex, not (latex or as_json) and output.is_brief(full))
        if lengths:
            found = [writer.members(lengths, digits, exact)]
        elif isinstance(form, GilbertRecurrence):
            raise click.UsageError("complete graphs have no linear recurrence; choose one with -n")
        elif ranges:
            click.echo(study(form, read_ranges(ranges)).to_csv(digits=digits), nl=False)
            return
        elif target is not None:
            found = [writer.largest_n(target)]
        elif as_json:
            output.echo_json(
                family=family, terminals=terminals, **writer.closed_form_fields(digits)
            )
            return
        else:
            found = list(writer.closed_form(digits))
    if as_json:
        output.echo_json(family=family, terminals=terminals, **{f.key: f.exact for f in found})
    elif latex:
        click.echo(" \\\\\n".join(line for finding in found for line in finding.lines))
    else:
        heading = (
            f"{family}, n from {form.first_n}. Terminals: {'the ends' if ends else 'all nodes'}"
        )
        output.echo_lines([heading, *output.with_shortening_note(output.under_headings(found))])
