"""How many rungs can a ladder have, open or closed into a ring, and keep five nines?"""

import polyrel
from polyrel import families

TARGET = "99.999%"

ladder, ring = polyrel.closed_form(families.ladder()), polyrel.closed_form(families.prism())
print(f"The most rungs at which all nodes stay connected with probability {TARGET}:")
print(f"{'p':<8} {'open':>8} {'ring':>8}")
for p in ("0.999", "0.9999", "0.99999"):
    print(f"{p:<8} {ladder.largest_n(TARGET, p):>8} {ring.largest_n(TARGET, p):>8}")
