"""The lines under a figure's title. They let it stand alone: the station, the band, and what each satellite sends."""

from collections.abc import Sequence

from epfd.report.source import sample_results
from epfd.report.subjects import drawn_eirp_dbw
from epfd.report.wording import number, with_minus_signs
from epfd.results.result import Result
from epfd.results.sweeps.folder import Sweep
from epfd.scenario.emission_terms import bandwidth_text, describe_emission
from epfd.scenario.schema import Scenario

_MOST_SYSTEMS = 8
_MOST_VALUES = 12  # of each key, whose results are opened to see what a sweep keeps constant


def result_caption(result: Result, systems: Sequence[str], *, shifted: bool = True) -> str:
    """For a figure of these systems. With no stated emission, ``shifted`` says that it shows the largest allowed."""
    scenario, band = result.scenario, result.scenario.band
    where = _place([scenario], [band.frequency_mhz], [band.bandwidth_mhz])
    if shifted and (eirp_dbw := drawn_eirp_dbw(result)) is not None:
        emission = f"{number(eirp_dbw, '.2f')} dBW in {bandwidth_text(band.bandwidth_mhz)}"
        return f"{where}\nEach satellite has the largest allowed isotropic EIRP, {emission}"
    return "\n".join([where, *_emissions([scenario], systems)])


def sweep_caption(sweep: Sweep, system: str | None) -> str:
    """What is the same at all points, and the range of what is not."""
    scenarios = [result.scenario for result in sample_results(sweep, _MOST_VALUES)[0].values()]
    if not scenarios:
        return ""
    rows = [row for row in sweep.rows() if row.get("frequency_mhz")]
    where = _place(scenarios, [row["frequency_mhz"] for row in rows], [row["bandwidth_mhz"] for row in rows])
    if not any(scenario.emission_stated for scenario in scenarios):
        return f"{where}\nEvery satellite has the same isotropic emission"
    names = [system] if system else list(dict.fromkeys(name for each in scenarios for name in each.systems))
    return "\n".join([where, *_emissions(scenarios, names)])


def emission_of(scenario: Scenario, system: str) -> str:
    """A phrase that can follow "each satellite has", with true minus signs."""
    return with_minus_signs(describe_emission(scenario.systems[system].emission, scenario.band))


def _place(scenarios: list[Scenario], frequencies_mhz: list[float], bandwidths_mhz: list[float]) -> str:
    stations = {scenario.station.name for scenario in scenarios}
    station = [name for name in stations if name and len(stations) == 1]
    frequency = " to ".join(f"{each:.10g}" for each in sorted({min(frequencies_mhz), max(frequencies_mhz)}))
    bandwidth = " to ".join(map(bandwidth_text, sorted({min(bandwidths_mhz), max(bandwidths_mhz)})))
    return ", ".join([*station, f"{frequency} MHz", f"reference bandwidth {bandwidth}"])


def _emissions(scenarios: list[Scenario], systems: Sequence[str]) -> list[str]:
    lines = []
    for name in systems[:_MOST_SYSTEMS]:
        phrases = [emission_of(scenario, name) for scenario in scenarios if name in scenario.systems]
        who = f"satellite of {name}" if any(len(scenario.systems) > 1 for scenario in scenarios) else "satellite"
        lines.append(f"{'Each' if len(set(phrases)) == 1 else 'At the first point, each'} {who} has {phrases[0]}")
    return lines + [f"The report gives the other {len(systems) - _MOST_SYSTEMS} systems"] * (
        len(systems) > _MOST_SYSTEMS
    )
