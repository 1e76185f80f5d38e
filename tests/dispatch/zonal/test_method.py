from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from dispatch.errors import MarketError
from dispatch.market import congestion_rent
from dispatch.zonal.iterative import IterativeMarket
from dispatch.zonal.lp import LinearMarket
from tests.dispatch.zonal.markets import (
    cost_of,
    delivery_matrix,
    least_cost,
    market,
    random_markets,
    unserved_alone,
)

both_methods = pytest.mark.parametrize("method", [IterativeMarket, LinearMarket])


def assert_within_limits(bids, clearing):
    supplied = clearing.accepted.sum(-1) + clearing.unserved
    assert_allclose(supplied + clearing.flow @ delivery_matrix(bids).T, bids.demand, atol=1e-7)
    assert np.all((clearing.accepted >= 0) & (clearing.accepted <= bids.quantity))
    assert np.all((clearing.flow >= 0) & (clearing.flow <= bids.capacity))
    assert np.all((clearing.unserved >= 0) & (clearing.unserved <= unserved_alone(bids) + 1e-9))
    flowing = clearing.flow[0] > 0
    pairs = set(zip(bids.from_zone[flowing], bids.to_zone[flowing], strict=True))
    assert not pairs & {(b, a) for a, b in pairs}


@both_methods
@settings(max_examples=250)
@given(random_markets())
def test_reaches_the_least_cost_within_every_limit(method, bids):
    clearing = method().clear(bids)
    assert_within_limits(bids, clearing)
    assert cost_of(bids, clearing) == pytest.approx(least_cost(bids), rel=1e-9, abs=1e-6)


@settings(max_examples=250)
@given(random_markets(), st.randoms(), st.sampled_from(["last_accepted", "marginal"]))
def test_the_order_of_zones_and_links_changes_nothing(bids, random, pricing):
    zones, links = bids.demand.shape[1], len(bids.from_zone)
    order = np.array(random.sample(range(zones), zones))
    link_order = np.array(random.sample(range(links), links), dtype=int)
    new_place = np.argsort(order)
    by_zone = ("demand", "rationing_price", "quantity", "price")
    shuffled = replace(
        bids,
        **{name: getattr(bids, name)[:, order] for name in by_zone},
        **{name: getattr(bids, name)[:, link_order] for name in ("capacity", "toll", "loss")},
        from_zone=new_place[bids.from_zone[link_order]],
        to_zone=new_place[bids.to_zone[link_order]],
        precedence=order,
    )
    first, second = (IterativeMarket(pricing).clear(b) for b in (bids, shuffled))
    assert_allclose(second.flow, first.flow[:, link_order], atol=1e-8)
    for name in ("accepted", "unserved", "price"):
        assert_allclose(getattr(second, name), getattr(first, name)[:, order], atol=1e-8)


@settings(max_examples=200)
@given(random_markets(), st.sampled_from(["last_accepted", "marginal"]))
def test_both_methods_give_one_dispatch_and_one_price_even_in_ties(bids, pricing):
    iterative, linear = IterativeMarket(pricing).clear(bids), LinearMarket(pricing).clear(bids)
    for name in ("accepted", "unserved", "flow", "price"):
        assert_allclose(getattr(linear, name), getattr(iterative, name), atol=1e-7)
    assert congestion_rent(bids, iterative).min(initial=0) > -1e-9


@settings(max_examples=100)
@given(random_markets(losses=True))
def test_lp_takes_losses(bids):
    bids = replace(bids, price=np.abs(bids.price))
    clearing = LinearMarket().clear(bids)
    assert_within_limits(bids, clearing)
    assert cost_of(bids, clearing) == pytest.approx(least_cost(bids), rel=1e-9, abs=1e-6)


def test_a_lossy_link_never_runs_both_ways_at_negative_prices():
    bids = market([10, 10], [[(100, -50)], [(100, -40)]], [(0, 1, 50, 0, 0.1), (1, 0, 50, 0, 0.1)])
    assert_allclose(LinearMarket().clear(bids).flow, [[10 / 0.9, 0]])


def test_iterative_refuses_losses_by_name():
    with pytest.raises(MarketError, match=r"iterative market cannot take link losses.*lp"):
        IterativeMarket().clear(market([1, 1], [[(5, 1)], [(5, 2)]], [(0, 1, 5, 0, 0.02)]))


@both_methods
def test_no_trade_without_a_strict_gain(method):
    bids = market([10, 10], [[(50, 20)], [(50, 23)]], [(0, 1, 50, 3), (1, 0, 50, 0)])
    assert not method().clear(bids).flow.any()


@both_methods
def test_equal_offers_are_taken_in_their_listed_order(method):
    bids = market([5, 10], [[(10, 7), (10, 7), (10, 7)], []], [(0, 1, 50, 0)])
    assert_allclose(method().clear(bids).accepted[0, 0], [10, 5, 0])


@both_methods
def test_a_zone_does_not_ration_to_serve_a_neighbour_that_values_energy_more(method):
    bids = market([10, 10], [[(12, 5)], []], [(0, 1, 50, 0)], rationing=np.array([100, 900]))
    assert_allclose(method().clear(bids).unserved, [[0, 8]])


@both_methods
def test_rounding_crumbs_set_no_price(method):
    bids = market([0.1, 0.2], [[(0.3, 10), (5, 90)], [(5, 50)]], [(0, 1, 9, 0)])
    assert_allclose(method().clear(bids).price, [[10, 10]])


@both_methods
def test_a_batch_equals_its_markets_one_by_one(method):
    rng = np.random.default_rng(1)
    ring = [(a, (a + step) % 5, 30, 1) for a in range(5) for step in (1, 4)]
    singles = [
        market(rng.uniform(0, 90, 5), rng.uniform(0, 40, (5, 3, 2)), ring) for _ in range(20)
    ]
    stacked = [f.name for f in fields(singles[0]) if getattr(singles[0], f.name).ndim > 1]
    batch = replace(
        singles[0], **{name: np.vstack([getattr(s, name) for s in singles]) for name in stacked}
    )
    together = method().clear(batch)
    for m, single in enumerate(singles):
        alone = method().clear(single)
        assert_allclose(together.accepted[m], alone.accepted[0], atol=1e-9)
        assert_allclose(together.price[m], alone.price[0])
