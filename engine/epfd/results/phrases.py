"""The answer of a study in one sentence, and the words for its numbers. All of it follows from the summary alone."""

import math
from collections.abc import Iterator, Sequence

from epfd.results.figures import Document
from epfd.results.short_term.phrases import decibels, short_term_reason
from epfd.scenario.emission_terms import headline_number

_NO_STATISTICS = "One observation gives no statistical verdict"
_WITHOUT_VERDICT = {"no-emission": "ALLOWED", "one-observation": "ONE OBSERVATION", "no-criterion": "NO CRITERION"}


def headline(summary: Document) -> tuple[str, str]:
    """The verdict, or a word that stands in its place, and the sentence that explains it."""
    word = summary["verdict"].upper() if summary["verdict"] else _WITHOUT_VERDICT[summary["no_verdict"]]
    return word, summary["reason"]


def reason(summary: Document) -> str:
    """Why the verdict is what it is, or the answer of a study that has no verdict."""
    if _short_term_answers(summary):
        sentence = short_term_reason(summary)
        sentence += f". {_NO_STATISTICS}" if summary["no_verdict"] == "one-observation" else ""
    elif summary["no_verdict"] == "no-emission":
        sentence = _of_allowed(next(iter(summary["systems"].values())))
    elif summary["margin_db"] is None:
        sentence = "No pointing was observable, so there is nothing to judge"
    elif summary["no_verdict"]:
        sentence = _of_one_observation(summary)
    else:
        sentence = _of_rings(summary) if "rings" in summary else _of_data_loss(summary)
    return sentence + ("" if summary["complete"] else " (partial result)")


def judged_alone(summary: Document) -> Iterator[tuple[str, str, Document]]:
    """The kind, the name and the figures of each operator, and of each system that is an operator of its own."""
    yield from (("Operator", name, figures) for name, figures in summary["operators"].items())
    yield from (("System", name, figures) for name, figures in summary["systems"].items() if not figures["operator"])


def level(value_dbw_m2: float) -> str:
    """A value of the epfd at 0 dBi."""
    return f"{value_dbw_m2:.2f} dB(W/m²) at 0 dBi" if math.isfinite(value_dbw_m2) else "no power"


def span(interval: Sequence[float | None], form: str = "+.2f") -> str:
    """An interval. An end that is None or infinite is open."""
    low, high = (None if end is None or math.isinf(end) else format(end, form) for end in interval)
    if low and high:
        return f"{low} to {high}"
    return f"at least {low}" if low else f"at most {high}" if high else "unbounded"


def emission_span(allowed: Document) -> str:
    """The interval of a ``max_emission``. A mask is known by its peak."""
    ends = [None if end is None else headline_number(end) for end in allowed["interval"]]
    return span(ends, ".4g" if allowed["key"] == "flux_density_jy" else ".2f")


def _short_term_answers(summary: Document) -> bool:
    """The short-term statistics lead a study that has them, unless the data loss is what spoils its verdict."""
    if "short_term" not in summary or summary["no_verdict"] == "no-emission":
        return False
    if summary["threshold_dbw_m2"] is None:
        return True
    return bool(summary["verdict"] and summary["short_term"]["verdict"] == summary["verdict"])


def _of_allowed(system: Document) -> str:
    allowed = system["max_emission"]
    if allowed["value"] is not None:
        return f"Each satellite may have {allowed['description']} (95 %: {emission_span(allowed)})"
    if system["max_eirp_dbw"] is None:
        return "The largest emission is unknown, because no pointing was observable"
    return "These trials set no bound to the emission, because too few of them received any power"


def _of_one_observation(summary: Document) -> str:
    found = f"The margin is {decibels(summary['deciding']['margin_db'])}"
    if summary["cells"] == 1 and summary["margin_db"] == summary["deciding"]["margin_db"]:
        found = f"The value is {level(summary['level_dbw_m2'])}, and the margin {decibels(summary['margin_db'])}"
    return f"{found}. {_NO_STATISTICS}"


def _of_rings(summary: Document) -> str:
    met = sum(ring["conclusion"] == "met" for ring in summary["rings"])
    more = "more trials or " if summary["deciding"]["margin_db"] > 0 else ""
    rest = "" if summary["verdict"] == "pass" else f'; run {more}pointing = "cells" to decide'
    return f"Worst-case pointings meet the criterion in {met} of {len(summary['rings'])} rings{rest}"


def _of_data_loss(summary: Document) -> str:
    """It speaks of the subject that has the study's verdict, and among those of the one with the least margin."""
    who, figures = "", summary
    if len(summary["systems"]) > 1:
        judged = {f"{kind} {name}: ": own for kind, name, own in judged_alone(summary)}
        if len(judged) > 1:
            judged = {"All systems together: ": summary | {"verdict": summary["aggregate_verdict"]}} | judged
        agreeing = [item for item in judged.items() if item[1]["verdict"] == summary["verdict"]]
        who, figures = min(agreeing, key=lambda item: item[1]["margin_db"])
    rest = ""
    if summary["verdict"] == "undecided":
        full = summary["short_window"] and summary["trials"] >= summary["separate_integrations"]
        more = "more trials, and perhaps a longer window, are" if summary["short_window"] else "more trials are"
        rest = f"; {'a longer window is' if full else more} needed to decide"
    if figures["level_dbw_m2"] == -math.inf:
        rest += f". At least {100 - figures['criterion_percent']:g} % of the integrations received no power at all"
    return (
        f"{who}{figures['data_loss_percent']:.2f} % data loss against {figures['criterion_percent']:g} % allowed, "
        f"margin {decibels(figures['margin_db'])}{rest}"
    )
