"""Whole commands, imports and writing included, against the libraries that they must import."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator

from benchmarks.measure import Measurement, seconds

LIBRARIES = "import h5netcdf, matplotlib.figure, numba, pysd, xarray"


def measure() -> Iterator[Measurement]:
    with tempfile.TemporaryDirectory() as folder:

        def timed(*words: str) -> float:
            command = [sys.executable, *words]
            return seconds(
                lambda: subprocess.run(command, cwd=folder, check=True, capture_output=True)
            )

        lines = "--help", "run base --no-plots", "run base", "compare"
        times = {line: timed("-m", "cordillera", *line.split()) for line in lines}
        imports = timed("-c", LIBRARIES)
    for line, time in times.items():
        yield Measurement(f"Whole command: {line}", time, "s")
    yield Measurement("run base over importing its libraries", times["run base"] / imports, "times")
