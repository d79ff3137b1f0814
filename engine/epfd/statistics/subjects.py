"""What is judged: each operator against its own criterion, and all operators together against the aggregate one."""

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Literal, NamedTuple

import numpy as np

from epfd.arrays import Singles
from epfd.scenario.schema import Scenario
from epfd.store.stored import Stored

Systems = str | tuple[str, ...] | None  # one system, the sum of several, or the sum of all


class Subject(NamedTuple):
    """One system, or a sum of systems, with the data loss that it is allowed."""

    kind: Literal["system", "operator", "all"]
    name: str
    systems: tuple[str, ...]
    criterion_percent: float
    decides: bool  # whether its verdict counts in the verdict of the study

    @property
    def label(self) -> str:
        """How a sentence names it."""
        return "all systems together" if self.kind == "all" else f"{self.kind} {self.name}"


def subjects(scenario: Scenario) -> list[Subject]:
    """All systems together, then each operator that has several systems, then each system."""
    everything, operators = tuple(scenario.systems), scenario.operators
    own_percent = {name: scenario.criterion_percent(systems[0]) for name, systems in operators.items()}
    several = len(operators) > 1
    total_percent = scenario.band.max_aggregate_data_loss_percent if several else next(iter(own_percent.values()))
    found = [Subject("all", "", everything, float(total_percent), decides=several)]
    for name, systems in operators.items():
        if len(systems) > 1:
            found.append(Subject("operator", name, systems, float(own_percent[name]), decides=True))
    for system in everything:
        operator = next(name for name, systems in operators.items() if system in systems)
        alone = len(operators[operator]) == 1
        found.append(Subject("system", system, (system,), float(own_percent[operator]), decides=alone))
    return found


def judges_data_loss(scenario: Scenario) -> bool:
    """Whether there is a data loss. That takes a threshold, and an emission to compare with it."""
    return scenario.band.has_threshold and scenario.emission_stated


def subject_of(scenario: Scenario, systems: Systems) -> Subject:
    """The subject that consists of exactly these systems."""
    return next(each for each in subjects(scenario) if set(each.systems) == set(members(scenario, systems)))


def members(scenario: Scenario, systems: Systems) -> tuple[str, ...]:
    """The names of the systems."""
    return tuple(scenario.systems) if systems is None else (systems,) if isinstance(systems, str) else systems


def stored_parts(scenario: Scenario, systems: Systems) -> Sequence[str | None]:
    """The stored values whose sum is that of these systems. None stands for the stored sum of all."""
    names = members(scenario, systems)
    return [None] if len(names) == len(scenario.systems) else names


def blocks(stored: Stored, systems: Systems) -> Iterator[Singles]:
    """The values of these systems together, a few trials at a time: (trial, cell)."""
    parts = [stored.blocks(name) for name in stored_parts(stored.header.scenario, systems)]
    return (power_sum(same_trials) for same_trials in zip(*parts, strict=True))


def power_sum(levels: Sequence[Singles]) -> Singles:
    """Add levels in dB as powers."""
    if len(levels) == 1:
        return levels[0]
    with np.errstate(divide="ignore"):
        total = reduce(np.add, (10 ** (each.astype(float) / 10) for each in levels))
        return np.asarray(10 * np.log10(total), dtype=np.float32)
