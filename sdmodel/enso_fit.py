"""Fitting the ENSO index and the zones' responses to monthly records.

A record that cannot be fitted raises ValueError(cause).
"""

from dataclasses import dataclass

import numpy as np

from sdmodel.enso import MEMORY_MONTHS, MOST_ASYMMETRY, EnsoModel
from sdmodel.enso_statistics import calendar_means, skewness, without_seasons
from sdmodel.hydrology import Response
from sdmodel.series import Series

ORDERS = range(1, 13)
# Rain reaches a river within two seasons. In a short record a longer lag would be chance.
LONGEST_FITTED_LAG = 6

FEWEST_INDEX_YEARS = 30
FEWEST_INFLOW_YEARS = 4


@dataclass(frozen=True)
class FittedResponse:
    response: Response
    months: np.ndarray  # those that the fit used
    correlation: float
    slope_error: float  # standard error, allowing for the autocorrelation of the noise


def fit_index(record: Series) -> EnsoModel:
    """The model of an unbroken record. The Bayesian information criterion picks its order."""
    from scipy.optimize import brentq

    calendar = record.months % 12
    _check_record(record.values, calendar, FEWEST_INDEX_YEARS)
    anomaly = without_seasons(record.values, calendar)
    sd = np.sqrt(calendar_means(anomaly**2, calendar))
    fits = [_regress_on_past(anomaly / sd[calendar], calendar, order) for order in ORDERS]
    _, persistence, discharge, shock_sd = min(fits, key=lambda fit: fit[0])
    # Months of unequal spread add to the skewness of the whole.
    wanted = skewness(anomaly) * np.mean(sd**2) ** 1.5 / np.mean(sd**3)
    if abs(wanted) > _skewness_of(MOST_ASYMMETRY):
        raise ValueError(f"a skewness of {skewness(anomaly):.2f} is more than the model can keep")
    asymmetry = brentq(lambda a: _skewness_of(a) - wanted, -MOST_ASYMMETRY, MOST_ASYMMETRY)
    model = EnsoModel(sd, persistence, discharge, shock_sd, float(asymmetry))
    model.check_settles()
    return model


def _skewness_of(asymmetry: float) -> float:
    """The skewness that `sdmodel.enso.skewed` gives a standard normal variable."""
    return (6 * asymmetry + 8 * asymmetry**3) / (1 + 2 * asymmetry**2) ** 1.5


def _check_record(values: np.ndarray, calendar: np.ndarray, years: int) -> None:
    if (fewest := np.bincount(calendar, minlength=12).min()) < years:
        raise ValueError(
            f"a fit needs at least {years} years of every calendar month, within the span of the "
            f"index; found {fewest}"
        )
    if any(np.ptp(values[calendar == month]) == 0 for month in range(12)):
        raise ValueError("the values repeat from year to year, so there is nothing to fit")


def _regress_on_past(
    state: np.ndarray, calendar: np.ndarray, order: int
) -> tuple[float, np.ndarray, float, np.ndarray]:
    """Least squares: the information criterion, persistence, discharge and the shocks' spread."""
    rows = np.arange(MEMORY_MONTHS, len(state))
    past = state[rows[:, None] - np.arange(1, MEMORY_MONTHS + 1)]
    recent = np.eye(12)[calendar[rows], :, None] * past[:, None, :order]
    terms = np.column_stack([recent.reshape(len(rows), -1), past[:, order:].mean(axis=1)])
    weights = np.linalg.lstsq(terms, state[rows])[0]
    shock_sd = np.sqrt(calendar_means((state[rows] - terms @ weights) ** 2, calendar[rows]))
    criterion = 2 * np.log(shock_sd[calendar[rows]]).sum() + len(weights) * np.log(len(rows) / 12)
    return criterion, weights[:-1].reshape(12, order), float(weights[-1]), shock_sd


def fit_response(inflow: Series, index: Series) -> FittedResponse:
    """Regress log inflow on the calendar month and the index, at the lag that explains most."""
    lags = range(LONGEST_FITTED_LAG + 1)
    lagged = np.stack([index.at(inflow.months - lag) for lag in lags])
    usable = np.isfinite(inflow.values) & np.isfinite(lagged).all(axis=0)
    calendar = inflow.months[usable] % 12
    _check_record(inflow.values[usable], calendar, FEWEST_INFLOW_YEARS)
    anomaly = without_seasons(np.log(inflow.values[usable]), calendar)
    drivers = [without_seasons(values[usable], calendar) for values in lagged]
    correlations = [float(np.corrcoef(driver, anomaly)[0, 1]) for driver in drivers]
    lag = int(np.argmax(np.abs(correlations)))
    driver = drivers[lag]
    slope = float(driver @ anomaly / (driver @ driver))
    noise = anomaly - slope * driver
    noise_sd = float(np.sqrt(noise @ noise / (len(noise) - 13)))  # 12 monthly means and the slope
    months = inflow.months[usable]
    follows = np.diff(months) == 1
    rho = float(np.corrcoef(noise[:-1][follows], noise[1:][follows])[0, 1])
    spaced = np.nan_to_num(Series.from_months(months, driver).values)
    apart = np.abs(np.arange(1 - len(spaced), len(spaced)))
    variance = noise_sd**2 * np.correlate(spaced, spaced, "full") @ rho**apart
    error = np.sqrt(variance) / (driver @ driver)
    response = Response(slope, lag, noise_sd, rho, logarithmic=True)
    return FittedResponse(response, months, correlations[lag], float(error))
