"""ENSO as a monthly stochastic index, in °C of the Oceanic Niño Index (ONI).

A normal state follows an autoregression whose coefficients depend on the calendar month. The index
is that state, standardised, skewed and then scaled by the month's standard deviation.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

# An event uses up the heat that fed it, so the index leans against its last two years.
MEMORY_MONTHS = 24
# Beyond this, `skewed` would turn the coldest likely states back towards warm.
MOST_ASYMMETRY = 0.2

_INDEX_DRAWS, _NOISE_DRAWS = 0, 1
_SETTLING_YEARS = 500


@dataclass(frozen=True)
class EnsoModel:
    """Arrays have one row per calendar month, January first."""

    sd_degc: np.ndarray
    persistence: np.ndarray  # (12, order): weights of the state 1, 2, ... months earlier
    discharge: float  # weight of the mean state in the rest of the last MEMORY_MONTHS
    shock_sd: np.ndarray
    asymmetry: float  # above zero, El Niño reaches further than La Niña

    def simulate(self, seed: int, members: Sequence[int], start: int, months: int) -> np.ndarray:
        """The index by member and month. `start` counts months from any January."""
        draws = _normal_draws(seed, members, (_INDEX_DRAWS, 0), MEMORY_MONTHS + months)
        state = np.zeros_like(draws)
        # Sums go term by term: a matrix product rounds differently for different batch sizes.
        root = np.linalg.cholesky(self.state_covariances[(start - 1) % 12])
        for column, draw in zip(root.T, draws, strict=False):
            state[:MEMORY_MONTHS] += column[::-1, None] * draw
        calendar = (start + np.arange(months)) % 12
        weights = self._weights().tolist()
        for now, month in enumerate(calendar, MEMORY_MONTHS):
            total = self.shock_sd[month] * draws[now]
            for lag, weight in enumerate(weights[month], 1):
                total += weight * state[now - lag]
            state[now] = total
        spread = np.sqrt(self.state_covariances[calendar, 0, 0])
        standard = np.ascontiguousarray(state[MEMORY_MONTHS:].T) / spread
        return self.sd_degc[calendar] * skewed(standard, self.asymmetry)

    def mean_exponential(self, slope: float) -> np.ndarray:
        """The long-run mean of exp(slope * index) in each calendar month."""
        states, weights = np.polynomial.hermite_e.hermegauss(40)
        index = np.outer(self.sd_degc, skewed(states, self.asymmetry))
        return np.average(np.exp(slope * index), axis=1, weights=weights)

    def check_settles(self) -> None:
        """Raise ValueError(cause) unless the index has a long-run distribution."""
        _ = self.state_covariances

    @cached_property
    def state_covariances(self) -> np.ndarray:
        """For each calendar month, the long-run covariance of the latest states, newest first."""
        covariances = np.zeros((12, MEMORY_MONTHS, MEMORY_MONTHS))
        step = np.eye(MEMORY_MONTHS, k=-1)
        for _ in range(_SETTLING_YEARS):
            before = covariances.copy()
            for month, weights in enumerate(self._weights()):
                step[0] = weights
                covariances[month] = step @ covariances[month - 1] @ step.T
                covariances[month, 0, 0] += self.shock_sd[month] ** 2
            change = np.abs(covariances - before).max()
            if change < 1e-12:
                return covariances
            if change > 1e6:
                break
        raise ValueError("the index does not settle: its swings grow from year to year")

    def _weights(self) -> np.ndarray:
        older = MEMORY_MONTHS - self.persistence.shape[1]
        return np.hstack([self.persistence, np.full((12, older), self.discharge / older)])


def skewed(state: np.ndarray, asymmetry: float) -> np.ndarray:
    """Bend a standard normal variable, keeping its mean of 0 and its variance of 1."""
    return (state + asymmetry * (state**2 - 1)) / np.sqrt(1 + 2 * asymmetry**2)


def red_noise(
    seed: int, members: Sequence[int], stream: int, months: int, autocorrelation: float
) -> np.ndarray:
    """First-order autocorrelated noise of variance 1 by member and month, apart from the index."""
    noise = _normal_draws(seed, members, (_NOISE_DRAWS, stream), months)
    noise[1:] *= np.sqrt(1 - autocorrelation**2)
    for now in range(1, months):
        noise[now] += autocorrelation * noise[now - 1]
    return noise.T


def _normal_draws(
    seed: int, members: Sequence[int], purpose: tuple[int, int], count: int
) -> np.ndarray:
    """Draws by (count, member). A member's depend on the seed, the purpose and its number alone.

    Philox is counter-based, so each member starts at its own counter at no cost. RandomState is the
    one sampler whose output NumPy promises never to change.
    """
    bits = np.random.Philox(np.random.SeedSequence(seed, spawn_key=purpose))
    sampler = np.random.RandomState(bits)
    state = bits.state
    draws = np.empty((len(members), count))
    for row, member in enumerate(members):
        state["state"]["counter"][-1] = member
        bits.state = state
        # The sampler works in pairs, and would hand an odd one over to the next member.
        draws[row] = sampler.standard_normal(count + count % 2)[:count]
    return np.ascontiguousarray(draws.T)
