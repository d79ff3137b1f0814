"""What the page says of a result's short-term statistics."""

from typing import Any

from epfd.report import wording
from epfd.results.result import Result
from epfd.results.short_term.phrases import per_cent, short_term_reason


def short_term_contents(result: Result) -> dict[str, Any]:
    """The values for ``short_term.html``, with the page's ``conclusion`` and ``assumptions``."""
    summary, step_s = result.summary(), result.scenario.simulation.time_step_s
    found = summary["short_term"]
    timing = f"The epfd is taken every {step_s:g} s, and all samples count equally" if step_s else "Time is continuous"
    assumptions = [
        f"The short-term statistics are of the sum of all systems. {timing}. A duty cycle counts as a lower steady "
        "power, and its bursts are not simulated.",
        "This is a study at one chosen station. It is not the examination of ITU-R S.1503, which searches for the "
        "worst geometry.",
    ]
    return {
        "conclusion": short_term_reason(summary).replace(" -", " −") + ".",
        "assumptions": assumptions,
        "places": [wording.place(result, each["index"]) for each in found["directions"]],
        "per_cent": per_cent,
    }
