"""The random numbers of one system in one trial."""

import zlib

import numpy as np

from epfd.arrays import Floats


class Draws:
    """They follow from the seed, the trial and the system's name, so adding a system leaves the others as they were."""

    def __init__(self, seed: int, trial: int, system: str, satellites: int) -> None:
        self._seed, self._key, self._satellites = seed, (trial, zlib.crc32(system.encode())), satellites
        self._drawn: dict[str, Floats] = {}

    def uniform(self, purpose: str) -> Floats:
        """A number between 0 and 1 for each satellite."""
        if purpose not in self._drawn:
            self._drawn[purpose] = np.random.default_rng(self._sequence(purpose)).random(self._satellites)
        return self._drawn[purpose]

    def factors(self, purpose: str, sigma_db: float) -> Floats:
        """A ratio for each satellite, normal in dB about 0."""
        if purpose not in self._drawn:
            normal = np.random.default_rng(self._sequence(purpose)).standard_normal(self._satellites)
            self._drawn[purpose] = 10 ** (sigma_db * normal / 10)
        return self._drawn[purpose]

    def key(self, purpose: str) -> np.uint64:
        """The key of a counter-based stream, for numbers that are drawn only where they are needed."""
        return np.uint64(self._sequence(purpose).generate_state(1, np.uint64)[0])

    def _sequence(self, purpose: str) -> np.random.SeedSequence:
        return np.random.SeedSequence(self._seed, spawn_key=(*self._key, zlib.crc32(purpose.encode())))
