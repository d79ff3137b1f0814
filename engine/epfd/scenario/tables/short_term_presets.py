"""The limits of Table 22-1A in Article 22 of the Radio Regulations, which protect geostationary earth stations."""

from typing import NamedTuple

BANDWIDTH_KHZ = 40.0
EVERYWHERE_MHZ = (10_700.0, 11_700.0)
BY_REGION_MHZ = (11_700.0, 12_750.0)  # the table applies to different parts of this range in each ITU Region


class Preset(NamedTuple):
    """One dish's limit: pairs of an epfd in dB(W/m²) in 40 kHz, and the per cent of the time it may be exceeded."""

    diameter_m: float
    pairs: tuple[tuple[float, float], ...]

    @property
    def title(self) -> str:
        """What the limit is, in one line."""
        return f"Radio Regulations Table 22-1A, for a {self.diameter_m:g} m dish"

    def at(self, latitude_deg: float) -> tuple[tuple[float, float], ...]:
        """The pairs at a latitude. For dishes over 0.6 m, the level never to be exceeded falls toward the poles."""
        if self.diameter_m <= 0.6:
            return self.pairs
        never = max(-160 - 0.85 * max(abs(latitude_deg) - 57.5, 0), -165.3)
        return (*self.pairs[:-1], (never, 0.0))


# fmt: off
PRESETS = {
    "article-22-0.6m": Preset(0.6, (
        (-175.4, 100), (-174, 10), (-170.8, 1), (-165.3, 0.27), (-160.4, 0.009), (-160, 0.003), (-160, 0),
    )),
    "article-22-1.2m": Preset(1.2, (
        (-181.9, 100), (-178.4, 0.5), (-173.4, 0.26), (-173, 0.143), (-164, 0.046), (-161.6, 0.016), (-161.4, 0.009),
        (-160.8, 0.003), (-160.5, 0.003), (-160, 0.0007), (-160, 0),
    )),
    "article-22-3m": Preset(3.0, (
        (-190.45, 100), (-189.45, 10), (-187.45, 0.5), (-182.4, 0.3), (-182, 0.145), (-168, 0.029), (-164, 0.012),
        (-162, 0.005), (-160, 0.001), (-160, 0),
    )),
    "article-22-10m": Preset(10.0, (
        (-195.45, 100), (-195.45, 1), (-190, 0.35), (-190, 0.29), (-172.5, 0.01), (-160, 0.002), (-160, 0),
    )),
}
# fmt: on
