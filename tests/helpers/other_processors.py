"""The fast method, compiled for another kind of processor in a process of its own, against the direct method here."""

import os
import subprocess
import sys

import numba
import numpy as np

from studies import DENSE, assert_within_promise, linear, mesh_answers, shell, study

FEATURES = {"generic": "", "haswell": "+avx2,+fma,+bmi,+bmi2"}
THIN = {"systems.a.shells": [shell(planes=20, per_plane=20)]}
TIMINGS = {"simulation.integration_s": 400}, {"simulation.time_step_s": "continuous", "simulation.integration_s": 2}
CASES = [THIN | timing | {"band.frequency_mhz": mhz} for timing in TIMINGS for mhz in (150, 43_000)] + [DENSE]


def assert_accurate(processor, folder):
    """Returns the errors in dB."""
    target = {"NUMBA_CPU_NAME": processor, "NUMBA_CPU_FEATURES": FEATURES[processor]}
    words = [sys.executable, __file__, processor, folder / "fast.npz"]
    done = subprocess.run(words, env=os.environ | target, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    with np.load(folder / "fast.npz") as fast:
        direct = (linear(study(case, {"simulation.method": "direct"}), 2) for case in CASES)
        return np.concatenate([assert_within_promise(*pair) for pair in zip(fast.values(), direct, strict=True)])


if __name__ == "__main__":
    assert numba.core.registry.cpu_target.target_context.codegen().magic_tuple()[1] == sys.argv[1]
    with mesh_answers() as answers:
        np.savez(sys.argv[2], *(linear(study(case), 2) for case in CASES))
    assert any(answers)
