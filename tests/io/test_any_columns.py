"""However a table's columns are changed, the answer stays right or a message names the column."""

import csv
import io
import json
import random
import re

import pytest

from tests.support import run

TABLES = {
    "links": "id,from,to,type,km,in service,parallel,duct\nL1,s,a,cable,2,yes,1,north\n"
    "L2,a,b,pole,3,yes,2,north\nL3,b,c,pole,5,yes,1,\nL4,s,c,cable,7,yes,1,east\n"
    "L5,a,c,pole,4,no,1,",
    "link_table": "type,failure rate (per km per year),repair time (h)\ncable,0.1,40\npole,0.5,6",
    "nodes": "load id,bus,role,demand (kW),customers,lat,lon\nD0,s,source,0,0,48.1,11.2\n"
    "D1,a,load,30,4,48.2,11.3\nD2,b,load,15,2,48.3,11.1\nD3,b,load,25,3,48.3,11.1\n"
    "D4,c,load,70,9,48.4,11.5",
    "devices": "link,node,kind,normally open\nL1,s,breaker,no\nL4,s,breaker,no\nL2,a,switch,no\n"
    "L3,c,switch,yes",
    "candidates": "from,to,cost (EUR/km),mtbf (years),mttr (h),replaces,device\n"
    "s,b,3,20,9,,breaker\ns,a,2,50,8,L1,",
    "groups": "group,mtbf (years),mttr (h)\nnorth,30,20\neast,10,50",
}
FLAGS = {
    "link_table": "--link-table",
    "nodes": "--node-table",
    "devices": "--devices",
    "candidates": "--candidates",
    "groups": "--group-table",
}
ASKED = "--group-column duct --switching-time 1h --goal supply --budget 90 --json"
HEADINGS = [
    *("zzz", "Bemerkung", "value", "P", "p", "id", "name", "bus", "node", "type", "status", "x"),
    *("length", "rate", "cost", "load", "closed", "source", "lat", "kind", "mttr", "unit", "to"),
]
CELLS = [["0", "1"], ["yes", "no"], ["open", "closed"], ["0.5", "0.25", "3"], ["a", "b", "c", "s"]]


def solved(folder, tables):
    for kind, rows in tables.items():
        with (folder / f"{kind}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    flags = [word for kind, flag in FLAGS.items() for word in (flag, f"{kind}.csv")]
    result = run("design", "links.csv", *flags, *ASKED.split())
    assert result.exit_code in (0, 2), result.stderr
    found = json.loads(result.stdout or "{}")
    return [found.get(key) for key in ("loss_before", "loss", "cost")], result.stderr


def changed(rng, rows):
    """The rows with one change, and the headings of which a message must name one."""
    columns = [list(column) for column in zip(*rows, strict=True)]
    place, change = rng.randrange(len(columns)), rng.choice(["rename", "reorder", "repeat", "add"])
    named = [columns[place][0]]
    if change == "reorder":
        rng.shuffle(columns)
        named = []
    elif change == "rename":
        columns[place][0] = rng.choice(HEADINGS)
        named.append(columns[place][0])
    else:
        heading, *cells = columns[place]
        if change == "add":
            heading, words = rng.choice(HEADINGS), rng.choice(CELLS)
            cells, named = [rng.choice(words) for _ in cells], [heading]
        columns.insert(rng.randrange(len(columns) + 1), [heading, *rng.sample(cells, len(cells))])
    return list(zip(*columns, strict=True)), named


@pytest.mark.parametrize("seeds", [range(12), pytest.param(range(12, 250), marks=pytest.mark.slow)])
@pytest.mark.parametrize("kind", TABLES)
def test_the_answer_stays_or_a_message_names_the_column(kind, seeds, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tables = {name: list(csv.reader(io.StringIO(text))) for name, text in TABLES.items()}
    right, said = solved(tmp_path, tables)
    assert None not in right
    assert "Warning" not in said
    usual = set(re.split("; |\n", said))
    silent = []
    for seed in seeds:
        rows, named = changed(random.Random(seed), tables[kind])
        found, said = solved(tmp_path, tables | {kind: rows})
        news = " ".join(set(re.split("; |\n", said)) - usual)
        is_named = any(re.search(rf"'{re.escape(each)}( \[column \d+\])?'", news) for each in named)
        if found != right and not is_named:
            silent.append((seed, rows[0], news))
    assert silent == []
