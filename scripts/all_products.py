"""Check `factor_pairs` on every system of n states, against the table of all products.

python scripts/all_products.py [--arrays] [--guided | --restarted] [STATES ...]

With --arrays, the routes for large tables are forced on. With --guided, roots are tried, and
every split follows the groupings. With --restarted, it does so from its first branch.
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

import routes
from products import check_every_system

if __name__ == "__main__":
    if "--arrays" in sys.argv:
        sys.argv.remove("--arrays")
        routes.force()
    for flag, at_once in [("--guided", True), ("--restarted", False)]:
        if flag in sys.argv:
            sys.argv.remove(flag)
            routes.force_guide(at_once=at_once)
    for n in map(int, sys.argv[1:] or [12]):
        print(f"{n} states: every system agrees, and {check_every_system(n)} are reducible")
