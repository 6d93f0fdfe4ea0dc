"""Links taken out or added by options give what an edited file gives."""

import pytest

from polyrel._cli.main import main
from tests.support import EXAMPLES, answer, run

LINKS = "id,from,to,p,duct\nL1,a,b,0.9,x\nL2,b,c,0.8,x\nL3,a,c-d,0.7,\nL4,c-d,c,0.6,\nL5,c,b,0.5,\n"


@pytest.fixture
def table(tmp_path):
    def write(text, name="links.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def results(*arguments):
    about = ("network", "with_links", "without_links")
    return {key: value for key, value in answer(*arguments).items() if key not in about}


@pytest.mark.parametrize("name", ["L1", "a--b", "b -- a", "a,b", "a-b", "a -- b [0]"])
@pytest.mark.parametrize("flags", [[], ["--group-column", "duct", "--group-p", "0.5"]])
def test_a_link_is_named_in_many_ways(table, name, flags):
    edited = table(LINKS.replace("L1,a,b,0.9,x\n", ""), "edited.csv")
    changed = answer("eval", table(LINKS), "--without-link", name, *flags)
    assert changed["reliability"] == answer("eval", edited, *flags)["reliability"]
    assert (changed["without_links"], changed["edges"]) == (["a -- b"], 4)


@pytest.mark.parametrize(
    ("command", "flags"),
    [
        ("poly", []),
        ("series", []),
        ("eval", ["-p", "0.9"]),
        ("supply", ["-s", "a", "--mtbf", "1year", "--mttr", "5"]),
        ("availability", ["--failure-rate", "2", "--repair-time", "5"]),
    ],
)
def test_an_added_link_gets_what_the_options_say_of_all(table, command, flags):
    bare = "from,to\na,b\nb,c\n"
    added = results(command, table(bare), "--with-link", "b--c", *flags)
    assert added == results(command, table(bare + "b,c\n", "edited.csv"), *flags)


def test_its_own_probability_wins_over_that_of_all():
    assert (
        answer("eval", "path:2", "-p", "0.9", "--with-link", "0--1=1/2")["reliability"] == "19/20"
    )


def test_a_rate_per_km_measures_it(table):
    abilene, flags = EXAMPLES / "abilene.gml", ["--failure-rate", "0.002/km/year", "--mttr", "12"]
    again = ["--without-link", "Seattle--Denver", "--with-link", "Denver--Seattle"]
    assert results("eval", abilene, *flags, *again) == results("eval", abilene, *flags)


def test_a_network_is_compared_with_itself_as_it_is():
    lines = run("analyze", "path:3", "--with-link", "0--2", "--against", "path:3").stdout
    assert "With 0 -- 2" in lines
    assert "same" not in lines


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--with-link", "a--cd"], "no node 'cd'; did you mean 'c-d'"),
        (["--with-link", "a"], "as in A--B"),
        (["--with-link", "a--b=2"], "between 0 and 1"),
        (["--with-link", "a--b"], "no probability for edge ('a', 'b', 1)"),
        (["--without-link", "a--c"], "no link joins 'a' and 'c'"),
        (["--without-link", "b--c"], "'b -- c [0]' or 'b -- c [1]'"),
        (["--without-link", "L9"], "no link has the id 'L9'"),
    ],
)
def test_mistakes_are_refused(table, flags, message):
    result = run("eval", table(LINKS), *flags)
    assert result.exit_code == 2
    assert message in result.stderr


def test_a_saved_result_cannot_be_changed(tmp_path):
    run("diagram", "cycle:3", "--save", saved := tmp_path / "ring.polyrel")
    assert "--without-link is for networks" in run("poly", saved, "--without-link", "0--1").stderr


def test_every_command_about_one_network_takes_them():
    for command in main.commands.values():
        names = {parameter.name for parameter in command.params}
        assert "network" not in names or {"with_links", "without_links"} <= names
