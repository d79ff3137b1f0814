"""Every speed and memory target, in one run beside the peer and the release. It needs Linux and the ``peer`` extra.

    python benchmarks/timings/speed.py [PART]... [--elements STARLINK.tle] [--peer-cells 400]

The parts are reference, earth-cells, release, start, patterns, stages, atmosphere, short-term, sparse, features and
scaling. With no part named, all of them run.
Leave the machine alone meanwhile. Exit status 1 if a target is missed.
"""

import argparse
import os
import sys
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before numpy loads; the peer's own threads are OpenMP's

import against_peer
import against_release
import atmosphere
import costs
import earth_cells
import short_term
import stages
import timing


def main() -> int:
    """Run the parts."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--peer-cells", type=int, default=400, help="the peer and direct are scaled from so many")
    parser.add_argument("--elements", type=Path, help="a download of the whole Starlink fleet")
    options = parser.parse_args()
    peer_s: list[float] = []
    parts = {
        "reference": lambda: peer_s.append(against_peer.reference(options.peer_cells)),
        "earth-cells": lambda: earth_cells.measure(peer_s[0] if peer_s else None),
        "release": lambda: against_release.trials(options.elements),
        "start": against_release.start,
        "patterns": costs.patterns,
        "stages": stages.profile,
        "atmosphere": atmosphere.measure,
        "short-term": short_term.measure,
        "sparse": against_peer.sparse,
        "features": costs.features,
        "scaling": costs.scaling,
    }
    if unknown := set(options.parts) - set(parts):
        parser.error(f"no part {unknown.pop()}; there are {', '.join(parts)}")
    for name in options.parts or parts:
        parts[name]()
    print(f"Missed: {'; '.join(each.strip() for each in timing.missed)}" if timing.missed else "No target was missed.")
    return int(bool(timing.missed))


if __name__ == "__main__":
    sys.exit(main())
