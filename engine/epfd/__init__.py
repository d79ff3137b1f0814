"""Interference from satellite constellations at radio telescopes, by ITU-R S.1586.

The names in ``__all__`` are the public API. They load on first use, so that ``epfd --help`` starts without numpy.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    "EpfdError": "epfd.errors",
    "InputError": "epfd.errors",
    "RunError": "epfd.errors",
    "check": "epfd.workflows.check",
    "load_scenario": "epfd.scenario.load",
    "open_result": "epfd.results.result",
    "pattern": "epfd.antennas.registry",
    "plot": "epfd.report.figures.plot",
    "run": "epfd.workflows.run",
    "save_baseline": "epfd.baselines",
    "sweep": "epfd.workflows.sweep",
    "trace": "epfd.workflows.trace",
    "write_report": "epfd.report.page.write",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("epfd-engine")
    if name not in _HOMES:
        raise AttributeError(f"module 'epfd' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
