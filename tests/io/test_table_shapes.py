"""Tables with single quotes, or with headings that are repeated."""

import pytest

import polyrel

pytestmark = pytest.mark.filterwarnings("error::polyrel.InputWarning")


@pytest.mark.parametrize(
    ("content", "ends"),
    [
        ("'from','to'\n'a, b','O''Hare'", ("a, b", "O'Hare")),
        ("from;to;tags\na; 'b' ;'\"x\";\"y\"'", ("a", "b")),
        ("from,to\n's-Hertogenbosch,'t Zand", ("'s-Hertogenbosch", "'t Zand")),
        ("from,to\n'a',\"b, c\"", ("'a'", "b, c")),
        ("from,to\nl'Aquila,Coeur d'", ("l'Aquila", "Coeur d'")),
    ],
)
def test_single_quotes(read, content, ends):
    assert list(read("n.csv", content).edges()) == [ends]


def test_a_repeated_heading_is_named_by_its_position(read):
    content = "from,to,up,up\na,b,0.5,0.25"
    assert read("n", content).number_of_edges() == 1
    assert read("n", content, p_column=4)["a"]["b"][0]["p"] == "0.25"
    with pytest.raises(polyrel.InputError, match=r"several columns .* 'up \[column 4\]'"):
        read("n", content, p_column="up")


def test_a_repeated_heading_keeps_its_unit(read):
    content = "from,to,T (d),T (d)\na,b,3,1"
    assert read("n", content, mtbf_column=3, mttr_column=4)["a"]["b"][0]["mtbf"] == 72
