"""A made-up day on a meshed grid, by default of the size of Colombia's. Every number is assumed."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import Delaunay

HOURS = np.arange(24) + 0.5
LOAD_SHAPE = (
    0.66
    + 0.24 * np.exp(-(((HOURS - 12) / 4.5) ** 2))
    + 0.32 * np.exp(-(((HOURS - 19.5) / 1.9) ** 2))
)
SUN = np.maximum(np.sin(np.pi * (HOURS - 6) / 12), 0)
PEAK_MW = 10_500
# Technology: share of the plants without commitment, total MW, and range of offers in USD/MWh.
FLEXIBLE = {
    "hydro": (0.12, 7_500, (25, 95)),
    "other_renewables": (0.58, 900, (5, 25)),
    "solar": (0.24, 1_500, (0, 0)),
    "wind": (0.06, 500, (0, 0)),
}
THERMAL_MW = 5_500


def write_grid(
    folder: Path,
    seed: int = 1,
    buses: int = 469,
    lines: int = 942,
    plants: int = 304,
    committed: int = 44,
) -> None:
    rng = np.random.default_rng(seed)
    line_table = _lines(rng, buses, lines)
    units, price = _units(rng, buses, plants, committed)
    share = rng.lognormal(0, 0.8, buses) * (rng.random(buses) < 0.7)
    load = LOAD_SHAPE[:, None] * share * rng.normal(1, 0.03, (24, buses)) * PEAK_MW / share.sum()
    line_table["limit_mw"] = _limits(rng, line_table, units, load.max(axis=0))
    weather = {
        "solar": lambda: SUN * rng.uniform(0.7, 1),
        "wind": lambda: rng.uniform(0.3, 0.9, 24),
    }
    availability = [
        (hour + 1, unit.unit, unit.max_mw * factor)
        for unit in units[units["technology"].isin(weather)].itertuples()
        for hour, factor in enumerate(weather[unit.technology]())
    ]
    offers = [
        (unit.unit, block + 1, unit.max_mw * size, first * markup)
        for unit, first in zip(units.itertuples(), price, strict=True)
        for block, (size, markup) in enumerate(
            [(0.5, 1), (0.3, 1.1), (0.2, 1.25)] if unit.max_mw > 50 and first else [(1, 1)]
        )
    ]
    hours, loaded = np.nonzero(load)
    tables = {
        "lines": line_table,
        "units": units,
        "offers": pd.DataFrame(offers, columns=["unit", "block", "mw", "price_usd_mwh"]),
        "availability": pd.DataFrame(availability, columns=["period", "unit", "mw"]),
        "demand": pd.DataFrame({"period": hours + 1, "bus": loaded, "mw": load[hours, loaded]}),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False, float_format="%.6g")
    (folder / "case.toml").write_text("losses = true\nrationing_usd_mwh = 1500\n")


def _lines(rng: np.random.Generator, buses: int, count: int) -> pd.DataFrame:
    """Buses scattered on a square: the shortest tree that joins them, and other neighbours."""
    places = rng.random((buses, 2))
    triangles = Delaunay(places).simplices
    pairs = np.unique(
        np.sort(np.stack([triangles, np.roll(triangles, 1, 1)], -1).reshape(-1, 2)), axis=0
    )
    length = np.linalg.norm(places[pairs[:, 0]] - places[pairs[:, 1]], axis=1)
    graph = np.zeros((buses, buses))
    graph[*pairs.T] = length
    in_tree = minimum_spanning_tree(graph).toarray()[*pairs.T] > 0
    chosen = np.argsort(np.where(in_tree, -1, length * rng.uniform(0.3, 1, len(pairs))))[:count]
    x = 0.005 + length[chosen] * rng.uniform(0.5, 1, len(chosen))
    return pd.DataFrame(
        {"from_bus": pairs[chosen, 0], "to_bus": pairs[chosen, 1], "x_pu": x, "r_pu": x / 8}
    )


def _units(
    rng: np.random.Generator, buses: int, plants: int, committed: int
) -> tuple[pd.DataFrame, np.ndarray]:
    def sizes(count: int, total: float, spread: float) -> np.ndarray:
        drawn = rng.lognormal(0, spread, count)
        return np.maximum((drawn * total / drawn.sum()).round(), 1)

    mw, coal = sizes(committed, THERMAL_MW, 0.6), rng.random(committed) < 0.35
    least = (mw * rng.uniform(0.3, 0.55, committed)).round()
    ramp = mw * np.where(coal, 0.25, 0.6)
    thermal = {
        "technology": np.where(coal, "coal", "gas"),
        "max_mw": mw,
        "min_mw": least,
        "ramp_up_mw_per_h": ramp,
        "ramp_down_mw_per_h": ramp,
        "start_cost_usd": mw * np.where(coal, 120, 50) * rng.uniform(0.6, 1.4, committed),
        "min_up_h": np.where(coal, rng.integers(6, 13, committed), rng.integers(1, 7, committed)),
        "min_down_h": np.where(coal, rng.integers(4, 9, committed), rng.integers(1, 5, committed)),
        "initial_mw": least * (rng.random(committed) < np.where(coal, 0.8, 0.2)),
        "initial_hours": rng.integers(1, 24, committed),
    }
    parts = [pd.DataFrame(thermal)]
    prices = [np.where(coal, rng.uniform(35, 55, committed), rng.uniform(50, 120, committed))]
    shares = np.cumsum([0, *(share for share, _, _ in FLEXIBLE.values())])
    counts = np.diff((shares * (plants - committed)).round().astype(int))
    for (name, (_, total, offers)), count in zip(FLEXIBLE.items(), counts, strict=True):
        parts.append(pd.DataFrame({"technology": name, "max_mw": sizes(count, total, 0.8)}))
        prices.append(rng.uniform(*offers, count))
    units = pd.concat(parts, ignore_index=True)
    units.insert(0, "unit", [f"G{number + 1}" for number in range(plants)])
    units.insert(1, "bus", rng.integers(buses, size=plants))
    return units, np.concatenate(prices)


def _limits(
    rng: np.random.Generator, lines: pd.DataFrame, units: pd.DataFrame, peak: np.ndarray
) -> np.ndarray:
    """Ratings that carry the peak if all plants share it in proportion, but not in merit order."""
    each = np.eye(len(peak))
    incidence = each[lines["from_bus"]] - each[lines["to_bus"]]
    per_angle = incidence / lines["x_pu"].to_numpy()[:, None]
    capacity = np.bincount(units["bus"], units["max_mw"], len(peak))
    injection = capacity * peak.sum() / capacity.sum() - peak
    flow = per_angle[:, 1:] @ np.linalg.solve((incidence.T @ per_angle)[1:, 1:], injection[1:])
    return np.maximum(abs(flow) * rng.uniform(1.3, 2.2, len(lines)), 120).round()
