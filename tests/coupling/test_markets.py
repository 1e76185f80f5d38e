from dataclasses import replace

import pytest

from cordillera import InputError, MarketError
from dispatch.zonal.isolation import dispatch_alone
from tests.coupling.systems import TODAY, close, run


class Autarky:
    def __init__(self, spoil=lambda clearing: clearing):
        self.spoil = spoil

    def clear(self, bids):
        clearing = self.spoil(dispatch_alone(bids))
        bids.demand[:] = 0  # a rule may do as it likes with its copy
        return clearing


@pytest.mark.parametrize("changes", [{}, TODAY], ids=["thesis", "today"])
def test_a_rule_of_the_users_own_is_coupled(changes):
    result = run("base", changes, months=12, market=Autarky())
    assert not result.flow_gwh.any() and result.demand_gwh.all()
    close(result.price_usd_mwh, result.isolated_price_usd_mwh)
    assert result.attrs["market"].startswith("Autarky")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda c: replace(c, accepted=c.accepted / 2), "do not add up to demand"),
        (lambda c: replace(c, flow=c.flow - 1), "flow is negative"),
        (lambda c: replace(c, price=c.price[0]), r"price must be finite numbers of shape \(1, 4\)"),
    ],
)
def test_a_rule_that_breaks_a_law_is_stopped(spoil, message):
    with pytest.raises(MarketError, match=f"Autarky.clear: .*{message}"):
        run(months=1, market=Autarky(spoil))


def test_the_iterative_market_refuses_a_lossy_link_by_name():
    with pytest.raises(InputError, match="ecuador -> peru; use --market lp"):
        run(changes={"links.ecuador.peru.loss_factor": 0.02}, months=1)
