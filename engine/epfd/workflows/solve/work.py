"""Running a search."""

import math
import os
import shutil
import tempfile
import weakref
from collections.abc import Mapping
from numbers import Real
from pathlib import Path

from epfd.errors import InputError, RunError, worded
from epfd.results.sweeps.crossings import Axis
from epfd.results.sweeps.folder import Sweep
from epfd.results.sweeps.solution import Solution, samples_of, solution_of
from epfd.scenario.keys import find, split
from epfd.scenario.load import ScenarioSource
from epfd.workflows.solve.search import next_values
from epfd.workflows.sweep.grid import canonical
from epfd.workflows.sweep.points import Variant, load_variants
from epfd.workflows.sweep.work import Options, folder_of, run_points


def solve(
    scenario: ScenarioSource,
    key: str,
    low: float,
    high: float,
    output: str | os.PathLike[str] | None = None,
    *,
    overrides: Mapping[str, object] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    force: bool = False,
    progress: bool = False,
) -> Solution:
    """Find the value of a numeric key, from ``low`` to ``high``, at which the margin is 0.

    The margin is the least of those that decide the verdict. If the range has no crossing, or several, the solution's
    ``value`` is None and its ``message`` says why. ``output`` is a sweep's folder, in which an interrupted search goes
    on. Without it, the results are deleted together with the solution. The other arguments are those of ``sweep``.
    """
    search = _Search(scenario, canonical(key), low, high, overrides or {})
    options = Options(workers, scheduler, force, progress)
    if output is not None:
        return search.run(folder_of(output), options)
    folder = Path(tempfile.mkdtemp(prefix="epfd-")).resolve()
    try:
        solution = search.run(folder, options)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    weakref.finalize(solution.sweep, shutil.rmtree, folder, ignore_errors=True)
    return solution


class _Search:
    def __init__(
        self, source: ScenarioSource, key: str, low: float, high: float, overrides: Mapping[str, object]
    ) -> None:
        self._source, self._key, self._overrides = source, key, overrides
        if not all(isinstance(end, Real) and not isinstance(end, bool) and math.isfinite(end) for end in (low, high)):
            raise InputError(f"{key}: the range is {low!r} to {high!r}; give two finite numbers")
        if low == high:
            raise InputError(f"{key}: the range is only the value {low:g}; give two different numbers")
        self._axis = Axis(float(min(low, high)), float(max(low, high)), whole=False)
        first, _ = self._variants([self._axis.low, self._axis.high])
        if isinstance(find(first.scenario.model_dump(mode="json"), split(key)), int):
            self._axis = Axis(int(self._axis.low), int(self._axis.high), whole=True)
        _refuse_without_emission(first)

    def run(self, folder: Path, options: Options) -> Solution:
        first = self._variants(next_values([], (), self._axis, self._allowed))
        solution = solution_of(run_points(first, folder, options, self._next))
        assert solution
        return solution

    def _next(self, sweep: Sweep) -> list[Variant]:
        if failed := [f"\n  {point.path.name}: {point.error}" for point in sweep.points if point.error]:
            raise RunError(f"the search stopped, because a point failed; a new search tries it again:{''.join(failed)}")
        tried = {point.values[self._key] for point in sweep.points}
        values = next_values(samples_of(sweep.points), tried, self._axis, self._allowed)
        return self._variants(values) if values else []

    def _variants(self, values: list[float]) -> list[Variant]:
        return load_variants(self._source, {self._key: values}, self._overrides)

    def _allowed(self, value: float) -> bool:
        """Some keys take only certain whole numbers."""
        try:
            self._variants([value])
        except InputError:
            return False
        return True


def _refuse_without_emission(variant: Variant) -> None:
    if not variant.scenario.emission_stated:
        sweep = worded(terminal="`epfd sweep`", python="epfd.sweep")
        raise InputError(
            f"the scenario gives no emission, so it has no margin; add an emission, or use {sweep} to see how the "
            "largest allowed emission changes with this key"
        )
