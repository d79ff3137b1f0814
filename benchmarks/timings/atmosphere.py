"""What an atmosphere adds to a reference trial.

python benchmarks/timings/atmosphere.py [--trials 30]
"""

import argparse

from timing import Workload, missed, note, target

MOST_COST = 1.2
TARGETS = {
    "P.676 at the reference band": {"water_vapour_g_m3": 7.5},
    "0.5 dB at the zenith": {"zenith_attenuation_db": 0.5},
}
OPAQUE = {
    "4.4 dB at the zenith": {"zenith_attenuation_db": 4.4},
    "150 dB at the zenith": {"zenith_attenuation_db": 150},
}


def main() -> None:
    """Print the cost of each atmosphere, in trials without one."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--trials", type=int, default=30)
    trials, free_space = parser.parse_args().trials, Workload()
    for name, air in (TARGETS | OPAQUE).items():
        cost = Workload({"station.atmosphere": air}).cost(free_space, trials)
        if name in TARGETS:
            target(name, f"{cost:.2f} trials", f"at most {MOST_COST}", cost <= MOST_COST)
        else:
            note(name, f"{cost:.2f} trials")
    raise SystemExit(bool(missed))


if __name__ == "__main__":
    main()
