"""What an atmosphere adds to a reference trial."""

from timing import Workload, note, target

MOST_COST = 1.2
TARGETS = {
    "P.676 at the reference band": {"water_vapour_g_m3": 7.5},
    "0.5 dB at the zenith": {"zenith_attenuation_db": 0.5},
}
OPAQUE = {
    "4.4 dB at the zenith": {"zenith_attenuation_db": 4.4},
    "150 dB at the zenith": {"zenith_attenuation_db": 150},
}


def measure(trials: int = 30) -> None:
    """Print the cost of each atmosphere."""
    print("An atmosphere: the cost in trials without one, one core")
    free_space = Workload()
    for name, air in (TARGETS | OPAQUE).items():
        cost = Workload({"station.atmosphere": air}).cost(free_space, trials)
        if name in TARGETS:
            target(name, f"{cost:.2f} trials", f"at most {MOST_COST}", cost <= MOST_COST)
        else:
            note(name, f"{cost:.2f} trials")
