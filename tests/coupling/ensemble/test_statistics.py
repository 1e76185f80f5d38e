import numpy as np
import pytest
from scipy import stats

from coupling.ensemble import statistics


def test_intervals_agree_with_scipy():
    values = np.random.default_rng(0).normal(5, 2, 30)
    expected = stats.ttest_1samp(values, 0).confidence_interval()
    assert statistics.mean(values) == pytest.approx([values.mean(), *expected])
    for times in (0, 7, 30):
        exact = stats.binomtest(times, 30).proportion_ci()
        assert statistics.probability(np.arange(30) < times) == pytest.approx([times / 30, *exact])


def tail(costs):
    return statistics.tail_mean(statistics.tail_terms(np.array(costs, float)))


def test_the_tail_is_the_mean_of_the_worst_twentieth():
    assert tail(range(1, 101))[0] == pytest.approx(98)
    assert tail(range(1, 31))[0] == pytest.approx((30 + 29 / 2) / 1.5)
    assert tail([3, 9, 4]) == pytest.approx([9, np.nan, np.nan], nan_ok=True)


@pytest.mark.parametrize(("members", "least"), [(200, 0.88), (1000, 0.93)])
def test_the_tails_interval_covers_the_true_value(members, least):
    true = stats.norm.pdf(stats.norm.ppf(0.95)) / 0.05
    _, low, high = tail(np.random.default_rng(1).normal(size=(2000, members))).T
    assert least <= np.mean((low < true) & (true < high)) <= 0.96


def test_no_shortage_in_the_sample_is_no_proof_of_none():
    assert statistics.share_of_months(np.zeros((1, 100)))[0] == pytest.approx(
        [0, 0, 0.0362], abs=1e-4
    )
