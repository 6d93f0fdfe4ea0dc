"""``polyrel family``"""

import click

from polyrel._cli import options
from polyrel._cli.terminal import showing_progress

_FAMILY_HELP = """\b
FAMILY is a TOML file, or one of path, cycle, ladder, grid:K, triangular:K,
fan, wheel, prism, mobius, complete."""


@click.command("family", epilog=_FAMILY_HELP)
@click.argument("family")
@click.option("--ends", is_flag=True, help="Connect the two ends, instead of all nodes.")
@click.option(
    "-p",
    metavar="[CLASS=]VALUE",
    multiple=True,
    help="A number or a name, for every link or for one class. Repeat it. [default: p]",
)
@click.option("--node-p", metavar="VALUE", help="The probability that a node works. [default: 1]")
@click.option(
    "-n",
    "lengths",
    type=int,
    metavar="N",
    multiple=True,
    help="Print only R(N): a polynomial, or certified bounds on a number. Repeat it.",
)
@click.option("--exact", is_flag=True, help="With -n, print a number as a fraction.")
@click.option("--target", metavar="VALUE", help="Print only the largest n that reaches this.")
@options.vary_option
@options.digits_option(15)
@click.option("--latex", is_flag=True, help="Print LaTeX.")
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
    ranges: tuple[str, ...],
    digits: int,
    latex: bool,
    memory_limit: str | None,
    full: bool | None,
    as_json: bool,
) -> None:
    """Derive a family's reliability, for every length n."""
    options.at_most_one({"--latex": latex, "--json": as_json, "--vary": ranges})
    options.at_most_one({"-n": lengths, "--target": target, "--vary": ranges})
    from polyrel._cli import derivation, output
    from polyrel._cli.ranges import read_ranges
    from polyrel._families.complete import GilbertRecurrence
    from polyrel._studies.table import study

    terminals = "ends" if ends else "all"
    with showing_progress():
        form = derivation.derive(family, terminals, p, node_p, memory_limit)
        writer = derivation.Writer(form, latex, not (latex or as_json) and output.is_brief(full))
        if lengths:
            found = [writer.members(lengths, digits, exact)]
        elif isinstance(form, GilbertRecurrence):
            raise click.UsageError("complete graphs have no linear recurrence; choose one with -n")
        elif ranges:
            click.echo(study(form, read_ranges(ranges)).to_csv(digits=digits), nl=False)
            return
        elif target is not None:
            found = [writer.largest_n(target)]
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
