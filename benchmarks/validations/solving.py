"""Does ``solve`` agree with a fine sweep, for both bundled mitigation sweeps, in at most 10 simulated points?

The search covers the whole range of the scenario's own sweep. The fine sweep covers the part in which that sweep
changes from a fail to a pass. Its zeros are found by linear interpolation, with no code of the search.
"""

import sys
import tempfile
from itertools import pairwise
from pathlib import Path

import epfd

CASES = (
    ("cone-width", "systems.starlink.avoidance.inner_deg", (0, 4), "0.86:1:0.02"),
    ("exclusion-radius", "systems.spot.emission.beams.exclusion_radius_km", (0, 600), "230:300:7"),
)


def zeros(rows, key, column):
    pairs = pairwise((row[key], row[column]) for row in rows)
    return [a + (b - a) * at_a / (at_a - at_b) for (a, at_a), (b, at_b) in pairs if (at_a < 0) != (at_b < 0)]


def agrees(folder, name, key, ends, values):
    solution = epfd.solve(name, key, *ends, folder / f"{name}-solve", workers=1)
    rows = epfd.sweep(name, folder / f"{name}-fine", {key: values}, workers=1).rows()
    found = {column: zeros(rows, key, column) for column in ("margin_high_db", "margin_db", "margin_low_db")}
    print(f"{name}, {len(solution.sweep.points)} points: {solution.sentences()[0]}")
    for column, places in found.items():
        print(f"  fine sweep {values}: {column} is 0 at {', '.join(f'{place:.4g}' for place in places)}", flush=True)
    inside = [solution.interval[0] <= place <= solution.interval[1] for place in found["margin_db"]]
    return len(solution.sweep.points) <= 10 and bool(inside) and all(inside)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        results = [agrees(Path(sys.argv[1] if sys.argv[1:] else temporary), *case) for case in CASES]
    sys.exit(0 if all(results) else 1)
