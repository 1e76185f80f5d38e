import numpy as np
import pytest
from numpy.testing import assert_allclose

from cordillera import clear_nodal
from tests.dispatch.nodal.cases import random_tables, write

pytest.importorskip("pypsa")


def both(folder, **case):
    from benchmarks.nodal_pypsa import clear_in_pypsa

    write(folder, **random_tables(**case))
    ours, theirs = clear_nodal(folder, gap=0), clear_in_pypsa(folder, gap=0)
    assert ours.summary["welfare_usd"] == pytest.approx(-theirs.objective, rel=1e-8)
    return ours, theirs


@pytest.mark.parametrize(("seed", "buses"), [(1, 15), (2, 40)])
def test_cost_prices_and_flows_with_ramps_and_congestion(tmp_path, seed, buses):
    ours, theirs = both(tmp_path, seed=seed, buses=buses, periods=12)
    price = ours.tables["prices"].pivot(index="period", columns="bus", values="price_usd_mwh")
    assert np.ptp(price.to_numpy(), axis=1).max() > 10
    assert_allclose(price, theirs.buses_t.marginal_price[price.columns], atol=1e-5)
    assert_allclose(
        ours.tables["flows"]["flow_mw"], theirs.lines_t.p0.to_numpy().ravel(), atol=1e-5
    )


def test_cost_with_starts_and_minimum_times(tmp_path):
    ours, _ = both(tmp_path, seed=3, periods=8, committed=True)
    on = (
        ours.tables["dispatch"]
        .query("unit < 'H'")
        .pivot(index="period", columns="unit", values="on")
    )
    assert (on.diff() < 0).any(axis=None), "no unit stops, so the case tests too little"
