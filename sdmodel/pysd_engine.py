"""The model on PySD's own runtime: slow, one member at a time, and the reference."""

import copy
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pysd
import xarray as xr
from pysd.builders.python.python_model_builder import ModelBuilder
from pysd.py_backend.output import ModelOutput
from pysd.py_backend.statefuls import DelayFixed, SampleIfTrue

from sdmodel.curve import Floats
from sdmodel.model import Model
from sdmodel.parsing import pysd_errors

# What each kind of stateful object reads while PySD is already updating the stocks.
_READ_DURING_UPDATE = {DelayFixed: ("input_func",), SampleIfTrue: ("condition", "actual_value")}


class PysdEngine:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._pending: dict[str, Any] = {}
        self._started = False
        with pysd_errors(model.name, "translate"):
            self._runtime = _translate(model)
        for name, curve in model.curves.items():
            points = pd.Series(index=curve.x, dtype=object)
            for x, y in zip(curve.x, curve.y.T, strict=True):
                points.at[x] = self._labelled(name, y)
            self._pending[name] = points

    def set(self, inputs: Mapping[str, Floats]) -> None:
        values = {name: self._labelled(name, value[0]) for name, value in inputs.items()}
        if not self._started:
            self._pending |= values
            return
        with pysd_errors(self._model.name, "run"):
            self._runtime.step(0, values)
            self._runtime.clean_caches()  # or the new values would act one step late

    def initialise(self) -> None:
        with pysd_errors(self._model.name, "start"):
            if self._started:
                self._runtime.initialize()
            else:
                # PySD's own record files an input under the wrong time, so it is kept empty.
                self._runtime.set_stepper(
                    ModelOutput(),
                    params=self._pending,
                    step_vars=sorted(self._model.inputs),
                    return_columns=["time"],
                )
            self._runtime.clean_caches()
        # A smooth or delay that starts from a whole number would round its input down for ever.
        for stateful in self._runtime._dynamicstateful_elements:
            if isinstance(stateful.state, np.ndarray):
                stateful.state = stateful.state.astype(float)
        self._started = True

    def get(self, name: str) -> Floats:
        with pysd_errors(self._model.name, "run"):
            value = self._runtime[name]
        if isinstance(value, xr.DataArray):
            value = value.transpose(*self._model.dimensions(name)).values
        return np.array(value, float)[None]

    def step(self) -> None:
        """Delays and samples are made to read the step's start, whatever order they update in."""
        readers = [
            (stateful, attribute, getattr(stateful, attribute))
            for stateful in self._runtime._dynamicstateful_elements
            for attribute in _READ_DURING_UPDATE.get(type(stateful), ())
        ]
        with pysd_errors(self._model.name, "run"):
            for (stateful, attribute, _), value in [(r, r[2]()) for r in readers]:
                setattr(stateful, attribute, lambda value=value: value)
            self._runtime.step(1)
        for stateful, attribute, read in readers:
            setattr(stateful, attribute, read)
        self._runtime.clean_caches()

    def _labelled(self, name: str, value: Floats) -> float | xr.DataArray:
        coordinates = {d: self._model.ranges[d] for d in self._model.dimensions(name)}
        return xr.DataArray(value, coordinates, list(coordinates)) if coordinates else float(value)


def _translate(model: Model) -> Any:
    """Translate in a temporary folder: the model's own may be read-only."""
    abstract = copy.deepcopy(model.abstract)
    with tempfile.TemporaryDirectory() as folder:
        for section in abstract.sections:
            section.path = Path(folder) / section.path.name
        runtime = pysd.load(ModelBuilder(abstract).build_model(), initialize=False)
    # Loaded now, or the first start would put the file's blank curves over the scenario's.
    for lookup in runtime._lookup_elements:
        lookup.initialize()
    runtime.lookups_loaded = True
    # Data files that the model reads are still beside the model.
    for external in runtime._external_elements:
        external.root = model.abstract.original_path.parent
    return runtime
