"""Commitment, ramps and energy limits, on cases small enough to work by hand."""

import pytest
from pytest import approx

from tests.dispatch.nodal.cases import demand, offers, output, prices

OFFERS = offers(base=20, peak=50)


def units(**base):
    cells = ",".join(map(str, base.values()))
    return f"unit,bus,{','.join(base)} base,A,{cells} peak,A{',' * len(base)}"


def test_a_start_cost_leaves_the_price_at_the_offer_and_is_made_whole(clear):
    fleet = units(max_mw=100, min_mw=50, start_cost_usd=1000)
    cleared = clear(units=fleet, offers=OFFERS, demand=demand(80))
    assert cleared.summary["cost_usd"] == approx(2600)
    assert prices(cleared) == approx([20])
    assert cleared.tables["payments"]["make_whole_usd"].tolist() == approx([1000, 0, 0])


@pytest.mark.parametrize(("load", "price"), [(50, 20), (100, 20), (101, 50), (0, 50)])
def test_the_price_is_an_offer_even_where_load_ends_on_a_step(clear, load, price):
    cleared = clear(units=units(max_mw=100, min_mw=50), offers=OFFERS, demand=demand(load))
    # At the minimum nothing can go lower, so the next MW sets the price.
    assert prices(cleared) == approx([price])


@pytest.mark.parametrize(
    ("state", "expected"),
    [
        ({}, [80, 0, 80, 80, 0]),
        ({"min_up_h": 2}, [0, 0, 80, 80, 0]),
        ({"min_up_h": 2.5}, [0, 0, 0, 0, 0]),
        ({"min_down_h": 2}, [0, 0, 80, 80, 0]),
        ({"min_down_h": 1, "initial_mw": 0, "initial_hours": 0.5}, [0, 0, 80, 80, 0]),
        ({"min_up_h": 3, "initial_mw": 60, "initial_hours": 2}, [80, 0, 0, 0, 0]),
        ({"start_cost_usd": 3000}, [0, 0, 80, 80, 0]),
        ({"start_cost_usd": 3000, "initial_mw": 50}, [80, 0, 80, 80, 0]),
    ],
)
def test_minimum_times_starts_and_the_initial_state(clear, state, expected):
    fleet = units(max_mw=100, min_mw=50, **state)
    cleared = clear(units=fleet, offers=OFFERS, demand=demand(80, 10, 80, 80, 10))
    assert output(cleared, "base") == approx(expected)


def test_a_dear_unit_serves_out_its_minimum_time(clear):
    fleet = units(max_mw=100, min_mw=50, min_up_h=3, initial_mw=60, initial_hours=1)
    cleared = clear(units=fleet, offers=offers(base=90, peak=50), demand=demand(80, 80, 80))
    assert output(cleared, "base") == approx([50, 50, 0])
    assert cleared.summary["make_whole_usd"] == approx(100 * (90 - 50))


@pytest.mark.parametrize("must_run", ["no", "yes"])
def test_a_start_may_move_by_the_minimum_however_slow_the_ramp(clear, must_run):
    fleet = units(max_mw=100, min_mw=50, ramp_up_mw_per_h=10, initial_mw=0, must_run=must_run)
    assert output(clear(units=fleet, offers=OFFERS, demand=demand(90, 90)), "base") == [50, 60]


def test_a_stop_is_reached_by_ramping_down_to_the_minimum(clear):
    fleet = units(max_mw=100, min_mw=50, ramp_down_mw_per_h=10)
    cleared = clear(units=fleet, offers=OFFERS, demand=demand(90, 90, 90, 0))
    assert output(cleared, "base") == approx([70, 60, 50, 0])


@pytest.mark.parametrize(("model", "mwh"), [("period", 150), ("minute", 108 + 1 / 3)])
def test_an_hour_of_ramping_at_two_megawatts_a_minute(clear, model, mwh):
    fleet = units(max_mw=150, ramp_up_mw_per_h=120, initial_mw=50)
    cleared = clear(f'ramp_model = "{model}"', units=fleet, offers=OFFERS, demand=demand(200))
    assert output(cleared, "base") == approx([mwh])


def test_minute_ramps_begin_at_the_minimum_and_a_stopped_unit_gives_nothing(clear):
    fleet = units(max_mw=200, min_mw=50, ramp_up_mw_per_h=60, initial_mw=0)
    cleared = clear(
        'ramp_model = "minute"', units=fleet, offers=OFFERS, demand=demand(10, 300, 300)
    )
    assert output(cleared, "base") == approx([0, 80, 140])


def test_limited_energy_goes_to_the_dearest_hour(clear):
    cleared = clear(
        "rationing_usd_mwh = 500",
        units="unit,bus,max_mw,energy_mwh base,A,100,70 peak,A,60,",
        offers=OFFERS,
        demand=demand(50, 140),
    )
    assert output(cleared, "base") == approx([0, 70])
    assert prices(cleared) == approx([50, 500])
    assert cleared.summary["unserved_mwh"] == approx(10)


def test_limited_energy_follows_the_load_where_it_makes_no_difference_to_cost(clear):
    fleet = units(max_mw=100, energy_mwh=100)
    cleared = clear(units=fleet, offers=OFFERS, demand=demand(50, 90, 60, 60))
    assert output(cleared, "peak") == approx([40] * 4)
    assert prices(cleared) == [50] * 4


def test_availability_caps_output(clear):
    sun = "period,unit,mw 1,base,0 2,base,30 3,base,500"
    cleared = clear(
        units=units(max_mw=70), offers=OFFERS, demand=demand(80, 80, 80), availability=sun
    )
    assert output(cleared, "base") == approx([0, 30, 70])


@pytest.mark.parametrize("model", ["period", "minute"])
def test_a_day_costs_about_the_same_in_hours_and_in_quarters(clear, model):
    hourly = [30, 30, 70, 90, 110, 130, 140, 130, 110, 90, 70, 30]
    ramps = {"ramp_up_mw_per_h": 60, "ramp_down_mw_per_h": 60}
    fleet = units(max_mw=120, min_mw=50, start_cost_usd=900, min_up_h=4, energy_mwh=800, **ramps)
    hours, quarters = (
        clear(
            f'period_minutes = {60 / parts}\nramp_model = "{model}"',
            units=fleet,
            offers=OFFERS,
            demand=demand(*(mw for mw in hourly for _ in range(parts))),
        )
        for parts in (1, 4)
    )
    assert quarters.summary["cost_usd"] == approx(hours.summary["cost_usd"], rel=0.02)
    assert quarters.summary["start_cost_usd"] == hours.summary["start_cost_usd"] == 900
    assert max(prices(quarters)) == approx(50)


def test_ramps_and_minimum_times_count_in_hours_whatever_the_period(clear):
    fleet = units(max_mw=100, min_mw=10, ramp_up_mw_per_h=80, min_up_h=1, initial_mw=0)
    load = demand(90, 90, 90, 0, 90, 90, 90, 90, 0)
    cleared = clear("period_minutes = 15", units=fleet, offers=OFFERS, demand=load)
    assert output(cleared, "base") == approx([0, 0, 0, 0, 20, 40, 60, 80, 0])
