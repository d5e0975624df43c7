"""Compare the systems that need no table with their explicit tables, on many seeded formulas.

python scripts/all_formulas.py [CASES]
"""

import random
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from affine_cases import CHECKS, forbid_tables

if __name__ == "__main__":
    forbid_tables()
    for kind, check in CHECKS.items():
        rng = random.Random(f"{kind} at length")
        found = [check(rng) for _ in range(int(sys.argv[1]) if sys.argv[1:] else 5000)]
        trees, fixed = map(sum, zip(*found, strict=True))
        loose = len(found) - fixed
        print(f"{kind}: {len(found)} agree, {trees} with trees, {loose} with no fixed point")
