"""Draw the pictures of docs/reference/antennas.md: ``python docs/make_pattern_images.py``."""

import io
from pathlib import Path

from PIL import Image

from epfd import pattern
from epfd.report.figures.pattern import pattern_figure

IMAGES = Path(__file__).with_name("images")

SECTOR = {"gmax_dbi": 18, "azimuth_beamwidth_deg": 65, "mechanical_tilt_deg": 6}
TAYLOR = {"section": "1.4", "sidelobe_db": 20, "radial_size_m": 0.4, "floor_dbi": -20}
SIDELOBES = {name: {"sidelobes": name} for name in ("average", "peak")}
PANEL = {
    "gmax_dbi": 17,
    "horizontal": {"angle_deg": [0, 30, 90, 180, 270, 330], "attenuation_db": [0, 3, 20, 28, 20, 3]},
    "vertical": {"angle_deg": [0, 6, 14, 22, 90, 180, 270, 350], "attenuation_db": [5, 0, 20, 13, 30, 26, 35, 18]},
}

# The picture's name: model, frequency in MHz, what the title adds, the keys of every curve, and each curve's own.
PICTURES = {
    "ra1631": ("ra1631", 1413.5, "100 m", {"diameter_m": 100}, {"envelope": {}, "bessel": {"inner": "bessel"}}),
    "s1428": ("s1428", 12_000, "three sizes", {}, {f"{size} m": {"diameter_m": size} for size in (5, 1.2, 0.6)}),
    "sa1811": ("sa1811", 32_000, "34 m", {"diameter_m": 34}, {"ja": {}, "jp": {"variant": "jp"}}),
    "s1844": ("s1844", 12_000, "1.2 m, efficiency 0.65", {"diameter_m": 1.2, "efficiency": 0.65}, {"": {}}),
    "f1336-omni": (
        "f1336-omni",
        2000,
        "10 dBi, tilted 5° electrically",
        {"gmax_dbi": 10, "electrical_tilt_deg": 5},
        SIDELOBES | {"statistical": {"sidelobes": "statistical"}},
    ),
    "f1336-sector": ("f1336-sector", 2000, "18 dBi, 65°, tilted 6° mechanically", SECTOR, SIDELOBES),
    "f1336-sector-high": ("f1336-sector", 26_000, "18 dBi, 65°, tilted 6° mechanically", SECTOR, SIDELOBES),
    "f1336-low-gain": ("f1336-low-gain", 2000, "15 dBi", {"gmax_dbi": 15}, SIDELOBES),
    "s1528": (
        "s1528",
        12_000,
        "34 dBi",
        {"gmax_dbi": 34},
        {
            "1.4, 0.4 m, 20 dB": TAYLOR,
            "1.2, 3.6°, -20 dB": {"section": "1.2", "beamwidth_deg": 3.6, "sidelobe_db": -20},
            "1.3, 3.6°, leo": {"section": "1.3", "beamwidth_deg": 3.6, "orbit": "leo"},
        },
    ),
    "m2101": (
        "m2101",
        12_000,
        "8 rows of 16, half a wavelength apart",
        {"rows": 8, "columns": 16, "row_spacing_m": 0.0125, "column_spacing_m": 0.0125},
        {"": {"element_gain_dbi": 5, "element_beamwidth_deg": 65, "front_to_back_db": 30}},
    ),
    "table": ("table", 900, "the two cuts of a made-up panel, joined", {"data": PANEL}, {"": {}}),
}


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    for name, (model, frequency_mhz, about, shared, curves) in PICTURES.items():
        patterns = {label: pattern(model, frequency_mhz, **shared, **keys) for label, keys in curves.items()}
        png = io.BytesIO()
        pattern_figure(patterns, f"{model} at {frequency_mhz:g} MHz: {about}").savefig(png, dpi=90)
        Image.open(png).convert("RGB").quantize(256).save(IMAGES / f"pattern-{name}.png", optimize=True)


if __name__ == "__main__":
    main()
