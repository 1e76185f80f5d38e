"""The bundled cases against the answers that their sources print."""

import pandas as pd
import pytest
from pytest import approx

from cordillera import clear_nodal
from scenarios.bundled import bundled_cases
from tests.dispatch.nodal.cases import output, prices

CASES = bundled_cases("nodal")


def test_auction_on_three_buses():
    cleared = clear_nodal("auction-3bus")
    assert cleared.summary["welfare_usd"] == approx(536.1)
    assert cleared.tables["periods"]["welfare_usd"].tolist() == approx([225.2, 310.9])
    flows = cleared.tables["flows"]["flow_mw"].tolist()
    assert flows == approx([6.30, 23.70, 18.30, 2.19, 27.81, 27.19], abs=0.005)


def test_auction_on_twenty_four_buses():
    cleared = clear_nodal("auction-24bus")
    assert cleared.summary["welfare_usd"] == approx(558_280.202, abs=5e-4)
    hourly = cleared.tables["periods"].set_index("period")["welfare_usd"]
    assert [hourly[4], hourly[19]] == approx([9_634.28, 36_346.49], abs=0.005)

    key = ["period", "from_bus", "to_bus"]
    forward = cleared.tables["flows"].groupby(key)["flow_mw"].sum()
    both_ways = pd.concat([forward, -forward.swaplevel(1, 2).rename_axis(key)])
    published = pd.read_csv(CASES["auction-24bus"] / "expected/corridor_flows.csv")
    published = published.query("period != 23").set_index(key)["flow_mw"]  # a tie at 13.44
    assert len(published) > 700
    assert both_ways[published.index].tolist() == approx(published.tolist(), abs=0.0051)


@pytest.mark.parametrize("name", ["ramps-by-period", "ramps-by-minute"])
def test_thermal_schedules(name):
    published = pd.read_csv(CASES[name] / "expected/dispatch.csv")
    ours = output(clear_nodal(name), "FLORES4B")
    assert published["mw"].max() > 100
    assert [ours[t - 1] for t in published["period"]] == approx(
        published["mw"].tolist(), abs=0.0051
    )


def test_prices_on_five_buses():
    cleared = clear_nodal("prices-5bus")
    assert cleared.tables["dispatch"]["mw"].tolist() == approx(
        [110, 100, 323.495, 0, 490.305], abs=5e-4
    )
    flows = cleared.tables["flows"]["flow_mw"].tolist()
    assert flows == approx([249.7, 186.8, -226.5, -50.3, -26.8, 240], abs=0.05)
    assert prices(cleared) == approx([23.489, 28.192, 30, 34.971, 20], abs=5e-4)
    table = cleared.tables["prices"]
    assert table["energy_usd_mwh"].tolist() == approx([20] * 5)
    assert table["single_node_price_usd_mwh"].tolist() == approx([30] * 5)
