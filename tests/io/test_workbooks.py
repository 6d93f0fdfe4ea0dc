"""What a workbook can hold besides plain values."""

import decimal
import io
import zipfile

import openpyxl
import pytest
from gmpy2 import mpq

import polyrel
from tests.support import run

pytestmark = pytest.mark.filterwarnings("error::polyrel.InputWarning")


def workbook(rows, merged=(), hidden=(), percent=()):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    for line in hidden:
        book.active.row_dimensions[line].hidden = True
    for cell in percent:
        book.active[cell].number_format = "0.000%"
    book.save(content)
    return content.getvalue()


def edited(content, *changes):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(result, "w") as new:
        for name in old.namelist():
            part = old.read(name)
            for change in changes:
                part = part.replace(*change)
            new.writestr(name, part)
    return result.getvalue()


@pytest.mark.parametrize("cell", ["#N/A", "#REF!", "#DIV/0!", "=VLOOKUP(A2,D:E,2)"])
def test_a_cell_with_no_value_is_no_node(read, cell):
    with pytest.raises(polyrel.InputError, match="in cell B2"):
        read("n", workbook([["from", "to"], ["s", cell], [cell, "t"]]))
    with pytest.raises(polyrel.InputError, match="in cell C2"):
        read("n", workbook([["from", "to", "kind"], ["s", "t", cell]]), class_column="kind")
    matrix = [[None, *"abc"], ["a", 0, 1, 1], ["b", 1, 0, cell], ["c", 1, 1, 0]]
    with pytest.raises(polyrel.InputError, match="in cell D3"):
        read("n", workbook(matrix))


def test_the_zero_that_stands_for_an_uncalculated_formula_is_no_node(read):
    content = workbook([["from", "to"], ["s", "=D1"], ["=D2", "t"]])
    zeros = [(empty, b"<v>0</v>") for empty in (b"<v />", b"<v/>", b"<v></v>")]
    with pytest.raises(polyrel.InputError, match=r"in cell B2.*save it"):
        read("n", edited(content, *zeros))
    assert "0" in read("n", edited(content, *zeros, (b'fullCalcOnLoad="1"', b"")))


def test_an_error_that_was_saved_as_csv_is_no_node(read):
    with pytest.raises(polyrel.InputError, match="line 2: '#N/A' is an error"):
        read("n", "from,to\ns,#N/A\nt,#N/A")


def test_an_error_in_a_column_that_is_not_used_does_no_harm(read):
    graph = read("n", workbook([["from", "to", "p", "cost"], ["s", "t", 0.5, "#N/A"]]))
    assert polyrel.reliability(graph) == mpq(1, 2)


def test_the_callers_decimal_context_changes_nothing(read):
    rows = [["from", "to", "p"], [10001, 10002, 0.99999], [10002, 10003, 0.99999]]
    content = workbook(rows, percent=["C3"])
    with decimal.localcontext(prec=4, traps=[]):
        graph = read("n", content)
        with pytest.raises(polyrel.InputError, match="the number"):
            read("n", '{"links": [{"source": 1, "target": 2, "p": 1e-9999999999999999999}]}')
    assert list(graph) == ["10001", "10002", "10003"]
    assert polyrel.reliability(graph) == mpq(99999, 100000) ** 2


@pytest.mark.parametrize(
    ("rows", "merged"),
    [
        ([["u", "v", "p"], ["a", "b", 0.5], [None, "c"]], ["A2:A3", "C2:C3"]),
        ([["Links"], ["u", "v", "p"], ["a", "b", 0.5], ["a", "c"]], ["A1:C1", "C3:C4"]),
        (
            [["u", None, "v", "p"], ["a", None, "b", 0.5], [None, None, "c", 0.5]],
            ["A1:B1", "A2:B3"],
        ),
        (
            [["u", "v", "Data"], [None, None, "km", "p"], ["a", "b", 1, 0.5], ["a", "c", 1, 0.5]],
            ["A1:A2", "B1:B2", "C1:D1"],
        ),
    ],
)
def test_merged_cells_fill_their_range(read, rows, merged):
    graph = read("n", workbook(rows, merged))
    assert list(graph.edges(data="p")) == [("a", "b", "0.5"), ("a", "c", "0.5")]


def test_a_merged_range_cannot_pass_the_limit(read):
    content = edited(workbook([["u", "v"], [1, 2]], ["A3:B3"]), (b"A3:B3", b"A2:XFD1048576"))
    with pytest.raises(polyrel.TooLargeError, match="cells"):
        read("n", content)


def test_hidden_rows_are_read_and_noted(tmp_path):
    (tmp_path / "n").write_bytes(workbook([["u", "v"], [1, 2], [2, 3], [3, 1]], hidden=[3, 4, 9]))
    said = run("poly", tmp_path / "n").stderr
    assert ("3 links" in said, "including 2 hidden rows" in said) == (True, True)
