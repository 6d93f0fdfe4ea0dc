"""The scripts in examples/, run as a user runs them."""

import re
import subprocess
import sys

from tests.support import EXAMPLES


def run(name, *arguments):
    command = [sys.executable, EXAMPLES / name, *arguments]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def test_the_tables_of_yeh_2002():
    first, second = run("yeh_2002_tables.py", "--most-edges", "60").split("Table II")
    sizes = re.findall(r" (\d+) \((\d+)\)", first)
    assert len(sizes) == 13
    assert all(ours == published for ours, published in sizes)
    values = re.findall(r"(0\.\d{5}) \((0\.\d{5})\)", second)
    assert len(values) == 13
    assert [pair for pair in values if pair[0] != pair[1]] == [("0.96173", "0.96137")]
