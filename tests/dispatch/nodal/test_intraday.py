import pytest
from pytest import approx

from cordillera import MarketError, clear_nodal
from tests.dispatch.nodal.cases import demand, offers, output

SESSION = "session,first_period noon,2"
CLOUD = {
    "units": "unit,bus,max_mw sun,A,60 coal,A,50 gas,A,100",
    "offers": offers(sun=0, coal=30, gas=80),
    "demand": demand(100, 100),
    "availability": "period,unit,mw,session 1,sun,60, 2,sun,60, 2,sun,10,noon",
    "sessions": SESSION,
}


def settled(cleared, session):
    rows = cleared.tables["settlement"].query("session == @session")
    return {
        row.name: (row.sold_mwh, row.price_usd_mwh, row.received_usd) for row in rows.itertuples()
    }


def test_a_session_settles_only_its_changes_and_at_its_own_price(clear):
    cleared = clear(**CLOUD)
    assert output(cleared, "gas") == [0, 40]
    assert settled(cleared, "day-ahead")["sun"] == (60, 30, 1800)
    assert settled(cleared, "noon") == {
        "sun": (-50, 80, -4000),
        "coal": (10, 80, 800),
        "gas": (40, 80, 3200),
    }
    assert cleared.summary["consumer_payment_usd"] == approx(200 * 30)
    assert cleared.summary["network_rent_usd"] == approx(0)


def test_a_unit_is_not_made_whole_for_its_own_forecast_error(clear):
    sun = clear(**CLOUD).tables["payments"].set_index("name").loc["sun"]
    assert (sun["market_usd"], sun["make_whole_usd"]) == (3600 - 4000, 0)


@pytest.mark.parametrize(
    ("balancing", "price"), [({"balancing": "price_usd_mwh 200"}, 200), ({}, 80)]
)
def test_meters_settle_against_the_last_schedule(clear, balancing, price):
    cleared = clear(**CLOUD, **balancing, metered="period,unit,bus,mw 2,sun,,6 2,,A,103")
    assert settled(cleared, "balancing") == {
        "sun": (-4, price, -4 * price),
        "A": (-3, price, -3 * price),
    }


def test_a_session_brings_new_offers_bids_and_demand(clear):
    cleared = clear(
        units="unit,bus,max_mw coal,A,200 gas,A,200",
        offers="unit,block,mw,price_usd_mwh,session coal,1,200,30, gas,1,200,80, gas,1,200,25,noon",
        demand="period,bus,mw,session 1,A,100, 2,A,100, 2,A,120,noon",
        bids="period,bus,mw,price_usd_mwh,session 2,A,5,90, 2,A,6,70, 2,A,7,60,noon",
        sessions=SESSION,
    )
    assert (output(cleared, "coal"), output(cleared, "gas")) == ([100, 0], [0, 127])
    assert settled(cleared, "noon")["A"] == (-16, 25, -400)


@pytest.mark.parametrize("model", ["period", "minute"])
def test_sessions_that_bring_no_news_cost_what_the_day_ahead_schedule_did(clear, model):
    """They would not if ramps, minimum times, starts or used energy were forgotten."""
    cleared = clear(
        f'ramp_model = "{model}"\nperiod_minutes = 30',
        units="unit,bus,max_mw,min_mw,ramp_up_mw_per_h,start_cost_usd,min_up_h,initial_mw,energy_mwh"
        " coal,A,200,20,40,300,0,0, oil,A,90,30,,100,2,0, dam,A,40,,,,,,50 gas,A,60,,,,,,",
        offers=offers(coal=30, oil=120, dam=5, gas=80),
        demand=demand(100, 200, 100, 130, 150, 160),
        sessions="session,first_period first,3 second,4",
    )
    day_ahead, *later = (session["cost_usd"] for session in cleared.summary["sessions"])
    assert later == approx([day_ahead] * 2)
    assert min(output(cleared, "oil")[1:4]) >= 30


def test_a_trip_overrides_ramps_and_minimum_times(clear):
    cleared = clear(
        units="unit,bus,max_mw,min_mw,ramp_down_mw_per_h,min_up_h,initial_mw,initial_hours"
        " coal,A,100,50,10,8,100,1 gas,A,100,,,,,",
        offers=offers(coal=30, gas=80),
        demand=demand(100, 100, 100),
        availability="period,unit,mw,session 2,coal,0,noon 3,coal,0,noon",
        sessions=SESSION,
    )
    assert output(cleared, "coal") == [100, 0, 0]
    assert cleared.tables["periods"]["single_node_price_usd_mwh"].tolist()[1:] == [80, 80]


def test_a_session_that_cannot_clear_is_named(clear):
    with pytest.raises(MarketError, match=r"(?s)session noon: .*period 2: 10 MW of demand"):
        clear(**CLOUD | {"demand": demand(100, 170)})


def test_the_bundled_clouds_move_solar_energy_to_other_plant():
    cleared = clear_nodal("intraday-clouds", losses=False, gap=0.01)
    noon = cleared.tables["session_dispatch"].query("period == 52 and unit == 'Solar park'")["mw"]
    assert (noon / noon.iloc[0]).tolist() == approx([1, 0.5, 0.2], abs=0.005)
    payments = cleared.tables["payments"]
    assert payments["sold_mwh"].sum() == approx(0, abs=1e-4)
    assert cleared.tables["settlement"]["received_usd"].sum() == approx(
        (payments["total_usd"] - payments["make_whole_usd"]).sum()
    )
