"""Which link of the Abilene backbone should go from two nines to four?"""

from pathlib import Path

import polyrel

TODAY, UPGRADED = "0.99", "0.9999"
MINUTES_A_YEAR = 525_960

diagram = polyrel.build_diagram(polyrel.read_network(Path(__file__).with_name("abilene.gml")))
# R is linear in each link's probability, so Birnbaum's measure ranks the upgrades exactly.
importance = diagram.birnbaum(TODAY)
ranked = sorted(importance, key=importance.get, reverse=True)


def downtime(changes):
    return f"{float(1 - diagram.reliability(changes, default_p=TODAY)) * MINUTES_A_YEAR:.0f}"


print(f"Minutes a year in which some city is cut off: {downtime({})}")
for link in ranked[:6]:
    print(f"  with {link[0]} -- {link[1]} upgraded: {downtime({link: UPGRADED})}")
print(f"Upgrade {ranked[0][0]} -- {ranked[0][1]}, or one that ties with it.")
