"""The empty map: its rim, its lines of longitude and latitude, and their labels."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from epfd.report.figures.projection import Paper, project
from epfd.report.style import INK, MUTED
from epfd.scenario.tables.station import Station
from epfd.sky.cells import Frame
from epfd.sky.horizon import Horizon

_ROUND_DEG = np.linspace(0, 360, 721)
_POLE_TO_POLE_DEG = np.linspace(-90, 90, 181)
_COMPASS = {0: "N", 90: "E", 180: "S", 270: "W"}
_LINE: dict[str, Any] = {"color": INK, "linewidth": 0.4, "alpha": 0.35, "zorder": 2}
_RIM: dict[str, Any] = {"color": INK, "linewidth": 0.8, "zorder": 2}
_LEFTWARD: dict[str, Any] = {"ha": "right", "va": "center", "fontsize": "small", "zorder": 3}
_LABEL: dict[str, Any] = _LEFTWARD | {"ha": "center"}
_HALO: dict[str, Any] = _LABEL | {"fontsize": "x-small", "path_effects": [withStroke(linewidth=2, foreground="white")]}

HIDDEN = "#bdbdbd"


def draw_horizontal(axes: Axes, station: Station) -> list[Artist]:
    """The sky above a station. Returns what needs a legend."""
    _blank(axes, (-1.2, 1.2), (-1.25, 1.13), "Azimuth along the rim; the zenith is in the middle")
    axes.plot(*project("horizontal", _ROUND_DEG, 0).T, **_RIM)
    for azimuth in range(0, 360, 30):
        axes.plot(*project("horizontal", azimuth, [0, 90 if azimuth in _COMPASS else 60]).T, **_LINE)
        x, y = project("horizontal", azimuth, -7)
        weight = "bold" if azimuth in _COMPASS else "normal"
        axes.text(1.03 * x, y, _COMPASS.get(azimuth, f"{azimuth}°"), fontweight=weight, **_LABEL)
    for elevation in (30, 60):
        axes.plot(*project("horizontal", _ROUND_DEG, elevation).T, **_LINE)
        x, y = project("horizontal", 195, elevation)
        axes.text(x, y, f"{elevation}°", **_HALO)
    return _skyline(axes, station, "horizontal")


def draw_rectangle(axes: Axes, station: Station, frame: Frame) -> list[Artist]:
    """The two angles on straight axes. Returns what needs a legend."""
    axes.grid(**_LINE)
    axes.set_axisbelow(False)
    if frame == "equatorial":
        axes.set(xticks=range(0, 361, 60), yticks=range(-90, 91, 30), xlim=(360, 0), ylim=(-90, 90))
        axes.set(xlabel="Right ascension (°)", ylabel="Declination (°)")
        return []
    azimuths = range(0, 361, 45)
    axes.set_xticks(azimuths, [f"{each}\n{_COMPASS.get(each % 360, '')}" for each in azimuths])
    axes.set(yticks=range(0, 91, 15), xlim=(0, 360), ylim=(0, 90), xlabel="Azimuth (°)", ylabel="Elevation (°)")
    return _skyline(axes, station, "rectangle")


def draw_equatorial(axes: Axes) -> None:
    """The whole sphere."""
    _blank(axes, (-2.3, 2.1), (-1.25, 1.06), "Right ascension along the equator, declination at the left (ICRS)")
    for ra in range(0, 361, 60):
        axes.plot(*project("equatorial", ra, _POLE_TO_POLE_DEG).T, **(_LINE if ra % 360 else _RIM))
        if ra % 360:
            axes.text(project("equatorial", ra, 0)[0], -0.08, f"{ra}°", **_HALO)
    for dec in range(-60, 61, 30):
        axes.plot(*project("equatorial", _ROUND_DEG, dec).T, **_LINE)
        x, y = project("equatorial", 360, dec)
        axes.text(x - 0.04, 1.07 * y, f"{dec:+}°".replace("-", "−") if dec else "0°", **_LEFTWARD)


def _skyline(axes: Axes, station: Station, paper: Paper) -> list[Artist]:
    horizon = Horizon(station.min_elevation_deg, station.horizon_mask)
    if not horizon.has_mask:
        return []
    skyline = project(paper, _ROUND_DEG, np.maximum(horizon.mask_deg(_ROUND_DEG), 0))
    return list(axes.plot(*skyline.T, label="Horizon mask", color=INK, linewidth=1.2, zorder=2))


def _blank(axes: Axes, x_limits: tuple[float, float], y_limits: tuple[float, float], caption: str) -> None:
    axes.set(xlim=x_limits, ylim=y_limits, aspect="equal")
    axes.set_axis_off()
    axes.text(0, y_limits[0] + 0.05, caption, color=MUTED, **_LABEL)
