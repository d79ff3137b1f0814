"""Points of the geostationary arc, and satellites that stay at them."""

from math import atan2, cos, degrees, hypot, radians, sin, sqrt

from epfd.constants import EARTH_RADIUS_M, GEOSTATIONARY_RADIUS_M

_FLATTENING = 1 / 298.257223563  # WGS84


def toward_arc(latitude_deg: float, east_deg: float, height_m: float) -> tuple[float, float]:
    """The azimuth and elevation, at a station on WGS84, of the point of the arc that lies ``east_deg`` to its east."""
    sine, cosine, east_rad = sin(radians(latitude_deg)), cos(radians(latitude_deg)), radians(east_deg)
    squashed = (1 - _FLATTENING) ** 2
    normal_m = EARTH_RADIUS_M / sqrt(cosine**2 + squashed * sine**2)
    outward = GEOSTATIONARY_RADIUS_M * cos(east_rad) - (normal_m + height_m) * cosine
    polar = -(squashed * normal_m + height_m) * sine
    east = GEOSTATIONARY_RADIUS_M * sin(east_rad)
    north, up = polar * cosine - outward * sine, polar * sine + outward * cosine
    return degrees(atan2(east, north)) % 360, degrees(atan2(up, hypot(east, north)))
