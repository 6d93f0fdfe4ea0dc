"""What every command has: a help that fits a screen, a whole one in sections, and ``--options``."""

from collections.abc import Callable
from typing import Any

import click

from polyrel._cli.flags.flag import Flag

_SECTIONS = (
    *("Options", "Candidates", "Scenarios", "What must work", "Failure data", "Devices", "What if"),
    *("Sizes of outages", "Tables and columns", "Reading the file", "Effort", "Output"),
)
# For each command: what follows its name in an example, and the options that most runs need.
_IN_BRIEF = {
    "inspect": ("lines.csv --node-table loads.csv", "--node-table --link-table --column --csv"),
    "poly": ("grid:4x4 -t 0,0 -t 3,3", "-t --form --latex --save --json"),
    "eval": ("backbone.gml -t Seattle -t Atlanta -p 0.99", "-t -p --node-p --certified --json"),
    "series": ("grid:20x20 --up-to 4", "-t --up-to --latex --json"),
    "importance": ("backbone.gml -p 0.99 --top 5", "-t -p --measure --top --certified"),
    "supply": ("grid.m --mtbf 2years --mttr 8h", "-s -p --mtbf --mttr --node-table --devices"),
    "design": (
        "backbone.gml -p 0.99 --nearest 3 --budget 400",
        "--budget --goal --candidates --nearest -p",
    ),
    "availability": ("backbone.gml --mtbf 1year --mttr 12h", "-t --mtbf --failure-rate --mttr"),
    "analyze": ("cycle:6 --target 99.999%", "-t --target --against --roots --json"),
    "study": (
        "backbone.gml --vary p=0.9:0.99:0.01",
        "-t --vary --scenarios --node-p --class-column",
    ),
    "verify": ("petersen", "-t --method --time-limit --json"),
    "diagram": ("petersen --list cuts --limit 10", "-t --list --limit --picture --save"),
    "family": ("ladder -p 0.99 -n 1000", "--ends -p -n --target --latex"),
    "plot": ("backbone.gml -p 0.99 --kind importance -o links.png", "-o --kind -t -p --vary"),
    "check": ("./engine --its-own-option", "--answers --samples --network --write-suite"),
    "batch": ("networks/ -p 0.9 -o results.jsonl", "-t -p -o --resume --jobs"),
}


class _Command(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        typed = self.make_parser(ctx).parse_args(list(args))[0]
        if isinstance(path := typed.get("options_file"), str):
            from polyrel._cli.flags.options_file import words_from

            args = [*words_from(path, ctx, typed), *args]
        return super().parse_args(ctx, args)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        options = [each for each in self.get_params(ctx) if isinstance(each, click.Option)]
        for title in _SECTIONS:
            own = (each for each in options if getattr(each, "section", Flag.section) == title)
            if rows := [row for each in own if (row := each.get_help_record(ctx))]:
                with formatter.section(title):
                    formatter.write_dl(rows)

    def brief_help(self, ctx: click.Context) -> str:
        example, essentials = _IN_BRIEF[str(self.name)]
        options = {name: each for each in self.params for name in each.opts}
        formatter = ctx.make_formatter()
        self.format_usage(ctx, formatter)
        formatter.write(f"\n  {self.get_short_help_str(80)}\n\n  polyrel {self.name} {example}\n")
        with formatter.section("The main options"):
            rows = (options[name].get_help_record(ctx) for name in essentials.split())
            formatter.write_dl(
                [(row[0], row[1].partition(". ")[0].rstrip(".") + ".") for row in rows if row]
            )
        return formatter.getvalue() + f"\nFor all the options: polyrel {self.name} --help"


def _show_brief_help(ctx: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted and isinstance(ctx.command, _Command):
        click.echo(ctx.command.brief_help(ctx))
        ctx.exit()


def subcommand(name: str, **more: Any) -> Callable[[Callable[..., None]], click.Command]:
    def decorate(function: Callable[..., None]) -> click.Command:
        settings = {"help_option_names": ["--help"], **more.pop("context_settings", {})}
        made = click.command(name, _Command, context_settings=settings, **more)(function)
        unseen: dict[str, Any] = {"expose_value": False, "is_eager": True}
        from_file = "Take options from this TOML file. Those that are typed win."
        made.params += [
            Flag(["--options", "options_file"], metavar="FILE", help=from_file, **unseen),
            Flag(
                ["-h"],
                is_flag=True,
                callback=_show_brief_help,
                help="Show the main options.",
                **unseen,
            ),
        ]
        return made

    return decorate
