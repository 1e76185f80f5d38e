import numpy as np
import pytest

import cordillera
from coupling.scorecard import gains, region_name, scorecard
from tests.coupling.systems import TODAY, close, run


@pytest.fixture(scope="module")
def pair():
    """Two zones with gas alone, in which nothing changes for 13 months.

    Peru needs 100 GWh a month, runs at 20 USD/MWh and sends 72 GWh to Ecuador, which needs
    200, makes 108 at 50 USD/MWh and rations 20 at 400.
    """
    changes = {
        "months": 13,
        "zones.*.demand_growth_per_year": 0,
        "zones.*.demand_gwh_per_year": 0,
        "zones.peru.demand_gwh_per_year": 1200,
        "zones.ecuador.demand_gwh_per_year": 2400,
        "capacity.*.*.capacity_mw": 0,
        "capacity.peru.gas.capacity_mw": 500,
        "capacity.ecuador.gas.capacity_mw": 150,
        "projects.*.mw": 0,
        "links.*.*.capacity_mw": 0,
        "links.peru.ecuador.capacity_mw": 100,
        "links.*.*.toll_usd_mwh": 2,
        "costs.*.thermal_availability": 1,
        "costs.*.rationing_usd_mwh": 400,
        "costs.peru.gas_usd_mwh": 20,
        "costs.ecuador.gas_usd_mwh": 50,
        "technologies.gas.fixed_cost_usd_per_mw_month": 1000,
        "technologies.gas.co2_t_mwh": 0.5,
        "policy.exporter_rent_share": 0.75,
    }
    return run("base", changes)


def test_a_scorecard_worked_by_hand(pair):
    card = scorecard(pair).sel(zone=["peru", "ecuador", "region"])
    rent = 72 * (400 - 2 - 20)
    in_thousands_a_month = {
        "fuel_cost_usd": [172 * 20, 108 * 50],
        "rationing_cost_usd": [0, 20 * 400],
        "consumer_payments_usd": [100 * 20, 180 * 400],
        "producer_surplus_usd": [0, 108 * 350],
        "producer_profit_usd": [-500, 108 * 350 - 150],
        "congestion_rent_usd": [0.75 * rent, 0.25 * rent],
        "gain_over_isolation_usd": [72 * 2 + 0.75 * rent, 0.25 * rent],
        "co2_t": [86, 54],
    }
    for name, by_zone in in_thousands_a_month.items():
        close(card[name], 13_000 * np.array([*by_zone, sum(by_zone)]), atol=1e-3)
    close(card["mean_price_usd_mwh"], [20, 400, (100 * 20 + 200 * 400) / 300])
    close(card["import_share"], [0, 0.36, 0.24])
    close(card["short_months"], [0, 13, 13])
    close(card["isolated_unserved_gwh"], [0, 13 * 92, 13 * 92])
    annuity = (1 - 1.1 ** (-13 / 12)) / (1 - 1.1 ** (-1 / 12))
    close(card["discounted_fuel_cost_usd"][0], 172 * 20_000 * annuity)


@pytest.mark.parametrize("blocks", [{}, TODAY], ids=["flat", "blocks and carbon"])
@pytest.mark.parametrize("name", ["free-market+enso", "decision-816", "full-coupling"])
def test_the_accounts_add_up(name, blocks):
    result = run(name, blocks | {"policy.exporter_rent_share": 0.7}, months=36)
    card = scorecard(result)
    parties = card["consumer_cost_usd"] - card["producer_profit_usd"] - card["public_income_usd"]
    close(parties, card["total_cost_usd"])
    parts = ("fuel", "investment", "rationing", "net_import")
    close(sum(card[f"discounted_{part}_cost_usd"] for part in parts), card["discounted_cost_usd"])
    region = card.sel(zone="region")
    close(region["net_import_cost_usd"], 0, atol=1e-3)
    close(region["congestion_rent_usd"], result["rent_usd"].sum())
    assert result["rent_usd"].sum() > 0
    assert (np.abs(result["import_margin_usd"]).max() > 1) == (name == "decision-816")


def test_the_gains_of_parties_and_of_zones_add_up():
    card = scorecard(cordillera.compare(months=60))
    gained = gains(card)
    parties = gained["consumers_usd"] + gained["producers_usd"] + gained["public_usd"]
    close(parties, gained["gain_usd"], atol=1e-3)
    close(gained["gain_usd"][:, :-1].sum("zone"), gained["gain_usd"][:, -1], atol=1e-3)
    cost = card["total_cost_usd"].sel(zone="panama")
    assert gained["gain_usd"].sel(zone="panama", scenario="free-market") == cost[0] - cost[3] != 0


def test_the_region_never_takes_a_zones_name():
    assert region_name(["Norte", "Región"]) == "whole_region"
