"""ITU-R F.1336-5 Annex 5: electrical and mechanical tilt. A positive tilt beta points the beam below the horizon."""

from typing import Annotated

import numpy as np
from pydantic import Field

from epfd.antennas.forms.shaped import angles_deg, unit_vectors
from epfd.arrays import Floats

ElectricalTilt = Annotated[float, Field(strict=True, ge=-89, le=89)]


def electrical(theta_h: Floats, beta: float) -> Floats:
    """Equation (1e): the elevation theta_e at which to read the untilted pattern."""
    if beta == 0:
        return theta_h
    theta = theta_h + beta
    return 90 * (theta / np.where(theta >= 0, 90 + beta, 90 - beta))


def rotation(beta: float) -> Floats:
    """Equation (41): the matrix from the horizontal frame to that of the tilted antenna."""
    cos, sin = np.cos(np.radians(beta)), np.sin(np.radians(beta))
    return np.array([[cos, 0, -sin], [0, 1, 0], [sin, 0, cos]])


def mechanical(phi_h: Floats, theta_h: Floats, beta: float) -> tuple[Floats, Floats]:
    """Equations (3b) and (3c), by way of (40) and (41): azimuth phi and elevation theta on the tilted antenna."""
    if beta == 0:
        return phi_h, theta_h
    return angles_deg(unit_vectors(phi_h, theta_h) @ rotation(beta).T)
