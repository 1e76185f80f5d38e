import numpy as np
import pytest

from dispatch.coordinated.schedule import schedule_day
from dispatch.coordinated.settlement import estimate_loss_factor
from dispatch.errors import MarketError
from tests.dispatch.coordinated.days import day_of, running, settled, spare, with_session

TRADE = [spare(0, 100, 10), running(1, 100, 30)]


@pytest.mark.parametrize(
    ("replaced", "price", "mwh", "usd"),
    [(195, 60, 196.97, 11_818.18), (500, 55, 505.05, 27_777.78)],
)
def test_the_published_periods(replaced, price, mwh, usd):
    """Sandovalin (2024), table 6, periods 1 and 7."""
    settlement = settled(day_of([spare(0, 680, price), running(1, replaced, 89)], loss=0.01))
    assert (settlement.metered_mwh[0, 0].round(2), settlement.total[0, 0]) == (mwh, usd)


@pytest.mark.parametrize(
    ("blocks", "limit", "prices"),
    [
        ([spare(0, 30, 10), spare(0, 99, 12), running(1, 45, 30)], 99, (12, 12)),
        ([spare(0, 99, 10), running(1, 45, 30), running(1, 45, 20)], 50, (10, 18)),
        ([spare(0, 99, 10), running(1, 45, 30)], 50, (10, 10)),
        ([spare(0, 99, 10), running(1, 45, 30), running(1, 45, 4)], 50, (10, 10)),
    ],
    ids=["below the limit", "at the limit", "no block left", "never below the export price"],
)
def test_border_prices(blocks, limit, prices):
    (schedule,) = schedule_day(day_of(blocks, limit=limit, loss=0.1, toll=1))
    assert (schedule.export_price[0, 0], schedule.import_price[0, 0]) == pytest.approx(prices)


def test_a_reversed_flow_is_bought_back_at_what_was_paid():
    blocks = [*TRADE, spare(1, 50, 40), running(0, 50, 8)]
    day = with_session(day_of(blocks, limit=60, toll=1), 0, price=[70, 30, 40, 65])
    settlement = settled(day)
    assert settlement.day_ahead[0].tolist() == [600, 0]
    assert settlement.position_change[0].tolist() == [-600, 2000]
    assert settlement.total[0].tolist() == [0, 2050]


def test_a_flow_that_is_cut_back_changes_at_the_sessions_prices():
    day = with_session(day_of(TRADE, limit=60), 0, limit=40, price=[12, 30])
    settlement = settled(day)
    assert settlement.position_change[0, 0] == -20 * 12
    assert settlement.rent_share[0, 0] == (20 * 60 - 18 * 20) / 2


def test_a_deviation_without_a_price_takes_the_export_price_if_there_is_one():
    day = day_of(TRADE, toll=2)
    settlement = settled(day, mwh=[90, np.nan])
    assert (settlement.deviation[0, 0], settlement.toll[0, 0]) == (-100, 180)
    with pytest.raises(MarketError, match=r"L1 \(b to a\), period 1: 5 MWh .* deviation_price"):
        settled(day, mwh=[np.nan, 5])


def test_the_loss_factor_is_the_mean_relative_difference():
    sent, received = np.array([100, 200, 0.0]), np.array([99, 206, 0.0])
    assert estimate_loss_factor(sent, received) == pytest.approx(0.02)
