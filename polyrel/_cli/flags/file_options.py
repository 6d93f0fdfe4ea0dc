"""The options about how a file is read. They are the keywords of `read_network`."""

from functools import partial

import click

from polyrel._io.format_list import FILE_FORMATS, MATRIX_VALUES


class _FileOption(click.Option):
    pass


class NetworkCommand(click.Command):
    """Its help lists the options about files apart, since few runs need any."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        options = [p for p in self.get_params(ctx) if isinstance(p, click.Option)]
        for heading, about_files in (("Options", False), ("Reading the file", True)):
            own = (p for p in options if isinstance(p, _FileOption) == about_files)
            with formatter.section(heading):
                formatter.write_dl([row for p in own if (row := p.get_help_record(ctx))])


_option = partial(click.option, cls=_FileOption)
_column = partial(_option, metavar="NAME")

STRUCTURE = [
    _option(
        "--format",
        type=click.Choice(FILE_FORMATS),
        metavar="NAME",
        help=f"One of {', '.join(FILE_FORMATS)}. [default: by content and name]",
    ),
    _option("--directed", is_flag=True, help="Each link is a one-way arc."),
    _option(
        "--undirected",
        is_flag=True,
        help="Links are two-way, and a pair listed in both directions is one link.",
    ),
    _option("--ignore-terminals", is_flag=True, help="Ignore the terminals that the file states."),
    _option("--encoding", metavar="NAME", help="The text's encoding, such as cp1251."),
    _option(
        "--sheet",
        metavar="NAME",
        help="The sheet of links, or several: lines,trafos.",
    ),
    _option("--skip-lines", type=int, default=0, metavar="N", help="Skip the first N lines."),
    _option("--no-header", is_flag=True, help="The first row is a link, not a header."),
    _column(
        "--source-column", help="The column of each link's first node, by heading or position."
    ),
    _column("--target-column", help="The column of each link's second node."),
    _option(
        "--matrix-values",
        type=click.Choice(MATRIX_VALUES),
        metavar="KIND",
        help=f"What a matrix holds, if not 0 and 1: {', '.join(MATRIX_VALUES)}.",
    ),
    _option(
        "--link-table",
        metavar="FILE",
        help="A table, or a sheet, that adds columns to the links, by their ids or ends.",
    ),
    _column(
        "--status-column",
        help="The column that says which links are in service. NAME=A,B keeps the rows with "
        "those values, NAME!=A,B leaves them out, and none keeps every row.",
    ),
    _option(
        "--column",
        "columns",
        metavar="TABLE.ROLE=HEADING",
        multiple=True,
        help="Give any column its role, as in nodes.node=bus. The heading none gives the role to "
        "no column, and the role unused ends a warning. Repeat it.",
    ),
    _column("--count-column", help="The column that counts each row's parallel links, or none."),
]
PROBABILITIES = [
    _column("--p-column", help="The column of probabilities of working."),
    _column("--q-column", help="The column of probabilities of failing."),
    _column("--mtbf-column", help="The column of mean times between failures."),
    _column("--rate-column", help="The column of failure rates, per year unless it has a unit."),
    _option(
        "--failure-rate",
        metavar="RATE",
        help="One failure rate for all links, such as 0.002/km/year.",
    ),
    _column(
        "--length-column",
        help="The column of lengths, for a rate per km; or the word coordinates.",
    ),
    _column("--mttr-column", help="The column of mean times to repair."),
    _option(
        "--repair-time", metavar="TIME", help="One repair time for all links, such as 12h or 2days."
    ),
    _column("--class-column", help="The column of classes, each of which gets a symbol."),
    _option("--p-file", metavar="FILE", help="A file of probabilities, in the links' order."),
    _option("--percent/--no-percent", default=None, help="Whether 99.9 means 99.9%."),
    _option("--decimal", type=click.Choice([".", ","]), help="The decimal mark of mean times."),
    _option(
        "--node-table",
        metavar="FILE",
        help="A table of nodes, with any of the columns p, source, demand and customers.",
    ),
    _option("--node-sheet", metavar="NAME", help="The workbook's sheet that holds that table."),
    _column("--node-p-column", help="The column, or attribute, of the nodes' probabilities."),
    _column("--demand-column", help="The column, or attribute, of the nodes' demands."),
    _column("--customers-column", help="The column, or attribute, of their numbers of customers."),
]
