import numpy as np
import pytest

from sdmodel.enso_statistics import episodes, index_statistics, sampling_errors
from sdmodel.series import Series


def test_an_episode_needs_five_seasons_that_round_to_half_a_degree():
    index = np.array([0.5, 0.9, 0.9, 0.5, 0.44, 0.45, 0.6, 1, 0.6, 0.5, 0, *[0.7] * 6])
    assert episodes(index) == [(5, 10), (11, 17)]


def test_statistics_of_a_four_year_wave():
    months = np.arange(4800)
    found = index_statistics(Series(0, 2 * np.cos(2 * np.pi * (months - 11) / 48)))
    assert found["sd_degc"] == pytest.approx(np.sqrt(2))
    lags = [found[f"autocorrelation_{lag}"] for lag in (6, 12, 24)]
    assert lags == pytest.approx([np.sqrt(0.5), 0, -1], abs=0.01)
    assert found["skewness"] == pytest.approx(0, abs=1e-9)
    assert found["strong_el_ninos_per_decade"] == found["la_ninas_per_decade"] == 2.5
    assert found["share_of_peaks_october_to_february"] == 1


def test_sampling_errors_of_white_noise_are_the_textbook_ones():
    months = 2400
    errors = sampling_errors(Series(0, np.random.default_rng(0).standard_normal(months)))
    assert errors["sd_degc"] == pytest.approx(1 / np.sqrt(2 * months), rel=0.25)
    assert errors["autocorrelation_1"] == pytest.approx(1 / np.sqrt(months), rel=0.25)
