"""The long forms of the accuracy tests. It prints the tables of docs/background/validation.md.

    python benchmarks/validations/accuracy.py [direct] [processors] [millisecond] [worst-case] [cross-check]

Exit status 1 if a tolerance is missed.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

import epfd

sys.path.insert(0, str(Path(__file__).parents[2] / "tests" / "helpers"))
import other_processors
from crossings import continuous_and_brute_force
from studies import MOLNIYA, db, errors_db, linear, shell, study

SHELLS = "systems.a.shells"
SKIES = {
    "1584 at 550 km": {SHELLS: [shell(550, 53, 72, 22)], "simulation.time_step_s": 4},
    "66 at 780 km, from the pole": {SHELLS: [shell(780, 86.4, 6, 11)], "station.latitude_deg": 90},
    "24 at 23 222 km, from the equator": {SHELLS: [shell(23_222, 56, 3, 8)], "station.latitude_deg": 0},
    "6 Molniya orbits": {SHELLS: [MOLNIYA]},
    "500 along the geostationary belt": {SHELLS: [shell(35_786, 0, 1, 500)], "simulation.time_step_s": 50},
}


def row(name: str, errors: np.ndarray, most_db: float, worst_db: float) -> bool:
    """Print the errors, and say whether they are within the tolerances."""
    most, worst = np.quantile(errors, 0.99), errors.max()
    print(f"| {name} | {len(errors)} | {most:.4f} | {worst:.4f} |", flush=True)
    return most <= most_db and worst <= worst_db


def direct() -> bool:
    """The whole sky by both methods, one trial at each of three frequencies."""
    met = []
    for name, sky in SKIES.items():
        errors = []
        for seed, frequency_mhz in enumerate((150, 1413.5, 43_000)):
            case = {"band.frequency_mhz": frequency_mhz, "simulation.seed": seed, "systems.a.propagator": "sgp4"}
            both = (linear(study(sky, case, {"sky.rings": 30, "simulation.method": way})) for way in ("fast", "direct"))
            errors.append(errors_db(*both))
        met.append(row(name, np.concatenate(errors), 0.01, 0.1))
    return all(met)


def processors() -> bool:
    """The kernel, compiled for a processor with no vector units and for plain AVX2. The second needs x86-64."""
    with tempfile.TemporaryDirectory() as folder:
        errors = {name: other_processors.assert_accurate(name, Path(folder)) for name in other_processors.FEATURES}
    return all(row(name, each, 0.01, 0.1) for name, each in errors.items())


def millisecond() -> bool:
    """The time integral against the plain sum with steps of 1 ms, at direct hits and near misses."""
    met, sky = [], {SHELLS: [shell(planes=9, per_plane=9)], "simulation.integration_s": 60}
    for frequency_mhz in (1413.5, 10_650, 43_000):
        for inner in ("envelope", "bessel"):
            case = sky | {"band.frequency_mhz": frequency_mhz, "station.antenna.inner": inner}
            pairs = (continuous_and_brute_force(case | {"simulation.seed": seed}, 250, seed) for seed in range(4))
            errors = np.concatenate([errors_db(*pair) for pair in pairs])
            met.append(row(f"{frequency_mhz:g} MHz, {inner}", errors, 0.05, 0.2))
    return all(met)


def worst_case() -> bool:
    """Ring by ring, the highest cell's mean epfd over that of the worst-case pointings, and of their cells."""
    met = []
    for latitude_deg, inclination_deg in ((50.5, 53), (35, 53), (-30, 43), (65, 70)):
        case = {SHELLS: [shell(550, inclination_deg, 36, 11)], "station.latitude_deg": latitude_deg}
        case |= {"sky.rings": 30, "simulation.time_step_s": "continuous", "band.frequency_mhz": 150}
        studies = study(case), study(case, {"sky.pointing": "worst-case"})
        (cells, cell_mean), (aimed, aimed_mean) = ((s.header.cells, linear(s, 1000).mean(axis=0)[0]) for s in studies)
        over_pointings_db, over_cells_db = [], []
        for ring in range(30):
            own, azimuths_deg = cell_mean[cells.ring == ring], aimed.longitude_deg[aimed.ring == ring]
            over_pointings_db.append(db(own.max() / aimed_mean[aimed.ring == ring].max()))
            over_cells_db.append(db(own.max() / own[(azimuths_deg % 360 * len(own) / 360).astype(int)].max()))
        figures = (f"{np.median(each):+.2f} | {max(each):+.2f}" for each in (over_pointings_db, over_cells_db))
        print(f"| {latitude_deg:g}° | {inclination_deg}° | {' | '.join(figures)} |", flush=True)
        met.append(max(over_pointings_db) < 1)
    return all(met)


def cross_check() -> bool:
    """The published case."""
    with tempfile.TemporaryDirectory() as folder:
        (system,) = epfd.run("cross-check", Path(folder, "result.h5")).summary()["systems"].values()
    print(f"largest field {system['max_field_strength_dbuv_m']:.2f} dB(µV/m), margin {system['margin_interval_db']}")
    return abs(system["max_field_strength_dbuv_m"] - 4.3) <= 0.3


if __name__ == "__main__":
    parts = {"direct": direct, "processors": processors, "millisecond": millisecond}
    parts |= {"worst-case": worst_case, "cross-check": cross_check}
    if set(sys.argv[1:]) - set(parts):
        sys.exit(__doc__)
    sys.exit(0 if all([parts[name]() for name in sys.argv[1:] or parts]) else 1)  # noqa: C419 - every part must run
