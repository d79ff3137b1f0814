"""Pointings that satellites pass through or near, and a brute-force integral for them with steps of 1 ms."""

import numpy as np

from epfd.simulation.observation import draw_observation
from epfd.simulation.trial import run_trial
from epfd.sky.directions import to_horizontal
from studies import study


def aimed_at_passes(changes, count, seed=0):
    """A list of pointings for trial 0: a fifth are direct hits, the rest miss by 0.1 to 300 beamwidths."""
    prepared, random = study(changes), np.random.default_rng(seed)
    fleet, start_s = prepared.constellations[0].fleet, draw_observation(prepared, 0).start_s
    position = fleet.states(np.arange(len(fleet)), start_s + random.uniform(0, prepared.settings.integration_s, 200))[0]
    azimuth_deg, elevation_deg = to_horizontal(random.choice(position[position[..., 2] > 0], count))
    miss_deg = prepared.pattern.beamwidth_deg * 10 ** random.uniform(-1, 2.5, count) * (np.arange(count) % 5 > 0)
    turn = random.uniform(0, 2 * np.pi, count)
    azimuth_deg += miss_deg * np.cos(turn) / np.cos(np.radians(elevation_deg))
    elevation_deg = np.clip(elevation_deg + miss_deg * np.sin(turn), 0, 90)
    return {"sky.directions": np.column_stack([azimuth_deg % 360, elevation_deg]).tolist()}


def continuous_and_brute_force(changes, count, seed=0):
    """Trial 0 at those pointings: by the time integral, and by the plain sum with steps of 1 ms."""
    aimed = aimed_at_passes(changes, count, seed)
    ways = {"simulation.time_step_s": "continuous"}, {"simulation.time_step_s": 0.001, "simulation.method": "direct"}
    return [run_trial(study(changes, aimed, way), 0).epfd_w_m2[0] for way in ways]
