"""One number for each run and zone: what a sensitivity study explains."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from coupling.accounts import demand_weighted
from coupling.dataset import unit_of
from coupling.scorecard import present_value, total_cost
from scenarios.names import fold
from scenarios.system import System

DEFAULT_OUTCOME = "total_cost_usd"
# Variables of a run, summed over its months.
_TOTALS = (
    *("consumer_payments_usd", "unserved_gwh", "isolated_unserved_gwh", "import_gwh"),
    *("spill_gwh", "co2_t", "ordered_mw"),
)
OUTCOMES = (DEFAULT_OUTCOME, "discounted_cost_usd", "mean_price_usd_mwh", *_TOTALS)


def region_name(zones: Sequence[str]) -> str:
    """What all zones together are called: "region", unless a zone has that name."""
    name = "region"
    while name in map(fold, zones):
        name = f"whole_{name}"
    return name


def outcomes(system: System, result: xr.Dataset) -> xr.DataArray:
    """(run, outcome, zone), with the region after the zones."""
    cost = total_cost(result)
    rate = np.broadcast_to(system.constants["discount_rate"], system.members)
    amounts = {
        DEFAULT_OUTCOME: cost,
        "discounted_cost_usd": present_value(cost, xr.DataArray(rate, dims="member")),
        **{name: result[name] for name in _TOTALS},
    }
    values = {}
    for name, amount in amounts.items():
        by_zone = amount.sum(set(amount.dims) - {"member", "zone"}, skipna=False).values
        values[name] = np.column_stack([by_zone, by_zone.sum(axis=1)])
    price, demand = result["price_usd_mwh"].values, result["demand_gwh"].values
    of_region = demand_weighted(price.reshape(len(price), -1), demand.reshape(len(price), -1), 1)
    values["mean_price_usd_mwh"] = np.column_stack([demand_weighted(price, demand, 1), of_region])
    coordinates = {
        "outcome": np.array(OUTCOMES, object),
        "outcome_unit": ("outcome", np.array([unit_of(name) for name in OUTCOMES], object)),
        "zone": np.array([*system.zones, region_name(system.zones)], object),
    }
    table = np.stack([values[name] for name in OUTCOMES], axis=1)
    return xr.DataArray(table, coordinates, ("run", "outcome", "zone"))
