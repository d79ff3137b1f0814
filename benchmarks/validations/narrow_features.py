"""Narrow peaks and notches at random places in each kind of mask and table, against the brute force of the tests.

    python benchmarks/validations/narrow_features.py [SEEDS]

Each seed (6 by default) gives four cases of each kind. It prints the largest errors, in dB. Exit status 1 if fewer
than 99 % of the values are within 0.01 dB, or one is wrong by more than 0.05 dB.
"""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[2] / "tests" / "helpers"))
from narrow_cases import KINDS, PLACES, narrow_case


def main(seeds: int) -> bool:
    """Print a row for each kind, and say whether the tolerances are met."""
    print("| Feature in | Cases | Fast | Fast, with steps | Direct | Trace |\n|---|---|---|---|---|---|")
    found = []
    for kind in KINDS:
        errors = np.abs([narrow_case(kind, place, seed).errors_db() for place in PLACES for seed in range(seeds)])
        print(f"| {kind} | {len(errors)} |", *(f"{worst:.4f} |" for worst in errors.max(axis=0)), flush=True)
        found.append(errors)
    return bool(np.mean(np.array(found) <= 0.01) >= 0.99 and np.max(found) <= 0.05)


if __name__ == "__main__":
    sys.exit(not main(int(sys.argv[1]) if len(sys.argv) > 1 else 6))
