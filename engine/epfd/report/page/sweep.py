"""What the page of a sweep says."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from epfd.errors import InputError
from epfd.report import wording
from epfd.report.figures.plot import plot
from epfd.report.figures.sweep import ranked_keys, system_names
from epfd.report.inputs import listings, shown
from epfd.report.page.assumptions import assumptions
from epfd.report.page.embedding import Picture, picture
from epfd.results.result import Result, open_result
from epfd.results.sweep_folder import Sweep, short_names
from epfd.scenario.compare import differences


def sweep_contents(sweep: Sweep) -> dict[str, Any]:
    """The figures come from the manifest, and the inputs from as few results as show every value once."""
    samples, unread = _samples(sweep)
    first = next(iter(samples.values()), None)
    systems = system_names(sweep)
    return {
        "title": sweep.name or sweep.folder.name,
        "sweep": sweep,
        "names": short_names(sweep.keys),
        "tally": Counter(point.summary["verdict"] if point.summary else "no result" for point in sweep.points),
        "systems": systems if len(systems) > 1 else [],
        "pictures": list(_pictures(sweep, systems)),
        "warnings": [*sweep.warnings, *_warnings(sweep), *unread],
        "first": next(iter(samples), None),
        "description": first and first.scenario.description,
        "setting": list(wording.setting(first)) if first else [],
        "assumptions": list(_assumptions(samples)),
        "listings": list(listings(first.scenario)) if first else [],
        "consequences": list(_consequences(sweep, samples)),
        "source": sweep.folder.name,
        "simulated_with": first.versions if first else {},
    }


def _samples(sweep: Sweep) -> tuple[dict[int, Result], list[str]]:
    """For each value of each key, the first finished point that has it, by number; and why any cannot be read."""
    samples: dict[int, Result] = {}
    seen: set[tuple[str, str]] = set()
    unread = []
    for number, point in enumerate(sweep.points, 1):
        values = {(key, shown(value)) for key, value in point.values.items()}
        if point.summary and not values <= seen:
            seen |= values
            try:
                samples[number] = open_result(point.path)
            except InputError:
                unread.append(f"Point {number}: its inputs are not shown, as {point.path.name} could not be read")
    return samples, unread


def _assumptions(samples: dict[int, Result]) -> Iterator[str]:
    """Each once. One that does not hold throughout names a point that has it."""
    numbers: dict[str, list[int]] = {}
    for number, result in samples.items():
        for text in assumptions(result.scenario):
            numbers.setdefault(text, []).append(number)
    for text, own in numbers.items():
        yield text if len(own) == len(samples) else f"At some points, such as point {own[0]}. {text}"


def _pictures(sweep: Sweep, systems: list[str]) -> Iterator[tuple[str, str | None, Picture]]:
    """Against each key. Where the curves are taken by a second key, each system needs a figure of its own."""
    keys = ranked_keys(sweep)
    own = [(keys[0], system) for system in systems] if len(keys) > 1 and len(systems) > 1 else []
    for key, system in [*((key, None) for key in keys), *own]:
        yield key, system, picture(plot(sweep, "sweep", key=key, system=system, title=""))


def _warnings(sweep: Sweep) -> Iterator[str]:
    """Each once, with the points that have it."""
    numbers: dict[str, list[str]] = {}
    for number, point in enumerate(sweep.points, 1):
        error = [f"the run failed: {point.error}"] if point.error else []
        for text in point.summary["warnings"] if point.summary else error:
            numbers.setdefault(text, []).append(str(number))
    for text, own in numbers.items():
        where = "Every point" if len(own) == len(sweep.points) else f"Point{'s' * (len(own) > 1)} {', '.join(own)}"
        yield f"{where}: {text}"


def _consequences(sweep: Sweep, samples: dict[int, Result]) -> Iterator[tuple[int, dict[str, str]]]:
    """The inputs that change without being varied themselves, as those of a preset do."""
    scenarios = [each.scenario for each in samples.values()]
    for number, scenario in zip(samples, scenarios, strict=True):
        if changed := {key: text for key, text in differences(scenarios[0], scenario).items() if key not in sweep.keys}:
            yield number, changed
