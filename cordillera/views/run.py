"""One trajectory."""

import numpy as np
import pandas as pd
import xarray as xr

# File name -> the dimensions of its variables, after the month.
_FILES = {
    "zones": ("zone",),
    "technologies": ("zone", "technology"),
    "links": ("link",),
    "blocks": ("block", "zone"),
}


def tables(result: xr.Dataset) -> dict[str, pd.DataFrame]:
    return {
        name: _monthly_table(result, dimensions)
        for name, dimensions in _FILES.items()
        if set(dimensions) <= set(result.dims)
    }


def _monthly_table(result: xr.Dataset, dimensions: tuple[str, ...]) -> pd.DataFrame:
    order = ["month", *dimensions]
    names = [name for name, values in result.items() if set(values.dims) == set(order)]
    names += ["enso_index_degc"] * (dimensions == ("zone",))
    months = np.datetime_as_string(result["month"].values, "M")
    table = result[names].assign_coords(month=months).to_dataframe(order).reset_index()
    keys = ["month", "from_zone", "to_zone"] if "link" in dimensions else order
    prefix = f"{dimensions[0]}_"
    return table[[*keys, *names]].rename(columns=lambda name: name.removeprefix(prefix))
