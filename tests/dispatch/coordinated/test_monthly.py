from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from dispatch.coordinated.monthly import CoordinatedMarket
from dispatch.coordinated.schedule import schedule_day
from dispatch.market import Clearing, Market, congestion_rent
from dispatch.zonal.isolation import dispatch_alone
from tests.dispatch.coordinated.days import day_of, running, spare
from tests.dispatch.zonal.markets import cost_of, delivery_matrix, market, random_markets

clear = CoordinatedMarket().clear
BY_MARKET = ("demand", "rationing_price", "quantity", "price", "capacity", "toll", "loss")


def test_a_congested_link_has_two_prices_and_exports_leave_the_domestic_price_alone():
    offers = [[(100, 5), (732, 14)], [(181, 27), (271, 32)]]
    bids = market([100, 452], offers, [(0, 1, 200, 2, 0.01)])
    result = clear(bids)
    assert isinstance(CoordinatedMarket(), Market)
    assert_allclose(result.accepted[0], [[100, 200], [181, 73]])
    assert_allclose(result.price[0], [5, 32])
    assert congestion_rent(bids, result)[0, 0] == pytest.approx(200 * (31.68 - 14))


def test_an_importer_that_stops_all_its_plant_pays_the_delivered_price():
    result = clear(market([0, 45], [[(100, 16)], [(50, 30)]], [(0, 1, 200, 2, 0.1)]))
    assert_allclose(result.flow[0], [50])
    assert result.price[0, 1] == pytest.approx(20)


def test_nothing_is_wheeled():
    offers = [[(500, 10)], [(30, 50), (20, 60)], []]
    result = clear(market([0, 30, 100], offers, [(0, 1, 500, 0), (1, 2, 500, 0)]))
    assert_allclose(result.flow[0], [30, 20])
    assert_allclose(result.unserved[0], [0, 0, 80])
    assert_allclose(result.price[0, 1:], [10, 100])


def test_an_offer_dearer_than_rationing_at_home_can_still_be_exported():
    bids = market([10, 10], [[(50, 150)], []], [(0, 1, 50, 0)], rationing=[100, 500])
    result = clear(bids)
    assert_allclose(result.unserved[0], [10, 0])
    assert_allclose(result.price[0], [100, 150])


def test_no_trade_without_a_gain():
    assert clear(market([0, 50], [[(50, 18)], [(50, 20)]], [(0, 1, 50, 2)])).flow[0, 0] == 0


def test_parallel_links_fill_cheapest_first():
    links = [(0, 1, 40, 3), (0, 1, 40, 1), (0, 1, 0, 0)]
    assert_allclose(clear(market([0, 50], [[(90, 5)], [(50, 20)]], links)).flow[0], [10, 40, 0])


def test_energy_is_not_burnt_both_ways_at_negative_prices():
    links = [(0, 1, 40, 0, 0.1), (1, 0, 30, 0, 0.1)]
    assert_allclose(clear(market([50, 50], [[(100, -10)]] * 2, links)).flow[0], [40, 0])


@given(random_markets(losses=True))
def test_energy_balances_and_no_importer_loses(bids):
    result, alone = clear(bids), dispatch_alone(bids)
    net_import = delivery_matrix(bids) @ result.flow[0]
    assert_allclose(result.accepted.sum(-1) + result.unserved + net_import, bids.demand, atol=1e-8)
    assert (result.flow <= bids.capacity).all() and (result.unserved <= alone.unserved).all()
    flowing = {
        (a, b) for a, b, f in zip(bids.from_zone, bids.to_zone, *result.flow, strict=True) if f
    }
    assert not any((b, a) in flowing for a, b in flowing)

    def own_cost(clearing):
        plant = (clearing.accepted * bids.price).sum(-1)
        return (plant + clearing.unserved * bids.rationing_price)[0]

    paid = (result.flow * (bids.toll + (result.export_price + result.import_price) / 2))[0]
    cost = own_cost(result)
    np.add.at(cost, bids.to_zone, paid)
    np.add.at(cost, bids.from_zone, -paid)
    assert (cost <= own_cost(alone) + 1e-6).all()
    assert (result.price <= alone.price + 1e-9).all()


@settings(max_examples=60)
@given(st.integers(0, 2**32))
def test_it_agrees_with_the_daily_programme_on_one_hour(seed):
    rng = np.random.default_rng(seed)
    zones = rng.integers(2, 6)
    ends = [(a, b) for a in range(zones) for b in range(a) if b == a - 1 or rng.random() < 0.5]
    arcs = [arc for a, b in ends for arc in ((a, b), (b, a))]
    limit, toll, loss = rng.uniform(0, [[80], [8], [0.1]], (3, len(arcs)))
    lowest = rng.choice([0, -150])
    offers = rng.uniform([0, lowest], [60, lowest + 120], (zones, 4, 2))
    links = [(*arc, *terms) for arc, *terms in zip(arcs, limit, toll, loss, strict=True)]
    bids = market(rng.uniform(0, 150, zones), offers, links, rng.uniform(90, 200, zones))
    alone, blocks = dispatch_alone(bids), []
    for z in range(zones):
        blocks.append(running(z, alone.unserved[0, z], bids.rationing_price[0, z]))
        for (size, price), used in zip(offers[z], alone.accepted[0, z], strict=True):
            blocks += [running(z, used, price), spare(z, size - used, price)]

    (daily,) = schedule_day(day_of(blocks, ends=ends, limit=limit, toll=toll, loss=loss))
    result = clear(bids)
    assert_allclose(result.flow, daily.trade.sent, atol=1e-5)
    flowing = result.flow > 0
    assert_allclose(result.export_price[flowing], daily.export_price[flowing])
    assert_allclose(result.import_price[flowing], daily.import_price[flowing], atol=1e-5)
    assert cost_of(bids, result) <= cost_of(bids, alone)


@given(random_markets(losses=True), st.integers(0, 2**32))
def test_the_order_of_zones_and_links_does_not_matter_even_in_ties(bids, seed):
    rng = np.random.default_rng(seed)
    zones, links = rng.permutation(bids.demand.shape[1]), rng.permutation(len(bids.from_zone))
    shuffled = replace(
        bids,
        **{name: getattr(bids, name)[:, zones] for name in BY_MARKET[:4]},
        **{name: getattr(bids, name)[:, links] for name in BY_MARKET[4:]},
        from_zone=zones.argsort()[bids.from_zone[links]],
        to_zone=zones.argsort()[bids.to_zone[links]],
        precedence=zones,
    )
    listed, other = clear(bids), clear(shuffled)
    assert_array_equal(other.flow, listed.flow[:, links])
    assert_allclose(other.price, listed.price[:, zones])


@settings(max_examples=30)
@given(random_markets(losses=True))
def test_a_market_does_not_depend_on_the_others_in_its_batch(bids):
    batch = replace(bids, **{name: getattr(bids, name).repeat(3, axis=0) for name in BY_MARKET})
    batch.demand[0] *= 1.5
    batch.price[2] = batch.price[2, ::-1]
    together, single = clear(batch), clear(bids)
    for field in fields(Clearing):
        assert_array_equal(getattr(together, field.name)[1], getattr(single, field.name)[0])
