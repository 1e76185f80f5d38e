"""One 15-year run on each engine, from the scenario's files to the dataset."""

from collections.abc import Iterator

import cordillera
from benchmarks.measure import Measurement, seconds
from benchmarks.reference import SCENARIO, pysd_run


def measure() -> Iterator[Measurement]:
    result = cordillera.run(SCENARIO, progress=False)
    fast = seconds(lambda: cordillera.run(SCENARIO, progress=False), repeats=5)
    slow, reference = pysd_run()
    differences = (
        float(abs(result[name] - values).max() / abs(values).max())
        for name, values in reference.items()
        if values.any() or result[name].any()
    )
    yield Measurement("15-year run, NumPy engine", fast, "s")
    yield Measurement("15-year run, PySD's runtime", slow, "s")
    yield Measurement("PySD's runtime over the NumPy engine", slow / fast, "times", at_least=100)
    yield Measurement(
        "Largest difference between the engines in 180 months",
        max(differences),
        "of the variable's maximum",
        at_most=1e-9,
    )
