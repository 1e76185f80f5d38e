"""Renewables, load blocks, limits and carbon."""

import re
import tomllib

import pytest
import tomli_w

from scenarios.scenario import load_scenario
from tests.coupling.systems import TODAY, ZONES, close, run

NO_ORDERS = {"zones.*.build_mw_per_month": 0}
MARKETS = ["iterative", "lp", "coordinated"]


@pytest.mark.parametrize("market", MARKETS)
def test_one_flat_block_equals_no_blocks(market):
    whole_day = {"blocks": [{"block": "day", "first_hour": 0, "last_hour": 23}]}
    with_block = run("enso", whole_day, months=24, market=market)
    assert with_block.equals(run("enso", months=24, market=market))


def test_several_flat_blocks_equal_no_blocks():
    flat = {"blocks": TODAY["blocks"], "market.pricing": "marginal"}
    flat["daily_shapes"] = [{"zone": zone, "hour": h} for zone in ZONES for h in range(24)]
    blocks, plain = run("enso", flat), run("enso", flat | {"market.load_blocks": False})
    for name in ("price_usd_mwh", "generation_gwh", "capacity_mw", "flow_gwh"):
        close(blocks[name], plain[name])


@pytest.mark.parametrize("market", MARKETS)
def test_blocks_add_up_to_the_month_and_the_peak_is_dearest(market):
    solar = [{"zone": zone, "technology": "solar", "capacity_mw": 1500} for zone in ZONES]
    result = run("base", TODAY | {"capacity": solar}, months=24, market=market)
    close(result.block_demand_gwh.sum("block"), run(months=24).demand_gwh)
    mean = result.block_price_usd_mwh.mean(["month", "zone"])
    assert mean.sel(block="evening") > mean.sel(block="night") > mean.sel(block="day")


def test_more_solar_lowers_the_price_that_solar_captures():
    def captured(mw):
        solar = [{"zone": "panama", "technology": "solar", "capacity_mw": mw}]
        panama = run("base", TODAY | NO_ORDERS | {"capacity": solar}, months=12).sel(zone="panama")
        prices = panama.captured_price_usd_mwh[-1]
        return float(prices.sel(technology="solar")), float(prices.sel(technology="gas"))

    (little, _), (some, _), (much, mean_price) = map(captured, (0, 1500, 4000))
    assert little > some > much
    assert much < 0.5 * mean_price


def test_orders_stop_at_the_potential():
    solar = run("base", TODAY, months=60).sel(technology="solar")
    close((solar.capacity_mw + solar.construction_mw).max(), 1500)


def test_run_of_river_plant_adds_inflow_but_no_reservoir():
    result = run(changes={"zones.*.new_hydro_storage_share": 0}, months=60)
    close(result.reservoir_gwh[-1], result.reservoir_gwh[0])
    assert (result.inflow_gwh[59] > result.inflow_gwh[11]).all()


def test_a_carbon_price_puts_gas_before_coal():
    colombia = run(changes={"policy.carbon_usd_t": 100}, months=1).sel(zone="colombia")
    close(colombia.offer_price_usd_mwh.sel(technology=["coal", "gas"])[0], [35 + 97, 75 + 45])


def test_falling_costs_bring_orders_that_constant_costs_do_not():
    dear = TODAY | {"technologies.solar.fixed_cost_usd_per_mw_month": 60000}

    def ordered(decline):
        changes = dear | {"technologies.solar.cost_decline_per_year": decline}
        return run("base", changes, months=60).ordered_mw.sel(technology="solar").sum()

    assert ordered(0) == 0 < ordered(0.4)


@pytest.mark.parametrize("market", MARKETS)
def test_renaming_and_reordering_zones_changes_nothing(tmp_path, market):
    random = {"hydrology.kind": "stochastic", "months": 72, "market.method": market}
    original = load_scenario("free-market", TODAY | random | {"enso_responses.*.*.noise_sd": 0.1})
    names = dict(zip(ZONES, ["Zona 4", "Ñ", "b", "a"], strict=True))
    text = re.sub("|".join(ZONES), lambda zone: names[zone[0]], original.to_toml())
    (tmp_path / "same.toml").write_text(original.to_toml(), encoding="utf-8")
    tables = tomllib.loads(text)
    backwards = {k: v[::-1] if isinstance(v, list) else v for k, v in tables.items()}
    (tmp_path / "renamed.toml").write_text(tomli_w.dumps(backwards), encoding="utf-8")

    same, renamed = run(tmp_path / "same.toml"), run(tmp_path / "renamed.toml")
    assert renamed.zone.values.tolist() == ["a", "b", "Ñ", "Zona 4"]
    renamed = renamed.isel(dict.fromkeys(["zone", "link", "block"], slice(None, None, -1)))
    for name, values in same.items():
        close(renamed[name], values, atol=1e-9 * float(abs(values).max()))
