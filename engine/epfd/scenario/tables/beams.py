"""The ``emission.beams`` table."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, SerializerFunctionWrapHandler, model_serializer

from epfd.scenario.tables.base import Decibels, Number, Problem, Table, Whole
from epfd.scenario.tables.carrier import Carrier
from epfd.scenario.tables.earth_cells import CellRows, cell_rows, repeated_rows

GroundDistance = Annotated[Number, Field(ge=0, le=20_000)]

_CELL_KEYS = ("satellites_per_cell", "selection", "activity", "reuse")  # they mean nothing without Earth cells
_MOST_RANDOM_BEAMS = 1000
_WIDEST_CONE_DEG = 3.0  # up to here it hardly matters whether other satellites take over from a silenced one


class Beams(Table):
    """Beams that stay on a place on the ground for a dwell: on Earth cells, or else on random points."""

    alternatives = (("cell_spacing_km", "cells"),)

    count: Annotated[Whole, Field(ge=1, le=10_000)]
    min_elevation_deg: Annotated[Number, Field(ge=0, lt=90)] = 25.0
    dwell_s: Annotated[Number, Field(ge=0.1, le=1e9)] = 15.0
    exclusion_radius_km: GroundDistance = 0.0
    gso_avoidance_deg: Annotated[Number, Field(ge=0, le=90)] = 0.0
    ground_pfd_dbw_m2: Decibels | None = None
    cell_spacing_km: Annotated[Number, Field(ge=0.1, le=20_000)] | None = None
    cells: Annotated[CellRows | None, BeforeValidator(cell_rows)] = None
    satellites_per_cell: Annotated[Whole, Field(ge=1, le=1000)] = 1
    selection: Literal["highest", "random"] = "highest"
    activity: Annotated[Number, Field(gt=0, le=1)] = 1.0
    reuse: Whole = 1

    @property
    def serves_cells(self) -> bool:
        """Whether the beams go to Earth cells, and not to random points."""
        return self.cell_spacing_km is not None or self.cells is not None

    def problems(self) -> Iterator[Problem]:
        if not self.serves_cells:
            for key in _CELL_KEYS:
                if key in self.model_fields_set:
                    yield key, "applies only to Earth cells; add cell_spacing_km or cells, or remove it"
            if self.count > _MOST_RANDOM_BEAMS:
                yield "count", f"is {self.count}; without Earth cells, write at most {_MOST_RANDOM_BEAMS}"
            return
        yield from self.exactly_one(self.alternatives[0])
        if self.reuse not in (1, 3, 4, 7):
            yield "reuse", f"is {self.reuse}; write 1, 3, 4 or 7"
        elif self.reuse > 1 and self.cells is not None:
            yield "reuse", "needs the hexagonal grid; write cell_spacing_km in place of cells, or remove reuse"

    def carrier_problems(self, carrier: Carrier | None) -> Iterator[Problem]:
        """Frequency reuse that has too few channels to divide among the cells."""
        if self.reuse > (carrier.channels if carrier else 1):
            found = f"the carrier has {carrier.channels}" if carrier else "there is no carrier"
            needs = f"needs at least {self.reuse} channels to divide among the cells, and {found}"
            yield "reuse", f"{needs}; write carrier.channels, or remove reuse"

    def warnings(self, inner_cone_deg: float) -> Iterator[str]:
        """About Earth cells, in a system whose satellites are silent within this angle of the pointing."""
        if self.cells and (repeated := repeated_rows(self.cells)):
            yield f"{repeated} of the cells repeat the position of another; each row is served as a cell of its own"
        if self.serves_cells and inner_cone_deg > _WIDEST_CONE_DEG:
            yield (
                f"no other satellite takes over the Earth cells of a silenced one. With avoidance.inner_deg of "
                f"{inner_cone_deg:g}°, the epfd of a system that does so is higher than this result"
            )

    @model_serializer(mode="wrap")
    def _without_idle_keys(self, dump: SerializerFunctionWrapHandler) -> Any:
        """Random beams are stored without the keys of Earth cells, which they would refuse."""
        return {key: value for key, value in dump(self).items() if self.serves_cells or key not in _CELL_KEYS}
