"""What a run adds up to. Dimensions other than those named, such as `member`, pass through."""

import numpy as np
import xarray as xr


def total_cost(result: xr.Dataset) -> xr.DataArray:
    """Each zone's cost by month in USD: fuel + plant + links + rationing - trade income.

    Trade income sums to zero over the zones, so their sum is the region's cost.
    """
    fixed = result["plant_fixed_cost_usd"] + result["link_fixed_cost_usd"]
    spent = result["fuel_cost_usd"] + fixed + result["rationing_cost_usd"]
    return (spent - result["trade_income_usd"]).assign_attrs(units="USD", long_name="total cost")


def present_value(monthly: xr.DataArray, rate_per_year: float | xr.DataArray) -> xr.DataArray:
    """The sum over months m = 0, 1, ... of amount / (1 + rate) ^ (m / 12).

    A rate that differs between members is a DataArray over `member`.
    """
    years = xr.DataArray(np.arange(monthly.sizes["month"]) / 12, dims="month")
    return xr.dot(monthly, (1 + rate_per_year) ** -years, dim="month")
