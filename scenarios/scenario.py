"""A resolved scenario: its layers applied in order, and the outcome checked as a whole."""

import math
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import tomli_w

from scenarios.edits import edited, empty_table, find_cells, with_rows
from scenarios.enso_responses import BUNDLED_RESPONSES, ENSO_RESPONSES
from scenarios.layers import STUDY_SHEET, Layer, find_layers, key_path, override_layer
from scenarios.layouts import DEMAND, INFLOWS, LAYOUTS
from scenarios.months import format_month
from scenarios.problems import InputError, Problems, unknown
from scenarios.schema import Records, ScenarioSettings
from scenarios.settings import validate
from scenarios.system import System, build_system
from scenarios.tables import ReadOptions, Table, monthly_records, open_tables, read_table
from scenarios.tables.settings_sheet import settings_layout

_PATH_KEYS = (("model",), ("hydrology", "replay_file"), ("hydrology", "index_file"))
_SPENT_KEYS = ("extends", "tables", "records")  # each acts once, in the layer that has it
_AS_WRITTEN: dict[str, Callable[[Any], Any]] = {"month": format_month, "integer": int}


@dataclass(frozen=True)
class Scenario:
    name: str
    settings: ScenarioSettings
    tables: Mapping[str, Table]  # every table of LAYOUTS; an absent one has no rows
    sources: tuple[Path, ...] = field(default=())  # the folders and workbooks of tables read

    @cached_property
    def system(self) -> System:
        """The scenario as arrays. Raises InputError if its tables do not fit together."""
        return build_system(self.settings, self.tables)

    def with_overrides(self, overrides: Mapping[str, Any]) -> "Scenario":
        """As `--set` would change it."""
        return _resolve(self, [override_layer(key, value) for key, value in overrides.items()])

    def values(self, key: str) -> list[Any]:
        """What a `--set` key now holds: one setting, or each cell that it names."""
        first, *path = key_path(key)
        try:
            if first in LAYOUTS:
                rows, column = find_cells(self.tables[first], LAYOUTS[first], path)
                return self.tables[first][column.name][rows].tolist()
            value: Any = self.settings.model_dump()
            for part in (first, *path):
                known = list(value) if isinstance(value, dict) else []
                if part not in known:
                    raise ValueError(unknown("key", part, known + list(LAYOUTS) * (part == first)))
                value = value[part]
        except ValueError as error:
            raise InputError(f"{key}: {error}") from None
        return [value]

    def rows(self, name: str) -> list[dict[str, Any]]:
        """A table as a user would write it, without empty cells or columns at their default."""
        table, columns = self.tables[name], {}
        for column in LAYOUTS[name].columns:
            cells = [None if _is_empty(cell) else cell for cell in table[column.name].tolist()]
            if column.required or any(cell not in (None, column.default) for cell in cells):
                as_written = _AS_WRITTEN.get(column.kind, lambda cell: cell)
                columns[column.name] = [c if c is None else as_written(c) for c in cells]
        return [
            {column: cells[row] for column, cells in columns.items() if cells[row] is not None}
            for row in range(len(table))
        ]

    def to_toml(self) -> str:
        """One text that holds the whole scenario, and loads as any scenario file does."""
        settings = self.settings.model_dump(exclude_none=True, exclude={"records", "files"})
        return tomli_w.dumps(settings | {n: self.rows(n) for n in LAYOUTS if len(self.tables[n])})


def load_scenario(reference: str | Path, overrides: Mapping[str, Any] | None = None) -> Scenario:
    """A bundled name, a TOML file or a study, or several joined by +. Raises InputError."""
    name, layers = find_layers(reference)
    layers += [override_layer(key, value) for key, value in (overrides or {}).items()]
    scenario = _resolve(_blank(name), layers)
    _ = scenario.system  # checks the whole
    return scenario


def scenario_from_toml(name: str, text: str) -> Scenario:
    """The inverse of `Scenario.to_toml`."""
    return _resolve(_blank(name), [Layer(name, tomllib.loads(text), Path())])


def _blank(name: str) -> Scenario:
    return Scenario(name, ScenarioSettings(), {n: empty_table(lay) for n, lay in LAYOUTS.items()})


def _resolve(base: Scenario, layers: list[Layer]) -> Scenario:
    problems = Problems()
    values, tables, sources = base.settings.model_dump(), dict(base.tables), list(base.sources)
    own_values = [_settings_of(layer, problems) for layer in layers]
    # --set files.decimal must reach the tables that earlier layers read.
    forced: dict[str, Any] = {}
    for layer, own in zip(layers, own_values, strict=True):
        forced |= own.get("files", {}) if layer.place == "--set" else {}
    for layer, own in zip(layers, own_values, strict=True):
        values = _merged(values, {k: v for k, v in own.items() if k not in _SPENT_KEYS})
        options, before = ReadOptions(**values["files"] | forced), len(problems)
        if own.get("tables"):
            sources.append(layer.folder / own["tables"])
            tables |= _read_tables(sources[-1], options, problems)
        for name, records in own.get("records", {}).items():
            _add_records(Records(**records), name, layer, options, tables, problems)
        if len(problems) > before:
            problems.raise_if_any()  # edits to a table that failed to load would only add noise
        _edit_tables(layer, tables, problems)
    problems.raise_if_any()
    settings = validate(ScenarioSettings, values, base.name)
    return replace(base, settings=settings, tables=tables, sources=tuple(sources))


def _settings_of(layer: Layer, problems: Problems) -> dict[str, Any]:
    """The settings that the layer itself gives, checked, with their paths made absolute."""
    known = ScenarioSettings.model_fields
    own = {key: value for key, value in layer.values.items() if key in known}
    try:
        own = validate(ScenarioSettings, own, layer.place).model_dump(exclude_unset=True)
    except InputError as error:
        problems.absorb(error)
        own = {key: own[key] for key in ("tables",) if isinstance(own.get(key), str)}
    for key in layer.values:
        if key not in known and key not in LAYOUTS:
            problems.add(layer.place, unknown("key", key, [*known, *LAYOUTS]))
    if layer.place == "--set" and "extends" in own:
        problems.add(layer.place, "extends cannot be set here; join scenarios with +")
    for *tables, key in _PATH_KEYS:
        holder = own.get(tables[0], {}) if tables else own
        if holder.get(key):
            holder[key] = str((layer.folder / Path(holder[key]).expanduser()).resolve())
    return own


def _merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    return dict(base) | {
        key: _merged(base.get(key, {}), value) if isinstance(value, Mapping) else value
        for key, value in changes.items()
    }


def _read_tables(path: Path, options: ReadOptions, problems: Problems) -> dict[str, Table]:
    try:
        source = open_tables(path, options)
    except InputError as error:
        problems.absorb(error)
        return {}
    source.check_names([*LAYOUTS.values(), settings_layout(STUDY_SHEET)], problems)
    read = {n: source.read(layout, problems) for n, layout in LAYOUTS.items() if source.has(layout)}
    return {name: table for name, table in read.items() if table is not None}


def _add_records(
    records: Records,
    name: str,
    layer: Layer,
    options: ReadOptions,
    tables: dict[str, Table],
    problems: Problems,
) -> None:
    method = records.model_dump(exclude={"column", "zone", "file"})
    try:
        months, values, _ = monthly_records(layer.folder / records.file, **method, options=options)
    except InputError as error:
        problems.absorb(error)
        return
    layout = DEMAND if records.column == "demand_gwh" else INFLOWS
    rows = [
        {"month": format_month(month), "zone": records.zone, records.column: value}
        for month, value in zip(months, values.tolist(), strict=True)
    ]
    place = f"{layer.place}, records.{name}"
    tables[layout.name] = with_rows(tables[layout.name], layout, rows, place, problems)


def _edit_tables(layer: Layer, tables: dict[str, Table], problems: Problems) -> None:
    for name, change in layer.values.items():
        if name == ENSO_RESPONSES.name and not len(tables[name]) and isinstance(change, Mapping):
            tables[name] = read_table(BUNDLED_RESPONSES, ENSO_RESPONSES, problems) or tables[name]
        if name in LAYOUTS:
            tables[name] = edited(tables[name], LAYOUTS[name], change, layer.place, problems)


def _is_empty(cell: Any) -> bool:
    return cell == "" or (isinstance(cell, float) and math.isnan(cell))
