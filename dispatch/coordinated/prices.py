"""Border prices. The daily and the monthly market share these rules.

The leading axis of every array is the hour in the one, and the market in the other.
"""

import numpy as np

from dispatch.market import Floats, Indices

# A quantity below this is rounding, and never sets a price.
NEGLIGIBLE = 1e-6
# USD/MWh that a trade must gain to take place.
LEAST_GAIN = 1e-5
EXPORTER_RENT_SHARE = 0.5


def dearest(price: Floats, quantity: Floats) -> Floats:
    """The highest price with a quantity behind it, along the last axis; -inf if there is none."""
    return np.where(quantity > NEGLIGIBLE, price, -np.inf).max(axis=-1, initial=-np.inf)


def at_limit(sent: Floats, limit: Floats) -> np.ndarray:
    return (sent > NEGLIGIBLE) & (sent >= limit - NEGLIGIBLE)


def zone_totals(values: Floats, zone: Indices, zone_count: int) -> Floats:
    """Add up columns (links or blocks) by the zone that each belongs to."""
    totals = np.zeros((len(values), zone_count))
    np.add.at(totals.T, zone, values.T)
    return totals


def price_borders(
    *,
    dearest_taken: Floats,
    dearest_running: Floats,
    sent: Floats,
    limit: Floats,
    loss: Floats,
    toll: Floats,
    to_zone: Indices,
    avoided_cost: Floats,
) -> tuple[Floats, Floats]:
    """Export and import price of each directed link, per unit sent; NaN where nothing flows.

        pex = the dearest export block taken
        pim = pex                                                  below the limit
        pim = max(pex, (1 - loss) x dearest import block running)  at the limit

    pim leaves out the toll, so toll and rent together can cost an importer more than the plant it
    replaced, `avoided_cost` (by zone). The rents on its links then shrink until it breaks even.
    """
    flowing = (sent > NEGLIGIBLE) & np.isfinite(dearest_taken)
    export_price = np.where(flowing, dearest_taken, 0.0)
    earns_rent = flowing & at_limit(sent, limit) & np.isfinite(dearest_running)
    reflected = (1 - loss) * np.where(earns_rent, dearest_running, 0.0)
    spread = np.where(earns_rent, np.maximum(reflected - export_price, 0.0), 0.0)

    zone_count = avoided_cost.shape[1]
    bill = zone_totals((export_price + toll) * sent, to_zone, zone_count)
    saving = np.maximum(avoided_cost - bill, 0.0)
    rent_due = zone_totals(EXPORTER_RENT_SHARE * spread * sent, to_zone, zone_count)
    affordable = np.divide(saving, rent_due, out=np.ones_like(saving), where=rent_due > saving)
    import_price = export_price + spread * affordable[:, to_zone]
    return np.where(flowing, export_price, np.nan), np.where(flowing, import_price, np.nan)
