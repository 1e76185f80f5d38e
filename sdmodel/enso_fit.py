"""Fitting the ENSO index and the zones' responses to monthly records."""

from dataclasses import dataclass

import numpy as np

from sdmodel.enso import MEMORY_MONTHS, EnsoModel
from sdmodel.hydrology import Response
from sdmodel.series import Series

# NOAA's rule for an episode: 0.5 °C or more from zero for five overlapping seasons in a row.
EVENT_THRESHOLD_DEGC = 0.5
EVENT_SEASONS = 5
STRONG_EVENT_DEGC = 1.5

ORDERS = range(1, 13)
# Rain reaches a river within two seasons. In a short record a longer lag would be chance.
LONGEST_FITTED_LAG = 6

BLOCK_YEARS = 5  # longer than the index remembers
RESAMPLES = 1000


@dataclass(frozen=True)
class FittedResponse:
    response: Response
    months: int
    correlation: float
    slope_error: float  # standard error, allowing for the autocorrelation of the noise


def fit_index(record: Series) -> EnsoModel:
    """The model of an unbroken record. The Bayesian information criterion picks its order."""
    from scipy.optimize import brentq

    calendar = record.months % 12
    anomaly = _without_seasons(record.values, calendar)
    sd = np.sqrt(_calendar_means(anomaly**2, calendar))
    fits = [_regress_on_past(anomaly / sd[calendar], calendar, order) for order in ORDERS]
    _, persistence, discharge, shock_sd = min(fits, key=lambda fit: fit[0])
    # Months of unequal spread add to the skewness of the whole.
    wanted = _skewness(anomaly) * np.mean(sd**2) ** 1.5 / np.mean(sd**3)
    asymmetry = brentq(lambda a: (6 * a + 8 * a**3) / (1 + 2 * a**2) ** 1.5 - wanted, -1, 1)
    return EnsoModel(sd, persistence, discharge, shock_sd, float(asymmetry))


def _regress_on_past(
    state: np.ndarray, calendar: np.ndarray, order: int
) -> tuple[float, np.ndarray, float, np.ndarray]:
    """Least squares: the information criterion, persistence, discharge and the shocks' spread."""
    rows = np.arange(MEMORY_MONTHS, len(state))
    past = state[rows[:, None] - np.arange(1, MEMORY_MONTHS + 1)]
    recent = np.eye(12)[calendar[rows], :, None] * past[:, None, :order]
    terms = np.column_stack([recent.reshape(len(rows), -1), past[:, order:].mean(axis=1)])
    weights = np.linalg.lstsq(terms, state[rows])[0]
    shock_sd = np.sqrt(_calendar_means((state[rows] - terms @ weights) ** 2, calendar[rows]))
    criterion = 2 * np.log(shock_sd[calendar[rows]]).sum() + len(weights) * np.log(len(rows) / 12)
    return criterion, weights[:-1].reshape(12, order), float(weights[-1]), shock_sd


def fit_response(inflow: Series, index: Series) -> FittedResponse:
    """Regress log inflow on the calendar month and the index, at the lag that explains most."""
    lags = range(LONGEST_FITTED_LAG + 1)
    lagged = np.stack([index.at(inflow.months - lag) for lag in lags])
    usable = np.isfinite(inflow.values) & np.isfinite(lagged).all(axis=0)
    calendar = inflow.months[usable] % 12
    anomaly = _without_seasons(np.log(inflow.values[usable]), calendar)
    drivers = [_without_seasons(values[usable], calendar) for values in lagged]
    correlations = [float(np.corrcoef(driver, anomaly)[0, 1]) for driver in drivers]
    lag = int(np.argmax(np.abs(correlations)))
    driver = drivers[lag]
    slope = float(driver @ anomaly / (driver @ driver))
    noise = anomaly - slope * driver
    noise_sd = float(np.sqrt(noise @ noise / (len(noise) - 13)))  # 12 monthly means and the slope
    months = inflow.months[usable]
    follows = np.diff(months) == 1
    rho = float(np.corrcoef(noise[:-1][follows], noise[1:][follows])[0, 1])
    noise_correlation = rho ** np.abs(months[:, None] - months)
    error = noise_sd * np.sqrt(driver @ noise_correlation @ driver) / (driver @ driver)
    response = Response(slope, lag, noise_sd, rho, logarithmic=True)
    return FittedResponse(response, len(months), correlations[lag], float(error))


def index_statistics(record: Series) -> dict[str, float]:
    """The figures on which a generated index is compared with the record."""
    index, calendar = record.values, record.months % 12
    anomaly = index - index.mean()
    sd = np.sqrt(_calendar_means(_without_seasons(index, calendar) ** 2, calendar))
    warm, cold = episodes(index), episodes(-index)
    peaks = [first + np.argmax(np.abs(index[first:end])) for first, end in warm + cold]
    strong = sum(_reaches(index[first:end].max(), STRONG_EVENT_DEGC) for first, end in warm)
    decades = len(index) / 120
    return {
        "sd_degc": float(index.std()),
        **{
            f"autocorrelation_{lag}": float(anomaly[lag:] @ anomaly[:-lag] / (anomaly @ anomaly))
            for lag in (1, 6, 12, 24)
        },
        "skewness": _skewness(anomaly),
        "sd_december_degc": float(sd[11]),
        "sd_may_degc": float(sd[4]),
        "share_of_peaks_october_to_february": float(
            np.isin(calendar[peaks], (9, 10, 11, 0, 1)).sum() / max(len(peaks), 1)
        ),
        "events_per_decade": len(peaks) / decades,
        "la_ninas_per_decade": len(cold) / decades,
        "el_ninos_per_decade": len(warm) / decades,
        "strong_el_ninos_per_decade": float(strong / decades),
        "share_of_months_in_el_nino": sum(end - first for first, end in warm) / len(index),
    }


def sampling_errors(record: Series) -> dict[str, float]:
    """The standard error of each statistic, from the record alone, by a circular block bootstrap.

    Blocks are whole years that begin in June, when the index is weakest, so few events are cut.
    """
    values = record.values[(5 - record.start) % 12 :]
    years = values[: len(values) // 12 * 12].reshape(-1, 12)
    blocks = -(-len(years) // BLOCK_YEARS)
    firsts = np.random.RandomState(0).randint(len(years), size=(RESAMPLES, blocks, 1))
    picks = (firsts + np.arange(BLOCK_YEARS)).reshape(RESAMPLES, -1)[:, : len(years)] % len(years)
    found = [index_statistics(Series(5, years[pick].ravel())) for pick in picks]
    return {name: float(np.std([one[name] for one in found])) for name in found[0]}


def episodes(index: np.ndarray) -> list[tuple[int, int]]:
    """The El Niño episodes by NOAA's rule, each as its first position and one past its last."""
    warm = _reaches(index, EVENT_THRESHOLD_DEGC)
    edges = np.flatnonzero(np.diff(warm, prepend=False, append=False)).reshape(-1, 2).tolist()
    return [(first, end) for first, end in edges if end - first >= EVENT_SEASONS]


def _reaches(index: np.ndarray, threshold: float) -> np.ndarray:
    """NOAA applies its thresholds to the index rounded to 0.1 °C."""
    return index >= threshold - 0.05 - 1e-9


def _calendar_means(values: np.ndarray, calendar: np.ndarray) -> np.ndarray:
    return np.bincount(calendar, values, 12) / np.bincount(calendar, minlength=12)


def _without_seasons(values: np.ndarray, calendar: np.ndarray) -> np.ndarray:
    return values - _calendar_means(values, calendar)[calendar]


def _skewness(anomaly: np.ndarray) -> float:
    return float(np.mean(anomaly**3) / np.mean(anomaly**2) ** 1.5)
