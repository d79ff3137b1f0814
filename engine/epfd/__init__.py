"""Interference from satellite constellations at radio telescopes, by ITU-R S.1586.

The names in ``__all__`` are the public API. They load on first use, so that ``epfd --help`` starts without numpy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from epfd.errors import EpfdError, InputError, RunError

__all__ = [
    "EpfdError",
    "InputError",
    "Result",
    "RunError",
    "Scenario",
    "Solution",
    "Sweep",
    "check",
    "load_scenario",
    "open_result",
    "open_sweep",
    "pattern",
    "plot",
    "run",
    "save_baseline",
    "solve",
    "sweep",
    "trace",
    "write_report",
]

_HOMES = {
    "Result": "epfd.results.result",
    "Scenario": "epfd.scenario.schema",
    "Solution": "epfd.results.sweeps.solution",
    "Sweep": "epfd.results.sweeps.folder",
    "check": "epfd.workflows.check",
    "load_scenario": "epfd.scenario.load",
    "open_result": "epfd.results.result",
    "open_sweep": "epfd.results.sweeps.folder",
    "pattern": "epfd.antennas.registry",
    "plot": "epfd.workflows.plot",
    "run": "epfd.workflows.run",
    "save_baseline": "epfd.baselines",
    "solve": "epfd.workflows.solve",
    "sweep": "epfd.workflows.sweep",
    "trace": "epfd.workflows.trace",
    "write_report": "epfd.report.page.write",
}

if TYPE_CHECKING:  # editors and type checkers see the real signatures, and report a name that does not exist
    from epfd.antennas.registry import pattern
    from epfd.baselines import save_baseline
    from epfd.report.page.write import write_report
    from epfd.results.result import Result, open_result
    from epfd.results.sweeps.folder import Sweep, open_sweep
    from epfd.results.sweeps.solution import Solution
    from epfd.scenario.load import load_scenario
    from epfd.scenario.schema import Scenario
    from epfd.workflows.check import check
    from epfd.workflows.plot import plot
    from epfd.workflows.run import run
    from epfd.workflows.solve import solve
    from epfd.workflows.sweep import sweep
    from epfd.workflows.trace import trace

    __version__: str
else:

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("importlib.metadata").version("epfd-engine")
        if name not in _HOMES:
            raise AttributeError(f"module 'epfd' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
