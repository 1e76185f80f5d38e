import pytest
from hypothesis import given

from dispatch.zonal.isolation import dispatch_alone
from dispatch.zonal.iterative import IterativeMarket, Trade, list_trades
from tests.dispatch.zonal.markets import cost_of, market, random_markets


def test_a_later_trade_undoes_an_earlier_flow_and_refunds_its_toll():
    # 0 -> 2 gains most. Then 1 can reach 3 only by taking over zone 2 and freeing zone 0's plant.
    offers = [[(10, 1)], [(10, 5)], [(10, 50)], [(10, 40)]]
    bids = market([0, 0, 10, 10], offers, [(0, 2, 10, 2), (1, 2, 10, 0), (0, 3, 10, 3)])
    assert list_trades(bids) == [
        Trade(0, 0, 2, 0, quantity=10, path=(0, 2), toll=2),
        Trade(1, 0, 3, 0, quantity=10, path=(1, 2, 0, 3), toll=1),
    ]


@given(random_markets())
def test_the_gains_fall_and_add_up_to_the_saving(bids):
    def price(zone, step):
        return [*bids.price[0, zone], bids.rationing_price[0, zone]][step]

    trades = list_trades(bids)
    gains = [price(t.to_zone, t.to_step) - price(t.from_zone, t.from_step) - t.toll for t in trades]
    saving = cost_of(bids, dispatch_alone(bids)) - cost_of(bids, IterativeMarket().clear(bids))
    assert gains == pytest.approx(sorted(gains, reverse=True))
    total = sum(gain * trade.quantity for gain, trade in zip(gains, trades, strict=True))
    assert total == pytest.approx(saving, abs=1e-6)
