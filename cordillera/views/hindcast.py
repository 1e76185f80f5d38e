"""The hindcast: the run with observed capacity, and both runs against the records."""

import pandas as pd
import xarray as xr

from cordillera.views import run
from coupling.hindcast.scores import score_table


def tables(result: xr.Dataset) -> dict[str, pd.DataFrame]:
    return run.tables(result) | {"scores": score_table(result)}
