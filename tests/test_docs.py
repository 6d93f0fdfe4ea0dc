"""The shell examples of the README and the docs. Their Python examples run as doctests."""

import re
import shlex

import click
import pytest
from click.testing import CliRunner

import polyrel
from polyrel._cli.main import main
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FIRST_EXAMPLE = re.compile(r"\.venv/bin/polyrel (.*)\n```\n\n```text\n([^`]*)")
SESSION_EXAMPLE = re.compile(r"^\$ polyrel (.*)\n((?:[^$`].*\n)*)", re.MULTILINE)


def examples():
    yield FIRST_EXAMPLE.search(PAGES[0].read_text()).groups()
    for page in PAGES:
        yield from SESSION_EXAMPLE.findall(page.read_text())


@pytest.mark.parametrize(("command", "output"), [pytest.param(*e, id=e[0]) for e in examples()])
def test_shell_example(command, output, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert CliRunner().invoke(main, shlex.split(command)).stdout == output


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]+)#?([^)]*)\)", page.read_text()):
        target = (page.parent / path).read_text(errors="replace").lower()
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in target.replace("-", " ")


def test_every_option_is_documented():
    page = "".join((ROOT / "docs" / name).read_text() for name in ("command-line.md", "files.md"))
    for command in main.commands.values():
        for parameter in command.params:
            assert isinstance(parameter, click.Argument) or f"`{parameter.opts[0]}" in page


def test_every_public_name_is_documented():
    manual = "".join(page.read_text() for page in PAGES)
    names = [*polyrel.__all__, *polyrel.families.__all__, *polyrel.testing.__all__]
    assert [name for name in names if not re.search(rf"`(\w+\.)?{name}\b", manual)] == []


@pytest.mark.parametrize("name", main.commands)
def test_every_command_has_help(name):
    assert main.commands[name].get_short_help_str(62).endswith(".")
    assert "..." not in main.commands[name].get_short_help_str(62)
    assert "--help" in CliRunner().invoke(main, [name, "--help"]).stdout
