"""The tables of a result's page. They are rounded, with units in the headings, so that they can be pasted."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from epfd.report import wording
from epfd.report.captions import emission_of
from epfd.report.subjects import Subject
from epfd.report.wording import NONE, number
from epfd.results.result import Result
from epfd.results.sweeps.units import unit_of
from epfd.scenario.emission_terms import bandwidth_text, headline_number

_INTERVAL = "95 % interval"
_OUTCOME = ("Data loss, %", _INTERVAL, "Margin, dB", _INTERVAL)


class Table(NamedTuple):
    """The first ``words`` columns are text, and the others are figures."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    words: int = 1


def verdicts(shown: Sequence[Subject]) -> Table:
    """A row for all systems together, for each operator and for each system."""
    header = ("System", "Allowed, %", *_OUTCOME, "Sky over the criterion, %", "Verdict")
    rows = [
        (
            each.label,
            number(each.criterion_percent) if each.decides else NONE,
            *_outcome(each.figures),
            number(each.figures["sky_over_criterion_percent"], ".1f"),
            (each.figures["verdict"] or NONE) if each.decides else "with its operator",
        )
        for each in shown
    ]
    return _without_empty_columns(header, rows)


def rings(subject: Subject) -> Table:
    """A row for each ring of worst-case directions."""
    rows = [(f"{ring['elevation_deg']:.4g}", *_outcome(ring), ring["conclusion"]) for ring in subject.figures["rings"]]
    return _without_empty_columns(("Elevation, °", *_OUTCOME, "Conclusion"), rows)


def directions(result: Result) -> Table:
    """A row for each listed direction, of all systems together."""
    losses, criterion = result.cell_losses(), result.summary()["criterion_percent"]
    margins = result.threshold_dbw_m2 - result.cell_cdf(percent=100 - criterion).level_dbw_m2[:, 0]
    single = result.summary()["no_verdict"] == "one-observation"
    rows = [
        (
            str(cell),
            wording.place(result, cell),
            str(trials),
            *((_loss(loss), NONE if single else _loss_span((low, high)), _margin(margin)) if trials else (NONE,) * 3),
        )
        for cell, (loss, low, high, trials, margin) in enumerate(zip(*losses, margins, strict=True))
    ]
    header = ("Direction", "Place", "Observable trials", *_OUTCOME[:3])
    return _without_empty_columns(header, rows)._replace(words=2)


def emissions(result: Result) -> Table:
    """For each system: what it sends, and the most that it may send, in the same terms."""
    rows = []
    for name, figures in result.summary()["systems"].items():
        emission = result.scenario.systems[name].emission
        if emission.stated:
            rows.append((name, "Simulated", _sentence(emission_of(result.scenario, name)), NONE))
        rows += [(name, *row) for row in _allowed(result, name, figures)]
    header = ("System", "Emission", "Of each satellite", _INTERVAL)
    return _without_empty_columns(header, rows)._replace(words=3)


def _allowed(result: Result, name: str, figures: Mapping[str, Any]) -> Iterator[tuple[str, str, str]]:
    emission, band, largest = result.scenario.systems[name].emission, result.scenario.band, figures["max_emission"]
    if largest and largest["value"] is not None and largest["key"] != "carrier.filter_db":
        ends = [None if end is None else headline_number(end) for end in largest["interval"] or ()]
        form = ".4g" if unit_of(largest["key"]) == "Jy" else ".2f"
        yield "Largest allowed", _sentence(wording.with_minus_signs(largest["description"])), wording.span(ends, form)
    if largest and largest.get("filter_db"):
        text = f"A filter of {largest['filter_db']:.2f} dB, with the simulated carrier"
        yield "Filter needed", text, wording.span(largest["filter_interval_db"], ".2f")
    if math.isfinite(eirp_dbw := figures.get("max_eirp_dbw") or math.nan):
        field = f"at {emission.field_distance_m:g} m in {bandwidth_text(emission.field_bandwidth_khz / 1e3)}"
        for label, value, unit in (
            ("in the band", eirp_dbw, f"dBW in {bandwidth_text(band.bandwidth_mhz)}"),
            ("for each hertz of a flat spectrum", figures["max_eirp_density_dbw_hz"], "dB(W/Hz)"),
            ("as the field of a flat spectrum", figures["max_field_strength_dbuv_m"], f"dB(µV/m) {field}"),
        ):
            if not largest or not math.isclose(value, largest["value"], abs_tol=1e-6):
                ends = [end + value - eirp_dbw for end in figures["max_eirp_interval_dbw"]]
                yield f"The same, {label}", f"{number(value, '.2f')} {unit}", wording.span(ends, ".2f")


def _outcome(figures: Mapping[str, Any]) -> tuple[str, str, str, str]:
    loss = _loss(figures["data_loss_percent"]), _loss_span(figures["data_loss_interval_percent"])
    return *loss, _margin(figures["margin_db"]), wording.span(figures["margin_interval_db"], "+.2f")


def _loss(percent: float | None) -> str:
    return wording.percent(percent).removesuffix(" %")


def _loss_span(interval: Sequence[float] | None) -> str:
    return wording.percent_span(interval).removesuffix(" %")


def _margin(margin_db: float | None) -> str:
    return wording.margin(margin_db).removesuffix(" dB")


def _sentence(phrase: str) -> str:
    return phrase[:1].upper() + phrase[1:]


def _without_empty_columns(header: Sequence[str], rows: Sequence[Sequence[str]]) -> Table:
    kept = [index for index in range(len(header)) if any(row[index] != NONE for row in rows)]
    return Table([header[index] for index in kept], [[row[index] for index in kept] for row in rows])
