"""The ground at one moment: the Earth cells, the satellite that serves each, the exclusion zone and the station."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch
from scipy.spatial import KDTree

from epfd.arrays import Floats, Ints
from epfd.emission.earth_cells.model import CellBeams
from epfd.errors import InputError
from epfd.orbits.frames import Site
from epfd.report import style
from epfd.results.result import Result
from epfd.simulation.observation import draw_observation
from epfd.simulation.study import prepare

_SATELLITES = np.array(colormaps["tab20"](np.r_[2:6, 8:14, 16:20, 0:2]))  # without its greys and reds
_OTHER_STATES = {
    "Served by a satellite out of sight": "#c8c8c8",
    "In use, but not served": "#b2182b",
    "Not in use": "#f7f7f7",
}
_ZONES: tuple[dict[str, Any], ...] = (
    {"label": "Exclusion zone", "linestyle": "-"},
    {"label": "Zone in the outer cone", "linestyle": "--"},
)
_STATION: dict[str, Any] = {"marker": "*", "markersize": 11, "color": "white", "markeredgecolor": style.INK}
_CLOSE_UP_CELLS = 6.0  # the close-up reaches at least this many cells from the station
_MOST_LINES = 1500


class _Ground(NamedTuple):
    """Places are (east, north) in km, on a map that keeps distances and bearings from the station."""

    cell_km: Floats
    cell_colour: Floats  # (cell, rgba)
    spacing_km: float
    satellite_km: Floats  # the points below the satellites in sight
    satellite_colour: Floats
    beams: tuple[Ints, Ints]  # the satellite and the cell of each
    zones_km: list[float]


def ground_figure(result: Result, system: str | None = None, trial: int = 0) -> Figure:
    """As a trial begins: all cells in reach, and those near the station. By default the first system that has cells."""
    ground = _ground(result, system, trial)
    figure = style.new_figure(8.0, 5.0)
    whole, close = figure.subplots(1, 2)
    far_km = np.linalg.norm(ground.cell_km, axis=1)
    near_km = max(_CLOSE_UP_CELLS * ground.spacing_km, 1.3 * max(ground.zones_km), 1.3 * far_km.min(initial=0))
    _draw(whole, ground, max(np.abs(ground.cell_km).max(initial=0) + ground.spacing_km, near_km), 12)
    _draw(close, ground, near_km, 45)
    _draw_beams(close, ground, near_km)
    whole.set_title("All Earth cells in reach", fontsize="medium")
    close.set_title("Near the station", fontsize="medium")
    if not len(far_km):
        style.note(whole, "No Earth cell is in reach")
    style.legend(figure, _key(ground), 3)
    return figure


def _ground(result: Result, system: str | None, trial: int) -> _Ground:
    study = prepare(result.scenario)
    known = {each.name: each for each in study.constellations if isinstance(each.source.model, CellBeams)}
    if not known or (system is not None and system not in known):
        advice = f"choose {' or '.join(known)}" if known else "give emission.beams a cell_spacing_km or cells"
        raise InputError(f"{result.path}: {system or 'this study'} has no beams on Earth cells; {advice}")
    if not 0 <= trial < max(result.trials, 1):
        raise InputError(f"{result.path}: has no trial {trial}; give one from 0 to {max(result.trials - 1, 0)}")
    constellation, observation = known[system or next(iter(known))], draw_observation(study, trial)
    model = constellation.source.model
    assert isinstance(model, CellBeams)
    _, position_m, may_rise, beams = model.dwell_at(observation.draws(constellation), observation.start_s)

    in_sight = position_m[:, 2] > 0
    satellite = np.repeat(np.flatnonzero(may_rise), beams.load[may_rise])
    cell, satellite = beams.cell[in_sight[satellite]], (np.cumsum(in_sight) - 1)[satellite[in_sight[satellite]]]
    cell_km, satellite_km = _on_map(study.site, model.cells.position_m), _on_map(study.site, position_m[in_sight])
    satellite_colour = _colours(satellite_km)
    state = np.where(beams.served, 0, np.where(beams.in_use, 1, 2))
    cell_colour = np.array([to_rgba(colour) for colour in _OTHER_STATES.values()])[state]
    cell_colour[cell] = satellite_colour[satellite]
    table = result.scenario.systems[constellation.name].emission.beams
    spacing_km = (table and table.cell_spacing_km) or _usual_spacing_km(cell_km)
    shown = model.cells.counted
    pairs = satellite[shown[cell]], (np.cumsum(shown) - 1)[cell[shown[cell]]]
    zones_km = [radius_m / 1e3 for radius_m in model.plan.exclusion_radii_m]
    return _Ground(cell_km[shown], cell_colour[shown], spacing_km, satellite_km, satellite_colour, pairs, zones_km)


def _on_map(site: Site, position_m: Floats) -> Floats:
    up = -site.centre_m / site.radius_m
    east, north, height = ((position_m - site.centre_m) @ np.array([[1, 0, 0], np.cross(up, [1, 0, 0]), up]).T).T
    level = np.maximum(np.hypot(east, north), 1e-9)
    return np.asarray((np.array([east, north]) / level * np.arctan2(level, height) * site.radius_m / 1e3).T)


def _usual_spacing_km(cell_km: Floats) -> float:
    """The median distance to the nearest other cell, within limits that keep a few scattered cells visible."""
    places = np.unique(cell_km, axis=0)
    if len(places) < 2:
        return 50.0
    return float(np.clip(np.median(KDTree(places).query(places, 2)[0][:, 1]), 1, 300))


def _colours(satellite_km: Floats) -> Floats:
    """Each satellite takes the colour whose nearest user is farthest away."""
    chosen = np.zeros(len(satellite_km), dtype=np.int64)
    for index, place in enumerate(satellite_km):
        nearest_km = np.full(len(_SATELLITES), np.inf)
        np.minimum.at(nearest_km, chosen[:index], np.linalg.norm(satellite_km[:index] - place, axis=1))
        chosen[index] = nearest_km.argmax()
    return np.asarray(_SATELLITES[chosen])


def _draw(axes: Axes, ground: _Ground, reach_km: float, marker_area: float) -> None:
    shown = np.abs(ground.cell_km).max(axis=1, initial=0) < reach_km + ground.spacing_km
    turn = np.radians(30 + 60 * np.arange(6))
    hexagon_km = 0.55 * ground.spacing_km * np.column_stack([np.cos(turn), np.sin(turn)])
    corners: Any = ground.cell_km[shown, None] + hexagon_km
    axes.add_collection(PolyCollection(corners, facecolors=ground.cell_colour[shown], linewidths=0, rasterized=True))
    east_km, north_km = ground.satellite_km.T
    axes.scatter(
        east_km, north_km, marker_area, ground.satellite_colour, edgecolors=style.INK, linewidths=0.6, zorder=4
    )
    for radius_km, look in zip(ground.zones_km, _ZONES, strict=False):
        axes.add_patch(Circle((0, 0), radius_km, fill=False, edgecolor=style.INK, zorder=3, **look))
    axes.plot(0, 0, zorder=5, **_STATION)
    axes.set(xlim=(-reach_km, reach_km), ylim=(-reach_km, reach_km), aspect="equal")
    axes.set(xlabel="East of the station (km)", ylabel="North of the station (km)")


def _draw_beams(axes: Axes, ground: _Ground, reach_km: float) -> None:
    """Lines for the cells that are nearest to the station, as many as can be told apart."""
    satellite, cell = ground.beams
    distance_km = np.linalg.norm(ground.cell_km[cell], axis=1)
    shown = np.argsort(distance_km)[: min(np.count_nonzero(distance_km < reach_km), _MOST_LINES)]
    lines: Any = np.stack([ground.cell_km[cell[shown]], ground.satellite_km[satellite[shown]]], axis=1)
    axes.add_collection(LineCollection(lines, colors=style.INK, linewidths=0.35, alpha=0.45, zorder=2), autolim=False)


def _key(ground: _Ground) -> list[Artist]:
    colour = tuple(_SATELLITES[0])
    present = {tuple(each) for each in np.unique(ground.cell_colour, axis=0)}
    satellite: dict[str, Any] = {"marker": "o", "color": colour, "markeredgecolor": style.INK}
    return [
        Line2D([], [], linestyle="none", label="Station", **_STATION),
        Line2D([], [], linestyle="none", label="Satellite in sight", **satellite),
        Patch(facecolor=colour, label="Served by the satellite of that colour"),
        Line2D([], [], color=style.MUTED, linewidth=0.6, label="Beam"),
        *(Patch(facecolor=each, label=label) for label, each in _OTHER_STATES.items() if to_rgba(each) in present),
        *(
            Line2D([], [], color=style.INK, **look)
            for radius, look in zip(ground.zones_km, _ZONES, strict=False)
            if radius
        ),
    ]
