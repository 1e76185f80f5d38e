"""The model file against the thesis's equations, stepped here without PySD."""

import numpy as np
import pytest

from dispatch.market import Bids
from dispatch.zonal.iterative import IterativeMarket
from scenarios.scenario import load_scenario
from tests.coupling.systems import close, run

FULL, STEP = 0.72, 0.25  # GWh a month from one MW; months
FIXED_COST, LEAD = np.array([11078, 13260, 6630, 8263]), np.array([60, 48, 36, 30])


def per_mwh(fixed_cost, use):
    return np.where(use > 1e-9, fixed_cost / (np.maximum(use, 1e-9) * 720), np.inf)


def by_hand(system):
    """Yields each month's prices, capacity, link capacity and closing storage."""
    c = {name: values[0] for name, values in system.constants.items()}
    by_month = {name: values[0] for name, values in system.monthly.items()}
    a, b, water, reward = system.from_zone, system.to_zone, *system.curves.values()
    plant, building = c["initial_capacity"][:, :4].copy(), c["planned_capacity"][:, :4].copy()
    link, link_building = c["initial_link_capacity"].copy(), c["planned_link_capacity"].copy()
    storage = c["initial_fill"] * c["reservoir_hours"] * plant[:, 0] / 1000
    orders, link_orders = np.zeros((1000, 4, 4)), np.zeros((1000, len(a)))
    history = []
    for month in range(system.months):
        m = {name: values[month] for name, values in by_month.items()}
        demand = c["yearly_demand"] / 12 * (1 + c["demand_growth"]) ** (month / 12)
        yield_now = FULL * c["inflow_yield"] * m["enso_factor"]
        usable = storage + 0.25 * plant[:, 0] * yield_now * m["inflow_season"]
        outlook = usable + plant[:, 0] * yield_now * m["next_inflow_season"]
        outlook /= c["reservoir_hours"] * plant[:, 0] / 1000
        cost, quantity = m["fuel_cost"][:, :4], plant * FULL * [0.83, 0.9, 0.9, 0.9]
        quantity[:, 0], price = np.minimum(quantity[:, 0], usable), cost.copy()
        price[:, 0] = [np.interp(x, water.x, y) for x, y in zip(outlook, water.y, strict=True)]
        price[:, 0] *= c["water_reference"]
        zones = (np.array(v)[None] for v in (demand, c["rationing_price"], quantity, price))
        free = np.zeros((1, len(a)))
        market = IterativeMarket().clear(Bids(*zones, a, b, link[None] * FULL, free, free))
        link_use = np.divide(market.flow[0], link * FULL, out=np.ones(len(a)), where=link > 0)
        now = market.price[0], market.accepted[0] / (plant * FULL), link_use
        history = [*(history[1:] or [now] * 11), now]
        mean_price, use, link_use = (np.mean(part, axis=0) for part in zip(*history, strict=True))
        at_start = market.price[0], plant.copy(), link.copy()
        for step in range(4 * month, 4 * month + 4):
            trusted = c["trust"] * (link + link_building)
            supply = (plant + building).sum(axis=1) + np.bincount(b, trusted)
            peak = demand / FULL * c["peak_to_mean"] * c["forecast_factor"]
            peak += np.bincount(a, trusted)
            incentive = c["incentive_multiplier"] * np.interp(supply / peak - 1, reward.x, reward.y)
            profit = (mean_price + incentive)[:, None] - cost - per_mwh(FIXED_COST, use)
            orders[step] = STEP * c["build_rate"][:, :4] * (profit > 0)
            profit = mean_price[b] - mean_price[a] + incentive[b] - per_mwh(734, link_use)
            link_orders[step] = STEP * 200 * c["link_expansion"] * (profit > 0)
            gain = plant[:, 0] * yield_now * m["inflow_season"] - market.accepted[0, :, 0]
            storage = np.minimum(storage + STEP * gain, c["reservoir_hours"] * plant[:, 0] / 1000)
            ends = step % 4 == 3
            done = orders[step - 4 * LEAD, :, range(4)].T + ends * m["planned_arrivals"][:, :4]
            link_done = link_orders[step - 4 * 11] + ends * m["planned_link_arrivals"]
            plant, building = plant + done, building + orders[step] - done
            link, link_building = link + link_done, link_building + link_orders[step] - link_done
        yield *at_start, storage


@pytest.mark.parametrize("name", ["base", "independence+enso", "shared-security", "free-market"])
def test_all_180_months_follow_the_thesis(name):
    result = run(name)
    expected = zip(*by_hand(load_scenario(name).system), strict=True)
    variables = "price_usd_mwh", "capacity_mw", "link_capacity_mw", "storage_gwh"
    for variable, values in zip(variables, expected, strict=True):
        close(result[variable], values)
