"""The published case of a million data centres in sun-synchronous orbits, over the Hobart 12 m telescope.

    python benchmarks/validations/data_centres.py [--satellites 1000000] [--workers N]

It is the bundled scenario data-centres with more satellites, each weaker in proportion. The published margins are
those of the calculator behind Indermuehle et al. 2026 (arXiv 2608.11659).
"""

import argparse
import math
import time

import epfd

SYSTEM = "systems.data-centres"
PUBLISHED_DB = {1_000_000: -48.50, 20_000: -48.70}
TOLERANCE_DB = 0.5


def scenario(satellites: int) -> epfd.Scenario:
    """Each shell's number is in proportion to the square of its radius, and its planes are the square root of that."""
    small = epfd.load_scenario("data-centres")
    areas = [shell.semi_major_axis_m**2 for shell in small.systems["data-centres"].shells]
    overrides = {f"{SYSTEM}.emission.eirp_density_dbw_hz": -119 + 10 * math.log10(1e6 / satellites)}
    for index, area in enumerate(areas):
        count = satellites * area / sum(areas)
        planes = round(math.sqrt(count))
        overrides[f"{SYSTEM}.shells.{index}"] = {"planes": planes, "satellites_per_plane": round(count / planes)}
    return epfd.load_scenario(small, overrides)


def main() -> None:
    """Print our margin beside the published one. The exit status is 1 if they differ by more than the tolerance."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--satellites", type=int, choices=sorted(PUBLISHED_DB), default=1_000_000)
    parser.add_argument("--workers", type=int)
    options, began = parser.parse_args(), time.perf_counter()
    summary = epfd.run(scenario(options.satellites), workers=options.workers).summary()
    margin_db, (low_db, high_db) = summary["margin_db"], summary["margin_interval_db"]
    published_db = PUBLISHED_DB[options.satellites]
    print(f"{summary['systems']['data-centres']['satellites']} satellites, in {time.perf_counter() - began:.0f} s")
    print(f"Margin {margin_db:.2f} dB ({low_db:.2f} to {high_db:.2f}); published {published_db:.2f} dB")
    raise SystemExit(abs(margin_db - published_db) > TOLERANCE_DB)


if __name__ == "__main__":
    main()
