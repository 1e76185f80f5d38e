"""The run on PySD's own runtime that other timings are compared with. It is made once."""

import time
from functools import cache

import xarray as xr

import cordillera

SCENARIO = "free-market+enso"  # builds plant and links, in wet years and dry


@cache
def pysd_run() -> tuple[float, xr.Dataset]:
    start = time.perf_counter()
    result = cordillera.run(SCENARIO, engine="pysd", progress=False)
    return time.perf_counter() - start, result
