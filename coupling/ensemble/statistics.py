"""Estimates over futures with 95% confidence intervals, as (..., bound) from (..., member).

The intervals show the error of having only so many futures, and not that of the model.
"""

import numpy as np
from scipy import special

from dispatch.market import Floats

BOUNDS = ("estimate", "low", "high")
TAIL_SHARE = 0.05
_EACH_SIDE = 0.025


def mean(values: Floats, least: float = -np.inf, most: float = np.inf) -> Floats:
    """Student's interval. One future gives none."""
    count, centre = values.shape[-1], values.mean(axis=-1)
    margin = np.full_like(centre, np.nan)
    if count > 1:
        error = values.std(axis=-1, ddof=1) / np.sqrt(count)
        margin = special.stdtrit(count - 1, 1 - _EACH_SIDE) * error
    return np.stack([centre, centre - margin, centre + margin], axis=-1).clip(least, most)


def probability(happened: np.ndarray) -> Floats:
    """Clopper and Pearson's exact interval."""
    count, times = happened.shape[-1], happened.sum(axis=-1)
    low = special.betaincinv(np.maximum(times, 1), count - times + 1, _EACH_SIDE)
    high = special.betaincinv(times + 1, np.maximum(count - times, 1), 1 - _EACH_SIDE)
    ends = np.where(times == 0, 0, low), np.where(times == count, 1, high)
    return np.stack([times / count, *ends], axis=-1)


def share_of_months(shares: Floats) -> Floats:
    """Months of one future are not independent, so each future counts once. Where none has such
    a month, the share can still be as high as the chance of a future that has."""
    estimate = mean(shares, 0, 1)
    never = ~shares.any(axis=-1)
    estimate[never] = probability(shares > 0)[never]
    return estimate


def tail_terms(costs: Floats) -> Floats:
    """Values whose mean is that of the worst 5% of costs (Rockafellar and Uryasev, 2000):

        threshold + max(cost - threshold, 0) / 0.05,  where 5% of costs lie above the threshold

    Their spread gives its standard error, and their differences pair two scenarios.
    """
    place = -1 - int(TAIL_SHARE * costs.shape[-1] + 1e-9)
    threshold = np.sort(costs, axis=-1)[..., place, None]
    return threshold + np.maximum(costs - threshold, 0) / TAIL_SHARE


def tail_mean(terms: Floats) -> Floats:
    """With less than one future in the tail, the estimate is the worst, and has no interval."""
    estimate = mean(terms)
    if TAIL_SHARE * terms.shape[-1] < 1:
        estimate[..., 1:] = np.nan
    return estimate
