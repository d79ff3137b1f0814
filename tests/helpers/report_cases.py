"""Results and sweeps of known values, for figures and pages."""

from contextlib import closing
from itertools import product

import numpy as np

import made_up
from epfd.results.result import open_result
from epfd.results.sweeps.folder import Point, Sweep, write_sweep
from epfd.running.finishing import finish
from epfd.sky.cells import grid, listed
from epfd.store.writer import Writer

MARKUP = "<img src=x onerror=alert(1)>$\\bad{$ &amp; {{7*7}}"
DIRECTIONS = [[0, 45], [290, 14], [-170, 30], [90, 80]]
LIST = {"sky.directions": DIRECTIONS}
EQUATORIAL = {"sky.frame": "equatorial"}


def noise(*shape):
    """Levels of which about 2 % lie above the threshold."""
    return np.random.default_rng(1).normal(made_up.THRESHOLD - 6, 3, shape)


def ramps(trials, cells):
    """Cell c rises evenly from -200 - c/1000 to 10 dB more, so that its levels tell which cell it is."""
    return -200 - np.arange(cells) / 1000 + np.linspace(0, 10, trials)[:, None]


def partial(path):
    cells = grid(3)
    with closing(Writer(path, made_up.header(cells), 50)) as writer:
        writer.append(made_up.rows(noise(7, len(cells))))
        finish(writer, complete=False)
    return open_result(path)


def masked(path):
    cells = grid(3, min_elevation_deg=40)
    values = np.where(cells.weight > 0, noise(40, len(cells)), np.nan)
    values[:25, -2], values[:, -1] = -np.inf, -np.inf
    station = {"station.min_elevation_deg": 40, "station.horizon_mask": [[0, 5], [180, 45]]}
    return made_up.result(path, values, cells, overrides=station)


def worst_case(path):
    cells = listed([[60, 15], [300, 15], [50, 45], [310, 45]], ring=np.array([0, 0, 1, 1]))
    return made_up.result(
        path, noise(200, 4) + np.array([6, 6, -9, -9]), cells, overrides={"sky.pointing": "worst-case"}
    )


def whole_sky(path, value, trials=40):
    return made_up.result(path, np.full((trials, len(grid(3))), value), grid(3))


RESULTS = {
    "partial": partial,
    "masked": masked,
    "worst-case": worst_case,
    "list": lambda path: made_up.result(path, noise(40, 4), listed(DIRECTIONS), overrides=LIST),
    "several": lambda path: made_up.result(path, noise(2, 12, len(grid(2))), grid(2), ("a", "b")),
    "nothing visible": lambda path: whole_sky(path, -np.inf, trials=183),
    "nothing visible so far": lambda path: whole_sky(path, -np.inf),
    "nothing observable": lambda path: whole_sky(path, np.nan),
    "one trial": lambda path: whole_sky(path, -190, trials=1),
}


def sweep(folder, vary, level_of, unfinished=(), names=("a",)):
    """Every value of a point is ``level_of(*values)``, less 0 to 1 dB from trial to trial."""
    folder.mkdir()
    points = []
    for index, values in enumerate(product(*vary.values())):
        path, varied = folder / f"point-{index}.h5", dict(zip(vary, values, strict=True))
        if index in unfinished:
            points.append(Point(varied, path, error=None if index % 2 else "the disk is full"))
            continue
        levels = np.full((len(names), 40, 3), level_of(*values)) - np.linspace(0, 1, 40)[:, None]
        result = made_up.result(path, levels, names=names, overrides={"station.height_m": 100 + index})
        points.append(Point(varied, path, result.summary()))
    write_sweep(Sweep(folder, "A sweep", tuple(vary), tuple(points)))
    return folder
