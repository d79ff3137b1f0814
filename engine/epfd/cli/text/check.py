"""The outcome of a check for a person at a terminal, verdict first."""

import math
from collections.abc import Iterator

from epfd.baselines.comparison import Comparison, Document
from epfd.cli.text.summary import plain_console, print_headline, wrapped
from epfd.results.short_term.phrases import place

_MOST_LINES = 8  # of each kind
_QUOTED_PERCENT = (50, 90, 98)
_STATISTICS = {
    "level": "the trials' level",
    "mean": "the trials' mean",
    "silent": "the share of cells with no power",
    "unobservable": "the share of unobservable cells",
}


def print_comparison(name: str, outcome: Comparison) -> None:
    """Print to standard output."""
    console = plain_console()
    word, colour = ("OK", "green") if outcome.passed else ("DIFFERS", "red")
    print_headline(console, word, f"{name}: {_reason(outcome)}", colour)
    console.print(wrapped(outcome.ran, "  Ran: "))
    for what in outcome.not_checked:
        console.print(wrapped(what, "  Not checked: "))
    for line in _details(outcome):
        console.print(wrapped(line.lstrip(), "    " if line.startswith(" ") else "  "))


def _reason(outcome: Comparison) -> str:
    if outcome.verdict and outcome.verdict[0] != outcome.verdict[1]:
        return "the verdict has changed from {} to {}".format(*(each or "none" for each in outcome.verdict))
    if outcome.short_term and not (outcome.sky or outcome.rings or outcome.cells):
        return "the short-term statistics have moved"
    if outcome.p_value is not None:
        found = "no significant difference" if outcome.passed else "a significant difference"
        return (
            f"{found} between its {outcome.trials[0]} trials and these {outcome.trials[1]} (p = {outcome.p_value:.2g})"
        )
    if outcome.largest_shift_db is None:
        return "the sky is not the same"
    largest = f"{outcome.largest_shift_db:.3f} dB" if math.isfinite(outcome.largest_shift_db) else "unbounded"
    return f"the largest shift of a quantile is {largest}; {outcome.tolerance_db:g} dB is allowed"


def _details(outcome: Comparison) -> Iterator[str]:
    old, new = outcome.margin_db
    if old is not None and new is not None and (outcome.inputs or not outcome.passed):
        yield f"Margin: {old:+.2f} -> {new:+.2f} dB"
    if outcome.inputs:
        yield "Inputs that differ:"
        yield from (f"  {key}: {change}" for key, change in outcome.inputs.items())
    elif not outcome.passed and outcome.method != "csv":
        yield "No input differs."
    yield from _listed("Short-term levels that moved:", [_of_time(move) for move in outcome.short_term])
    for system in dict.fromkeys(move["system"] for move in (*outcome.rings, *outcome.sky, *outcome.cells)):
        whose = f" (system {system})" if system else ""
        rings, sky, cells = (
            [move for move in moves if move["system"] == system]
            for moves in (outcome.rings, outcome.sky, outcome.cells)
        )
        yield from _listed(f"Significant changes{whose}:", [_ring(move) for move in rings])
        yield from _sky(sky, whose)
        yield from _cells(cells, whose)


def _sky(moves: list[Document], whose: str) -> Iterator[str]:
    if moves:
        furthest = max(moves, key=lambda move: abs(move["shift_db"]) if math.isfinite(move["shift_db"]) else math.inf)
        few = len(moves) <= _MOST_LINES
        yield f"{len(moves)} whole-sky quantile(s) moved{whose}{'' if few else ', among them'}:"
        quoted = [move for move in moves if few or move is furthest or move["percent"] in _QUOTED_PERCENT]
        yield from (f"  {_quantile(move)}" for move in quoted)


def _cells(moves: list[Document], whose: str) -> Iterator[str]:
    rings = sorted({move["ring"] for move in moves})
    where = f"ring {', '.join(map(str, rings))}" if len(rings) <= _MOST_LINES else f"{len(rings)} rings"
    lines = [f"cell {move['cell']} ({place(move)}), {_quantile(move)}" for move in moves]
    return _listed(f"{len(moves)} cell(s) moved{whose}, in {where}; the furthest first:", lines)


def _ring(move: Document) -> str:
    cells = f"cells {move['first_cell']} to {move['last_cell']}"
    where = "whole sky" if move["ring"] is None else f"ring {move['ring']} ({place(move)}, {cells})"
    shift = f"{move['shift_db']:+.2f} dB" if "shift_db" in move else f"{move['shift_percent']:+.2f} points"
    statistic = _STATISTICS.get(move["statistic"], f"the trials' {move['statistic'][1:]} % quantile")
    return f"{where}: {statistic} moved by {shift} (p = {move['p_value']:.2g})"


def _of_time(move: Document) -> str:
    when = f"{move['percent']:g} % of the time" if move["percent"] else "the peak"
    return f"direction {move['direction']}, {when}: {_change(move)}"


def _listed(title: str, lines: list[str]) -> Iterator[str]:
    if lines:
        yield title
        yield from (f"  {line}" for line in lines[:_MOST_LINES])
    if len(lines) > _MOST_LINES:
        yield f"  and {len(lines) - _MOST_LINES} more, which --json lists"


def _quantile(move: Document) -> str:
    return f"{move['percent']:g} %: {_change(move)}"


def _change(move: Document) -> str:
    shift = f" ({move['shift_db']:+.2f} dB)" if math.isfinite(move["shift_db"]) else ""
    return f"{_level(move['baseline_dbw_m2'])} -> {_level(move['result_dbw_m2'])}{shift}"


def _level(level_dbw_m2: float) -> str:
    if math.isfinite(level_dbw_m2):
        return f"{level_dbw_m2:.2f}"
    return "not observable" if math.isnan(level_dbw_m2) else "no power"
