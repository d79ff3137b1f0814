"""Tables for a notebook. All text is escaped, so a name from a scenario stays text."""

from collections.abc import Iterable
from html import escape

from epfd.results.figures import Document
from epfd.results.phrases import headline
from epfd.results.sections import sections

_LEFT = ' style="text-align: left"'
_NO_MATH = "tex2jax_ignore mathjax_ignore"  # or a notebook would typeset what stands between two dollar signs


def html_table(title: str, rows: Iterable[tuple[str, str]]) -> str:
    """A titled table of labels and their texts."""
    body = "".join(f"<tr><th{_LEFT}>{escape(label)}</th><td{_LEFT}>{escape(text)}</td></tr>" for label, text in rows)
    head = f'<thead><tr><th colspan="2"{_LEFT}>{escape(title)}</th></tr></thead>' if title else ""
    return f'<table class="{_NO_MATH}">{head}<tbody>{body}</tbody></table>'


def summary_html(summary: Document, path: str) -> str:
    """What the terminal shows, with the warnings."""
    word, sentence = headline(summary)
    tables = [html_table(title, lines) for title, lines in sections(summary, path)]
    if summary["warnings"]:
        tables.append(html_table("Warnings", (("", warning) for warning in summary["warnings"])))
    return f'<div class="{_NO_MATH}"><p><strong>{word}</strong> {escape(sentence)}</p>{"".join(tables)}</div>'
