"""Islands, links, losses, and cases that have no schedule."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from cordillera import MarketError, clear_nodal
from dispatch.nodal import clearing
from dispatch.nodal.settlement import costs
from scenarios.cases.nodal import read_nodal_case
from tests.dispatch.nodal.cases import demand, offers, output, prices, random_tables, write

TWO = {"units": "unit,bus,max_mw far,A,500 near,B,500", "offers": offers(far=20, near=22)}


def test_islands_and_lone_buses_have_their_own_prices(clear):
    cleared = clear(
        "rationing_usd_mwh = 900",
        buses="bus A B C D E F G",
        lines="from_bus,to_bus,x_pu A,B,0.1 C,D,0.1",
        units="unit,bus,max_mw a,A,100 c,C,100 e,E,100",
        offers=offers(a=10, c=30, e=70),
        demand="period,bus,mw 1,B,40 1,D,50 1,E,60 1,F,5",
    )
    assert prices(cleared) == approx([10, 10, 30, 30, 70, 900, np.nan], nan_ok=True)
    assert cleared.tables["prices"]["congestion_usd_mwh"][:6].tolist() == [0] * 6


def test_parallel_lines_share_the_flow_and_the_weaker_limits_both(clear):
    lines = "from_bus,to_bus,x_pu,limit_mw A,B,0.1, B,A,0.3,20"
    cleared = clear(**TWO, lines=lines, demand=demand(200, bus="B"))
    assert cleared.tables["flows"]["flow_mw"].tolist() == approx([60, -20])
    assert cleared.tables["angles"]["angle_deg"].tolist() == approx([0, -np.degrees(0.06)])
    assert cleared.summary["network_rent_usd"] == approx(80 * 2)


def test_a_link_has_a_direction_a_toll_and_a_loss(clear):
    links = "from_bus,to_bus,limit_mw,toll_usd_mwh,loss_factor A,B,100,0.9,0.05"
    cleared = clear(
        **TWO | {"offers": offers(far=20, near=50)}, links=links, demand=demand(76, 200, bus="B")
    )
    assert output(cleared, "far") == approx([80, 100])
    assert prices(cleared) == approx([20, 20.9 / 0.95, 20, 50])
    assert cleared.tables["link_flows"]["rent_usd"].tolist() == approx([0, 95 * 50 - 100 * 20.9])


def test_losses_share_the_load_between_units_whose_delivered_costs_meet(clear):
    """With half the loss at each end, 20 (1 + r F) = 22 (1 - r F), and r = 0.0005 per MW."""
    lines = "from_bus,to_bus,x_pu,r_pu A,B,0.2,0.05"
    cleared = clear("losses = true", **TWO, lines=lines, demand=demand(300, bus="B"))
    flow = 2 / 42 / 0.0005
    assert cleared.tables["flows"]["flow_mw"].tolist() == approx([flow], abs=1e-2)
    assert cleared.summary["losses_mwh"] == approx(0.0005 * flow**2, abs=1e-3)
    assert cleared.tables["prices"]["loss_usd_mwh"].tolist() == approx([0, 2], abs=1e-4)


@pytest.fixture(params=["five buses", "ramps", "starts"])
def lossy(request, tmp_path):
    if request.param == "five buses":
        from scenarios.bundled import locate_case

        return locate_case("prices-5bus", "nodal")
    tables = random_tables(5, buses=5, periods=2, committed=request.param == "starts")
    return write(tmp_path, "period_minutes = 30", **tables)


def test_with_losses_prices_add_up_and_every_bus_balances(lossy):
    tables = clear_nodal(lossy, losses=True).tables
    price, flows = tables["prices"], tables["flows"]
    parts = price[["energy_usd_mwh", "congestion_usd_mwh", "loss_usd_mwh"]]
    assert_allclose(parts.sum(axis=1), price["price_usd_mwh"], atol=1e-7)
    assert (parts.abs().max() > 0.1).all()
    resistance = np.resize(pd.read_csv(lossy / "lines.csv")["r_pu"], len(flows))
    assert_allclose(flows["loss_mw"], resistance / 100 * flows["flow_mw"] ** 2)

    def at(table, bus, mw):
        return mw.groupby([table["period"], bus]).sum().rename_axis(["period", "bus"])

    made, bids, load = tables["dispatch"], tables["accepted_bids"], tables["unserved"]
    homes = pd.read_csv(lossy / "units.csv", index_col="unit")["bus"]
    terms = [
        at(made, made["unit"].map(homes), made["mw"]),
        at(load, load["bus"], -load["demand_mw"]),
        at(bids, bids["bus"], -bids["accepted_mw"]),
        at(flows, flows["from_bus"], -flows["flow_mw"] - flows["loss_mw"] / 2),
        at(flows, flows["to_bus"], flows["flow_mw"] - flows["loss_mw"] / 2),
    ]
    assert_allclose(pd.concat(terms, axis=1).sum(axis=1), 0, atol=1e-5)
    periods = tables["periods"]
    assert made["mw"].sum() == approx((periods["served_mw"] + periods["losses_mw"]).sum())


def test_with_losses_prices_are_finite_differences_of_cost(lossy):
    case = replace(read_nodal_case(lossy).sessions[0].case, losses=True)
    schedule, _ = clearing.clear(case)

    def cost(bus, change):
        load = case.demand_mw.copy()
        load[-1, bus] += change
        changed = replace(case, demand_mw=load)
        spent = costs(changed, clearing.clear(changed)[0])
        return (spent.total - spent.bid_value).sum() / case.period_hours

    slopes = [(cost(bus, 0.01) - cost(bus, -0.01)) / 0.02 for bus in range(len(case.buses))]
    assert_allclose(schedule.price[-1], slopes, atol=1e-3)


def test_the_loss_part_is_all_of_a_price_difference_when_no_line_is_full(clear):
    tables = random_tables(7, periods=1)
    tables["lines"] = tables["lines"].drop(columns="limit_mw")
    price = clear("losses = true", **tables).tables["prices"]
    assert price["congestion_usd_mwh"].abs().max() == 0
    assert price["loss_usd_mwh"].abs().max() > 0.1


def test_negative_prices_are_not_clipped_and_burn_no_power_in_false_losses(clear):
    cleared = clear(
        "losses = true",
        **TWO | {"offers": offers(far=-30, near=22)},
        lines="from_bus,to_bus,x_pu,r_pu A,B,0.2,0.05",
        demand=demand(97.5, bus="B"),
    )
    assert output(cleared, "far") == approx([102.5])
    assert prices(cleared) == approx([-30, -30 * 1.05 / 0.95], abs=1e-4)


@pytest.mark.parametrize(
    ("units", "cause"),
    [
        ("min_mw,must_run g,A,100,60,yes", "period 2: must-run output is 20 MW above.*lower: g"),
        (
            "min_mw,min_up_h,initial_mw,initial_hours g,A,100,60,5,60,1",
            "period 2: must-run output is 20 MW above.*lower: g",
        ),
        ("min_mw g,A,70,0", "period 1: 10 MW of demand cannot be met, at bus A; set rationing"),
        ("min_mw g,A,100,60", "period 2: "),
        ("min_mw,must_run,energy_mwh g,A,100,30,yes,50", "unit g must produce"),
    ],
)
def test_a_case_without_a_schedule_names_the_period_or_unit(clear, units, cause):
    with pytest.raises(MarketError, match=cause):
        clear(units=f"unit,bus,max_mw,{units}", offers=offers(g=10), demand=demand(80, 40))


def test_load_behind_a_full_line_is_named(clear):
    with pytest.raises(MarketError, match="period 1: 30 MW of demand cannot be met, at bus B"):
        clear(
            units="unit,bus,max_mw g,A,100",
            offers=offers(g=10),
            lines="from_bus,to_bus,x_pu,limit_mw A,B,0.1,50",
            demand=demand(80, bus="B"),
        )


def test_reactances_that_cancel_are_refused(clear):
    with pytest.raises(MarketError, match="negative reactances"):
        clear(**TWO, lines="from_bus,to_bus,x_pu A,B,0.1 A,B,-0.1", demand=demand(10))
