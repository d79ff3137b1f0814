"""Earth cells against random points, and the effect of leaving out the cells beyond the satellites' reach.

    python benchmarks/validations/earth_cells.py [--trials 10]

It prints the first table of docs/background/beams.md: the mean epfd at 0 dBi, in dB above the pfd on the ground.
"""

import argparse

import numpy as np

import epfd
from epfd.emission.earth_cells.layout import Place, hexagons
from epfd.simulation.study import prepare
from epfd.simulation.trial import run_trial

ANTENNA = {"model": "s1528", "section": "1.2", "gmax_dbi": 34.1, "beamwidth_deg": 4, "sidelobe_db": -20}
CELLS = {"cell_spacing_km": 87.5, "count": 1000}
MODELS = {
    "19 random points": {"count": 19},
    "Earth cells, the highest satellite": CELLS,
    "Earth cells, a random satellite": CELLS | {"selection": "random"},
}


def mean_db(beams: dict, trials: int) -> tuple[float, float]:
    """The mean over the observed sky and the trials, and its standard error."""
    document = epfd.load_scenario("direct-to-device").model_dump(exclude_none=True)
    beams = {"min_elevation_deg": 20, "ground_pfd_dbw_m2": 0} | beams
    document["systems"]["d2d"]["emission"] = {"antenna": ANTENNA, "beams": beams}
    study = prepare(epfd.load_scenario(document))
    values = np.ma.masked_invalid([run_trial(study, index).epfd_w_m2[0] for index in range(trials)])
    means = np.ma.average(values, axis=1, weights=study.header.cells.weight)
    return 10 * np.log10(means.mean()), 10 / np.log(10) * means.std(ddof=1) / means.mean() / np.sqrt(trials)


def edge_effect_db(count: int, trials: int) -> float:
    """The grid as a list, whose cells are kept two footprints farther out, less the grid itself."""
    station = epfd.load_scenario("direct-to-device").station
    grid = hexagons(Place(station.latitude_deg, station.longitude_deg, station.height_m), 87.5e3, 1.0, 1)
    listed = {"cells": np.column_stack([grid.latitude_deg, grid.longitude_deg]), "count": count}
    return mean_db(listed, trials)[0] - mean_db(CELLS | {"count": count}, trials)[0]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=10)
    trials = parser.parse_args().trials
    print("| Beams | No exclusion zone | 150 km |\n|---|---|---|")
    for name, beams in MODELS.items():
        found = [mean_db(beams | {"exclusion_radius_km": radius_km}, trials) for radius_km in (0, 150)]
        print(f"| {name} | {' | '.join(f'{mean:.1f} ± {error:.2f}' for mean, error in found)} |", flush=True)
    for count in (8, 19):
        print(f"More distant cells, with count = {count}: {edge_effect_db(count, 2):+.4f} dB", flush=True)
