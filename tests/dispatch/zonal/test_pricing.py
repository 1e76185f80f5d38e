from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dispatch.errors import MarketError
from dispatch.market import congestion_rent
from dispatch.zonal.isolation import dispatch_alone
from dispatch.zonal.iterative import IterativeMarket
from dispatch.zonal.lp import LinearMarket
from tests.dispatch.zonal.markets import least_cost, market


def test_a_congested_link_earns_the_price_gap_less_its_toll():
    bids = market([10, 30], [[(100, 20)], [(100, 50)]], [(0, 1, 5, 2)])
    clearing = IterativeMarket().clear(bids)
    assert_allclose(clearing.price, [[20, 50]])
    assert_allclose(congestion_rent(bids, clearing), [[5 * 28]])


def test_an_importer_pays_for_toll_and_losses():
    bids = market([0, 9], [[(100, 16)], [(100, 50)]], [(0, 1, 50, 2, 0.1)])
    clearing = LinearMarket().clear(bids)
    assert_allclose(clearing.flow, [[10]])
    assert_allclose(clearing.price, [[16, 20]])
    assert_allclose(congestion_rent(bids, clearing), 0, atol=1e-12)


@pytest.mark.parametrize(("pricing", "exporter"), [("last_accepted", 20), ("marginal", 48)])
def test_a_sold_out_exporter_shares_the_price_only_under_marginal_pricing(pricing, exporter):
    bids = market([10, 30], [[(15, 20)], [(100, 50)]], [(0, 1, 50, 2)])
    assert_allclose(IterativeMarket(pricing).clear(bids).price, [[exporter, 50]])


def test_a_rationing_zone_is_not_lifted_to_a_dearer_shortage():
    bids = market([10, 10], [[(5, 1)], [(5, 1)]], [(0, 1, 50, 0)], rationing=np.array([100, 900]))
    assert_allclose(IterativeMarket("marginal").clear(bids).price, [[100, 900]])


def test_marginal_prices_are_what_a_little_less_demand_would_save():
    rng = np.random.default_rng(3)
    mesh = [(a, b, rng.uniform(0, 9), 1) for a in range(5) for b in range(5) if a != b]
    bids = market(rng.uniform(10, 30, 5), rng.uniform(12, 60, (5, 3, 2)), mesh)
    less = [replace(bids, demand=bids.demand - 1e-3 * unit) for unit in np.eye(5)]
    saving = [(least_cost(bids) - least_cost(smaller)) / 1e-3 for smaller in less]
    assert_allclose(IterativeMarket("marginal").clear(bids).price[0], saving, rtol=1e-6)


def test_alone_a_zone_rations_before_it_runs_a_dearer_offer_and_an_idle_one_is_free():
    alone = dispatch_alone(market([10, 0], [[(4, 30), (50, 150)], [(5, 10)]], [(1, 0, 9, 0)]))
    assert_allclose(alone.unserved, [[6, 0]])
    assert_allclose(alone.price, [[100, 0]])


def test_unknown_rule():
    with pytest.raises(MarketError, match="last_accepted or marginal"):
        IterativeMarket("average")
