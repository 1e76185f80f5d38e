"""The model file as PySD parses it, fitted to a scenario's zones, links, blocks and curves."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from pysd.translators.structures import abstract_expressions as syntax
from pysd.translators.structures.abstract_model import AbstractElement, AbstractModel

from sdmodel.curve import Curve
from sdmodel.errors import ModelError
from sdmodel.parsing import parse

BUNDLED_MODEL = Path(__file__).with_name("cordillera.mdl")


def identifier(name: str) -> str:
    """Vensim tells neither case nor spaces from underscores apart."""
    return name.lower().replace(" ", "_")


@dataclass(frozen=True)
class Model:
    abstract: AbstractModel
    curves: Mapping[str, Curve]  # those that the scenario fills in
    time_step: float

    @property
    def name(self) -> str:
        return self.abstract.original_path.name

    @cached_property
    def elements(self) -> dict[str, AbstractElement]:
        return _elements(self.abstract)

    @cached_property
    def inputs(self) -> frozenset[str]:
        """The variables defined as :NA:, which are to be filled in from outside."""
        return frozenset(
            name
            for name, element in self.elements.items()
            if all(isinstance(c.ast, float) and math.isnan(c.ast) for c in element.components)
        )

    @cached_property
    def ranges(self) -> dict[str, list[str]]:
        declared = {r.name: r.subscripts for r in self.abstract.sections[0].subscripts}

        def members(name: str) -> list[str]:
            own = declared.get(name)
            if own is None:
                return [name]
            return [m for part in ([own] if isinstance(own, str) else own) for m in members(part)]

        return {name: members(name) for name in declared}

    def dimensions(self, name: str) -> tuple[str, ...]:
        """The range along each axis of a variable, which its equations cover between them."""
        subscripts = [component.subscripts[0] for component in self.elements[name].components]
        dimensions = []
        for written in zip(*subscripts, strict=False):
            covered = {m for part in written for m in self.ranges.get(part, [part])}
            holding = [r for r, members in self.ranges.items() if covered <= set(members)]
            if not holding:
                raise ModelError(f"{self.name}: '{name}' has an unknown subscript '{written[0]}'")
            dimensions.append(min(holding, key=lambda r: (len(self.ranges[r]), r not in written)))
        return tuple(dimensions)

    def shape(self, name: str) -> tuple[int, ...]:
        return tuple(len(self.ranges[dimension]) for dimension in self.dimensions(name))


def load_model(
    path: Path,
    ranges: Mapping[str, Sequence[str]],
    curves: Mapping[str, Curve],
    months: int,
    time_step: float,
) -> Model:
    try:
        parsed = parse(path, path.read_bytes())
    except OSError as error:
        raise ModelError(f"{path}: cannot read the model ({error.strerror})") from error
    main, *macros = parsed.sections
    declared = {r.name: r for r in main.subscripts}
    if missing := [name for name in ranges if name not in declared]:
        raise ModelError(f"{path}: the model has no subscript range '{missing[0]}'")
    taken = {m for r in main.subscripts if r.name not in ranges for m in r.subscripts}
    taken |= set(declared)
    for name, labels in ranges.items():
        declared[name] = replace(declared[name], subscripts=_subscripts(name, labels, taken))

    elements = _elements(parsed)
    control = {"initial_time": 0, "final_time": months, "time_step": time_step, "saveper": 1}
    for name, value in control.items():
        if name not in elements:
            raise ModelError(f"{path}: the model does not define {name.upper().replace('_', ' ')}")
        component = replace(elements[name].components[0], ast=value)
        elements[name] = replace(elements[name], components=[component])

    fitted = replace(main, subscripts=tuple(declared.values()), elements=tuple(elements.values()))
    blank = {n: curve for n, curve in curves.items() if n in elements and _is_blank(elements[n])}
    return Model(replace(parsed, sections=(fitted, *macros)), blank, time_step)


def _elements(model: AbstractModel) -> dict[str, AbstractElement]:
    return {identifier(element.name): element for element in model.sections[0].elements}


def _is_blank(element: AbstractElement) -> bool:
    lookups = [component.ast for component in element.components]
    return all(isinstance(ast, syntax.LookupsStructure) and not any(ast.y) for ast in lookups)


def _subscripts(range_name: str, labels: Sequence[str], taken: set[str]) -> list[str]:
    """Plain labels stay, so that an equation can name a zone. Others get a number."""
    names = []
    for number, label in enumerate(labels, 1):
        name = label if re.fullmatch(r"[a-z][a-z0-9_]*", label) else f"{range_name}{number}"
        while name in taken:
            name += "_"
        taken.add(name)
        names.append(name)
    return names
