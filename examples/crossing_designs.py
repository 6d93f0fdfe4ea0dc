"""Two ways to join 6 nodes by 11 links. Which is better depends on how good the links are."""

import argparse

import networkx as nx

import polyrel

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--picture", help="also draw the curves, to this file")
picture = parser.parse_args().picture

MISSING_LINKS = {"A": ["ab", "bc", "de", "ef"], "B": ["ab", "bc", "cd", "ef"]}
designs = {
    name: polyrel.reliability_polynomial(nx.complement(nx.Graph(missing)))
    for name, missing in MISSING_LINKS.items()
}
for name, R in designs.items():
    print(f"{name}, all links but {', '.join(MISSING_LINKS[name])}: R(p) = {R}")

comparison = designs["A"].compare(designs["B"])
names = {"first": "A", "second": "B"}
(crossing,) = comparison.crossings
print(f"{names[comparison.near_zero]} is better below p = {float(crossing):.8f},", end=" ")
print(f"and {names[comparison.near_one]} above.")
if picture:
    polyrel.plot_reliability(designs).figure.savefig(picture)
