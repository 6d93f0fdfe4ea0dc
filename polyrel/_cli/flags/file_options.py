"""The options about how a file is read. They are the keywords of `read_network`."""

import click

from polyrel._cli.flags.flag import flag, section
from polyrel._io.format_list import FILE_FORMATS, MATRIX_VALUES

structure = section(
    "Reading the file",
    flag("--format NAME", f"One of {', '.join(FILE_FORMATS)}.", type=click.Choice(FILE_FORMATS)),
    flag("--directed", "Each link is a one-way arc."),
    flag("--undirected", "Links are two-way, and a pair listed in both directions is one link."),
    flag("--ignore-terminals", "Ignore the terminals that the file states."),
    flag("--encoding NAME", "The text's encoding, such as cp1251."),
    flag("--sheet NAME", "The sheet of links, or several: lines,trafos."),
    flag("--skip-lines N", "Skip the first N lines.", type=int, default=0),
    flag("--no-header", "The first row is a link, not a header."),
    flag(
        "--matrix-values KIND",
        f"What a matrix holds, if not 0 and 1: {', '.join(MATRIX_VALUES)}.",
        type=click.Choice(MATRIX_VALUES),
    ),
)
link_columns = section(
    "Tables and columns",
    flag(
        "--column columns TABLE.ROLE=HEADING...",
        "Give any column its role, as in nodes.node=bus. The heading none gives the role to no "
        "column, and the role unused ends a warning. polyrel inspect shows the roles. Repeat it.",
    ),
    flag(
        "--link-table FILE", "A table or sheet that adds columns, by the links' ids, ends or types."
    ),
    flag("--source-column NAME", "The column of each link's first node, by heading or position."),
    flag("--target-column NAME", "The column of each link's second node."),
    flag(
        "--status-column NAME",
        "The column that says which links are in service. NAME=A,B keeps the rows with those "
        "values, NAME!=A,B leaves them out, and none keeps every row.",
    ),
    flag("--count-column NAME", "The column that counts each row's parallel links, or none."),
)
data_columns = section(
    "Tables and columns",
    flag("--p-column NAME", "The column of probabilities of working."),
    flag("--q-column NAME", "The column of probabilities of failing."),
    flag("--class-column NAME", "The column of classes, each of which gets a symbol."),
    flag("--mtbf-column NAME", "The column of mean times between failures."),
    flag("--rate-column NAME", "The column of failure rates, per year unless it has a unit."),
    flag("--length-column NAME", "The column of lengths, for a rate per km; or coordinates."),
    flag("--mttr-column NAME", "The column of mean times to repair."),
    flag("--p-file FILE", "A file of probabilities, in the links' order."),
    flag("--percent/--no-percent", "Whether 99.9 means 99.9%.", default=None),
    flag("--decimal", "The decimal mark, where it is in doubt.", type=click.Choice([".", ","])),
    flag(
        "--node-table FILE", "A table of nodes or loads: their p, source, demand, customers, place."
    ),
    flag("--node-sheet NAME", "The workbook's sheet that holds that table."),
    flag("--node-p-column NAME", "The column, or attribute, of the nodes' probabilities."),
    flag("--demand-column NAME", "The column, or attribute, of the nodes' demands."),
    flag("--customers-column NAME", "The column, or attribute, of their numbers of customers."),
)
