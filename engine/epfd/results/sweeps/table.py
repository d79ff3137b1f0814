"""A sweep as a table of rounded figures, the same in the terminal, in the report and in a notebook."""

import math
from collections.abc import Iterator, Sequence
from html import escape
from typing import Any, NamedTuple

from epfd.results.sweeps.columns import Row, bounds_of
from epfd.results.sweeps.folder import Point, Sweep, short_names, shown
from epfd.results.sweeps.units import unit_of
from epfd.results.sweeps.warnings import merged_warnings

MOST_ROWS = 200  # in the terminal and in a notebook
VERDICT = "Verdict"


class Column(NamedTuple):
    """Where room is short, the columns with the highest ``rank`` are left out. Those of rank 0 always stay."""

    heading: str  # with a line break where it may be broken
    cells: list[str]
    rank: int


def table_of(sweep: Sweep) -> list[Column]:
    """First a column for each varied key, then the figures that this sweep has."""
    rows = sweep.rows()
    keys = [Column(name, [shown(row[key]) for row in rows], 0) for key, name in short_names(sweep.keys).items()]
    judged = any(row["margin_db"] is not None or row.get("deciding_margin_db") is not None for row in rows)
    columns = list(_of_band(sweep, rows))
    if over_bands(sweep) or not judged:
        columns += _of_emission(rows, system_names(sweep), rank=2 if judged else 0)
    columns += _of_margin(sweep, rows)
    columns.append(Column("Trials", [_text(row.get("trials"), "d") for row in rows], 6))
    columns.append(Column(VERDICT, [_verdict(point) for point in sweep.points], 0))
    return [*keys, *(column for column in columns if any(column.cells))]


def over_bands(sweep: Sweep) -> bool:
    """Whether the sweep varies the band's frequency, directly or by presets."""
    return len({point.summary.get("frequency_mhz") for point in sweep.points if point.summary}) > 1


def system_names(sweep: Sweep) -> list[str]:
    """The systems of all finished points."""
    return list(dict.fromkeys(name for point in sweep.points if point.summary for name in point.summary["systems"]))


def emission_unit(rows: Sequence[Row], prefix: str = "") -> str | None:
    """The unit of the column ``max_emission``, or None if it is not the same in all rows."""
    keys = {row.get(f"{prefix}max_emission_key") for row in rows} - {None}
    return unit_of(str(keys.pop())) if len(keys) == 1 else None


def html_of(sweep: Sweep, sentences: Sequence[str] = ()) -> str:
    """For Jupyter. The class names keep its formula renderer away from names with dollar signs."""
    columns = table_of(sweep)
    head = "".join(f"<th>{escape(' '.join(column.heading.split()))}</th>" for column in columns)
    rows = zip(*(column.cells[:MOST_ROWS] for column in columns), strict=True)
    body = "".join(f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in row)}</tr>" for row in rows)
    notes = [f"The first {MOST_ROWS} of {len(sweep.points)} points are shown."] * (len(sweep.points) > MOST_ROWS)
    notes += (f"Warning: {text}" for text in merged_warnings(sweep))
    before, after = ("".join(f"<p>{escape(text)}</p>" for text in texts) for texts in (sentences, notes))
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(sweep.name)}</b></p>{before}'
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{after}</div>"
    ).replace("$", "<span>$</span>")


def _of_band(sweep: Sweep, rows: list[Row]) -> Iterator[Column]:
    for column, heading, rank in ("frequency_mhz", "Frequency,\nMHz", 3), ("bandwidth_mhz", "Bandwidth,\nMHz", 4):
        if over_bands(sweep) and f"band.{column}" not in sweep.keys:
            yield Column(heading, [_text(row.get(column), ".8g") for row in rows], rank)


def _of_emission(rows: list[Row], systems: list[str], rank: int) -> Iterator[Column]:
    for name in systems:
        prefix, whose, own_rank = (f"{name}.", f"{name} alone:\n", rank + 5) if len(systems) > 1 else ("", "", rank)
        if f"{prefix}max_eirp_dbw" in rows[0]:
            yield from _with_interval(rows, f"{prefix}max_eirp_dbw", f"{whose}Largest\nEIRP, dBW", ".2f", own_rank)
            per_hertz = [_text(row[f"{prefix}max_eirp_density_dbw_hz"], ".2f") for row in rows]
            yield Column(f"{whose}For each Hz,\ndB(W/Hz)", per_hertz, own_rank + 5)
        elif unit := emission_unit(rows, prefix):
            yield from _with_interval(
                rows, f"{prefix}max_emission", f"{whose}Largest emission,\n{unit}", ".2f", own_rank
            )


def _of_margin(sweep: Sweep, rows: list[Row]) -> Iterator[Column]:
    """If several margins are judged, the least is shown, because it explains the verdict."""
    if has_several_margins(sweep):
        yield from _with_interval(rows, "deciding_margin_db", "Least\nmargin, dB", "+.2f", 0)
        yield Column("Least\nmargin of", [row.get("deciding_subject") or "" for row in rows], 2)
    else:
        yield from _with_interval(rows, "margin_db", "Margin,\ndB", "+.2f", 0)
    heading = "Data loss of\nall together, %" if len(system_names(sweep)) > 1 else "Data\nloss, %"
    loss, interval = _with_interval(rows, "data_loss_percent", heading, ".2f", 3)
    yield from (loss, interval._replace(rank=7))


def has_several_margins(sweep: Sweep) -> bool:
    """Whether the verdict can rest on another margin than the one at the top of the summary."""
    summaries = (point.summary for point in sweep.points if point.summary)
    return any(each.get("deciding") and (len(each["systems"]) > 1 or each.get("short_term")) for each in summaries)


def _with_interval(rows: list[Row], column: str, heading: str, form: str, rank: int) -> tuple[Column, Column]:
    spans = [_span([row.get(end) for end in bounds_of(column)], form) for row in rows]
    values = [_text(row.get(column), form) for row in rows]
    return Column(heading, values, rank), Column("95 %\ninterval", spans, 1 if rank == 0 else rank + 2)


def _span(ends: list[Any], form: str) -> str:
    low, high = (_text(end, form) if end is not None and math.isfinite(end) else "" for end in ends)
    return f"{low} to {high}" if low and high else f"{low} or more" if low else f"{high} or less" if high else ""


def _text(value: float | None, form: str) -> str:
    return "" if value is None else "unlimited" if value == math.inf else format(value, form)


def _verdict(point: Point) -> str:
    if point.summary:
        return point.summary["verdict"] or ""
    return "error" if point.error else "unfinished"
