"""The ``emission.beams`` table."""

from typing import Annotated

from pydantic import Field

from epfd.scenario.tables.base import Decibels, Number, Table, Whole

GroundDistance = Annotated[Number, Field(ge=0, le=20_000)]


class Beams(Table):
    """Beams that are held on random points on the ground."""

    count: Annotated[Whole, Field(ge=1, le=1000)]
    min_elevation_deg: Annotated[Number, Field(ge=0, lt=90)] = 25.0
    dwell_s: Annotated[Number, Field(ge=0.1, le=1e9)] = 15.0
    exclusion_radius_km: GroundDistance = 0.0
    gso_avoidance_deg: Annotated[Number, Field(ge=0, le=90)] = 0.0
    ground_pfd_dbw_m2: Decibels | None = None
