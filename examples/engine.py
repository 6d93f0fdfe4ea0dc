"""The least that `polyrel check` needs of a program: a case in, a number out.

Try: polyrel check --most-edges 10 python examples/engine.py
"""

import json
import math
import sys
from itertools import compress, product

case = json.load(sys.stdin)
total = 0.0
for state in product((False, True), repeat=len(case["edges"])):
    reached = {case["terminals"][0]}
    for _ in range(case["nodes"]):
        for edge in compress(case["edges"], state):
            if reached.intersection(edge):
                reached.update(edge)
    if reached.issuperset(case["terminals"]):
        total += math.prod(p if up else 1 - p for p, up in zip(case["p"], state, strict=True))
print(total)
