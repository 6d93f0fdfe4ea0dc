"""The shell examples of the README and the docs. Their Python examples run as doctests."""

import re
import shlex

import click
import pytest
from click.testing import CliRunner

import polyrel
from polyrel._cli.main import main
from polyrel._io.roles import KINDS
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
README = PAGES[0].read_text()
FIRST_EXAMPLE = re.compile(r"\.venv/bin/polyrel (.*)\n```\n\n```text\n([^`]*)")
SESSION_EXAMPLE = re.compile(r"^\$ polyrel (.*)\n((?:[^$`].*\n)*)", re.MULTILINE)


def is_slow(command):
    return "grid:50x50" in command or "torus:6x6" in command


def examples():
    found = [FIRST_EXAMPLE.search(README).groups()]
    for page in PAGES:
        found += SESSION_EXAMPLE.findall(page.read_text())
    return [
        pytest.param(command, output, id=command, marks=[pytest.mark.slow] * is_slow(command))
        for command, output in found
    ]


def anchors(text):
    """Those that GitHub and the site give to the headings."""
    headings = re.findall(r"^#+ (.*)", text.lower(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(("command", "output"), examples())
def test_shell_example(command, output, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert CliRunner().invoke(main, shlex.split(command)).stdout == output


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = (page.parent / (path or page.name)).read_text(errors="replace")
        assert not anchor or anchor in anchors(target)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_files_that_a_page_names_exist(page):
    for path in re.findall(r"`((?:_\w+|polyrel|tests|examples)/[\w./]*)`", page.read_text()):
        assert (ROOT / ("polyrel" if path.startswith("_") else "") / path).exists(), path


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"](docs/{page.name}) |" not in README] == []


def test_the_citation_is_of_this_version():
    assert f"\nversion: {polyrel.__version__}\n" in (ROOT / "CITATION.cff").read_text()


def test_every_option_has_help_and_the_manual_names_none_that_is_gone():
    options = [p for c in main.commands.values() for p in c.params if isinstance(p, click.Option)]
    assert [each.opts for each in options if not each.help] == []
    known = {name for each in options for name in (*each.opts, *each.secondary_opts)} | {"--help"}
    named = {flag for page in PAGES for flag in re.findall(r"`(--[a-z-]+)", page.read_text())}
    assert named - known == set()


def test_the_manual_lists_every_role():
    page = (ROOT / "docs/files.md").read_text()
    assert [r for kind in KINDS.values() for r in kind.roles if f"`{r}`" not in page] == []


def test_every_public_name_is_documented():
    manual = "".join(page.read_text() for page in PAGES)
    names = [*polyrel.__all__, *polyrel.families.__all__, *polyrel.testing.__all__]
    assert [name for name in names if not re.search(rf"`(\w+\.)?{name}\b", manual)] == []


def test_the_reference_lists_every_public_name_once():
    page = (ROOT / "docs/reference.md").read_text()
    listed = re.findall(r"^\.\. auto\w+:: polyrel\.(\w+)$", page, re.MULTILINE)
    assert sorted(listed) == sorted(polyrel.__all__)


@pytest.mark.parametrize("name", main.commands)
def test_every_command_has_help(name):
    assert main.commands[name].get_short_help_str(62).endswith(".")
    assert "..." not in main.commands[name].get_short_help_str(62)
    assert "--help" in CliRunner().invoke(main, [name, "--help"]).stdout
