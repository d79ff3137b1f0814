"""``epfd pattern``: an antenna's gains, as a table, JSON or a figure."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from epfd.cli.common import ForceOption, JsonOption, SetOption, print_json, print_warnings
from epfd.errors import InputError
from epfd.inputs.text import quote

if TYPE_CHECKING:
    from epfd.antennas.base import Pattern


def command(
    model: Annotated[str, typer.Argument(metavar="MODEL", help="An antenna model, such as ra1631 or f1336-sector.")],
    frequency_mhz: Annotated[float, typer.Option(help="The frequency.")],
    assignments: SetOption = None,
    angles: Annotated[
        str | None, typer.Option(metavar="A,B,...", help="Off-axis angles in degrees; azimuths with --elevations.")
    ] = None,
    elevations: Annotated[
        str | None, typer.Option(metavar="A,B,...", help="Elevations in degrees: one for each azimuth, or one for all.")
    ] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the pattern: .png, .pdf or .svg.")] = None,
    force: ForceOption = False,
    json: JsonOption = False,
) -> None:
    """Show an antenna pattern's gains, or draw it."""
    from epfd.antennas.registry import pattern_of
    from epfd.scenario.reading.overrides import parse_assignments

    parameters = parse_assignments(assignments or [])
    pattern = pattern_of(model, frequency_mhz, parameters)
    print_warnings(pattern.warnings)
    columns = _gains(pattern, _numbers(angles, "--angles"), _numbers(elevations, "--elevations"))
    title = f"{model} at {frequency_mhz:g} MHz"
    if plot is not None:
        from epfd.report.figures.pattern import save_pattern_figure

        settings = ", ".join(f"{key} = {value}" for key, value in parameters.items())
        save_pattern_figure({"": pattern}, f"{title}\n{settings}".strip(), plot, force=force)
    if json:
        about = {"model": model, "frequency_mhz": frequency_mhz, "gmax_dbi": pattern.gmax_dbi}
        print_json({**about, "beamwidth_deg": pattern.beamwidth_deg, **columns, "warnings": list(pattern.warnings)})
        return
    print(f"{title}: gmax {pattern.gmax_dbi:.2f} dBi, beamwidth {pattern.beamwidth_deg:.4g}°")
    if columns["gain_dbi"]:
        print("".join(f"{name:>15}" for name in columns))
        for *row_deg, gain_dbi in zip(*columns.values(), strict=True):
            print("".join(f"{angle:15.8g}" for angle in row_deg) + f"{gain_dbi:15.2f}")
    if plot is not None:
        print(f"Wrote {plot}")


def _numbers(text: str | None, option: str) -> list[float]:
    if text is None:
        return []
    try:
        values = [float(item) for item in text.removesuffix(",").split(",")]
    except ValueError:
        values = [math.nan]
    if not all(abs(value) <= 360 for value in values):
        raise InputError(
            f"{option} takes degrees from -360 to 360 with commas between, such as 0,0.5,10; not {quote(text)}"
        )
    return values


def _gains(pattern: "Pattern", angles: list[float], elevations: list[float]) -> dict[str, list[float]]:
    """The columns of the output. Without elevations, a pattern of two angles is cut along its azimuth plane."""
    from epfd.antennas.base import RoundPattern
    from epfd.antennas.forms.shaped import gain_toward_dbi

    if elevations and (not angles or len(elevations) not in (1, len(angles))):
        raise InputError(f"there are {len(elevations)} --elevations for {len(angles)} --angles; give one for each")
    if isinstance(pattern, RoundPattern) and not elevations:
        if outside := [angle for angle in angles if abs(angle) > 180]:
            raise InputError(f"--angles: an off-axis angle is at most 180, not {outside[0]:g}")
        return {"angle_deg": angles, "gain_dbi": pattern.gain_dbi(angles).tolist()}
    if len(elevations) != len(angles):
        elevations = (elevations or [0.0]) * len(angles)
    gains = gain_toward_dbi(pattern, angles, elevations).tolist()
    return {"azimuth_deg": angles, "elevation_deg": elevations, "gain_dbi": gains}
