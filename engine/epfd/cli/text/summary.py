"""The summary for a person at a terminal. The answer comes first, and every line fits 80 columns."""

import re
import textwrap
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from epfd.results.figures import Document
from epfd.results.phrases import headline, judged_alone, span
from epfd.results.sections import sections
from epfd.results.short_term.phrases import decibels

_COLUMNS = 80
_LABEL_COLUMNS = 15
_COLOURS = {"pass": "green", "undecided": "yellow", "fail": "red", None: "cyan"}
_UNBROKEN = re.compile(r"\(95 %: [^)]*\)|\d (?:%|dB|[kM]?Hz)| = ")  # an interval, a unit, or a key with its value


def print_text(summary: Document, path: Path) -> None:
    """Print to standard output."""
    console = plain_console()
    print_headline(console, *headline(summary), _COLOURS[summary["verdict"]])
    for title, lines in sections(summary, str(path)):
        console.print(f"\n{wrapped(title)}" if title else "", style="bold")
        for label, text in lines:
            start = f"  {label + ' ':<{_LABEL_COLUMNS}}"
            console.print(start + text if label == "Result" else wrapped(text, start))
    if "rings" in summary and summary["margin_db"] is not None:
        console.print(_rings(summary), soft_wrap=False)


def plain_console() -> Console:
    """One that prints users' names as they are, and breaks no line by itself."""
    return Console(markup=False, emoji=False, highlight=False, soft_wrap=True)


def print_headline(console: Console, word: str, sentence: str, colour: str) -> None:
    """A coloured word, and then the sentence that explains it."""
    text = Text(wrapped(sentence, f"{word}  "))
    text.stylize(f"bold {colour}", 0, len(word))
    console.print(text)


def wrapped(text: str, start: str = "") -> str:
    """The text after ``start``, with its further lines indented to the same column."""
    joined = _UNBROKEN.sub(lambda found: found[0].replace(" ", "\0"), text)
    wrapper = textwrap.TextWrapper(_COLUMNS, start, " " * len(start), break_long_words=False, break_on_hyphens=False)
    return wrapper.fill(joined).replace("\0", " ")


def _rings(summary: Document) -> Table:
    table = Table(box=box.SIMPLE, collapse_padding=True, pad_edge=False)
    for heading in ("Elevation", "Worst loss", "Margin", "95 % interval"):
        table.add_column(heading, justify="right")
    table.add_column("Conclusion")
    judged = list(judged_alone(summary))
    for index, ring in enumerate(summary["rings"]):
        unmet = [name for _, name, own in judged if len(judged) > 1 and own["rings"][index]["conclusion"] != "met"]
        conclusion = ring["conclusion"] and ring["conclusion"] + (f" ({', '.join(unmet)})" if unmet else "")
        figures = ["", "", ""]
        if ring["margin_db"] is not None:
            interval = ring["margin_interval_db"]
            figures = [f"{ring['data_loss_percent']:.2f} %", decibels(ring["margin_db"]), span(interval)]
        table.add_row(f"{ring['elevation_deg']:.4g}°", *figures, Text(conclusion or ""))
    return table
