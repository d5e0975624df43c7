"""Check `nonprime_witness` on every system of n states, by the oracle where its tables are small.

python scripts/all_witnesses.py [STATES ...]
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from witnesses import check_witnesses

if __name__ == "__main__":
    for n in map(int, sys.argv[1:] or range(2, 11)):
        print(
            f"{n} states: every witness holds, {check_witnesses(n)} on explicit tables", flush=True
        )
