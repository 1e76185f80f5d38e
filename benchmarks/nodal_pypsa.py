"""An hourly nodal case in PyPSA, built from its CSV files without any of Cordillera's code."""

import logging
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa

NO_LIMIT_MW = 1e6
UNIT_DEFAULTS = {
    **dict.fromkeys(["min_mw", "start_cost_usd", "min_up_h", "min_down_h"], 0),
    **dict.fromkeys(["ramp_up_mw_per_h", "ramp_down_mw_per_h", "initial_mw"], np.nan),
}


def clear_in_pypsa(folder: Path, gap: float = 1e-6) -> pypsa.Network:
    """Offers must hold for the whole day, and initial_mw be 0 or, without a start cost, empty."""
    tables = {file.stem: pd.read_csv(file) for file in folder.glob("*.csv")}
    logging.disable(logging.WARNING)
    try:
        with warnings.catch_warnings(action="ignore"):
            network = pypsa.Network()
            _add_grid(network, tables["lines"])
            _add_consumers(network, tables)
            _add_units(network, tables["units"], tables["offers"])
            outcome = network.optimize(
                io_api="direct", solver_options={"mip_rel_gap": gap, "output_flag": False}
            )
    finally:
        logging.disable(logging.NOTSET)
    if outcome != ("ok", "optimal"):
        raise RuntimeError(f"PyPSA ended with {outcome}")
    return network


def _add_grid(network: pypsa.Network, lines: pd.DataFrame) -> None:
    network.add("Bus", np.unique(lines[["from_bus", "to_bus"]]))
    network.add(
        "Line",
        lines.index,
        bus0=lines["from_bus"].to_numpy(),
        bus1=lines["to_bus"].to_numpy(),
        x=lines["x_pu"].to_numpy(),
        s_nom=lines["limit_mw"].fillna(NO_LIMIT_MW).to_numpy(),
    )


def _add_consumers(network: pypsa.Network, tables: dict[str, pd.DataFrame]) -> None:
    """At most one bid for each bus and period."""
    network.set_snapshots(np.unique(tables.get("demand", tables.get("bids"))["period"]))

    def by_bus(table: str, column: str) -> pd.DataFrame:
        wide = tables[table].pivot(index="period", columns="bus", values=column)
        return wide.reindex(network.snapshots).fillna(0)

    if "demand" in tables:
        mw = by_bus("demand", "mw")
        network.add("Load", mw.columns, bus=mw.columns, p_set=mw)
    if "bids" in tables:
        mw, price = by_bus("bids", "mw"), by_bus("bids", "price_usd_mwh")
        network.add(
            "Generator",
            mw.columns,
            bus=mw.columns,
            sign=-1,
            p_nom=1,
            p_max_pu=mw,
            marginal_cost=-price,
        )


def _add_units(network: pypsa.Network, units: pd.DataFrame, offers: pd.DataFrame) -> None:
    """A unit is a link to its bus from a bus of its own, on which its offer blocks stand."""
    units = pd.DataFrame(UNIT_DEFAULTS | dict(units.set_index("unit"))).fillna(UNIT_DEFAULTS)
    least = units["min_mw"] / units["max_mw"]
    up, down = (units[f"ramp_{way}_mw_per_h"] / units["max_mw"] for way in ("up", "down"))
    network.add("Bus", units.index)
    network.add(
        "Link",
        units.index,
        bus0=units.index,
        bus1=units["bus"],
        p_nom=units["max_mw"],
        p_min_pu=least,
        committable=least > 0,
        start_up_cost=units["start_cost_usd"],
        min_up_time=units["min_up_h"].astype(int),
        min_down_time=units["min_down_h"].astype(int),
        up_time_before=np.where(units["initial_mw"] == 0, 0, 1000),
        down_time_before=np.where(units["initial_mw"] == 0, 1000, 0),
        ramp_limit_up=up,
        ramp_limit_down=down,
        ramp_limit_start_up=np.maximum(up, least).where(least > 0),
        ramp_limit_shut_down=np.maximum(down, least).where(least > 0),
    )
    network.add(
        "Generator",
        "offer " + offers.index.astype(str),
        bus=offers["unit"].to_numpy(),
        p_nom=offers["mw"].to_numpy(),
        marginal_cost=offers["price_usd_mwh"].to_numpy(),
    )
