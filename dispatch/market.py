"""What a zonal clearing rule receives and returns.

Every array has a leading axis of independent markets: ensemble members, load blocks, or just one.
Quantities share one unit (GWh in the monthly loop) and prices another (USD/MWh).
"""

from dataclasses import dataclass
from typing import Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]


@dataclass(frozen=True)
class Bids:
    """Fixed demand, stepped offers and directed links."""

    demand: Floats  # (market, zone)
    rationing_price: Floats  # (market, zone)
    quantity: Floats  # (market, zone, offer)
    price: Floats  # (market, zone, offer)
    from_zone: Indices  # (link,)
    to_zone: Indices  # (link,)
    capacity: Floats  # (market, link), measured at the sending end
    toll: Floats  # (market, link), per unit sent
    loss: Floats  # (market, link), the share of what is sent that does not arrive
    # Settles ties between zones whose data are the same: lowest first. None is the listed order.
    precedence: Indices | None = None  # (zone,)


@dataclass(frozen=True)
class Clearing:
    """Who produces, who goes short, what flows, and at what price."""

    accepted: Floats  # (market, zone, offer)
    unserved: Floats  # (market, zone)
    flow: Floats  # (market, link), as sent
    price: Floats  # (market, zone)
    # What exports are paid and imports pay at the border, both per unit sent and without the toll.
    # Their difference is the congestion rent. Left as None, they follow from the zones' prices.
    export_price: Floats | None = None  # (market, link)
    import_price: Floats | None = None  # (market, link)


@runtime_checkable
class Market(Protocol):
    """A clearing rule that the monthly loop can call."""

    def clear(self, bids: Bids) -> Clearing: ...


def net_import(bids: Bids, flow: Floats) -> Floats:
    """(market, zone): what arrives, less what is sent."""
    balance = np.zeros(bids.demand.shape)
    np.add.at(balance.T, bids.to_zone, (flow * (1 - bids.loss)).T)
    np.subtract.at(balance.T, bids.from_zone, flow.T)
    return balance


def border_prices(bids: Bids, clearing: Clearing) -> tuple[Floats, Floats]:
    """Export and import price of each link, per unit sent and net of the toll."""
    if clearing.export_price is not None and clearing.import_price is not None:
        return clearing.export_price, clearing.import_price
    delivered = clearing.price[:, bids.to_zone] * (1 - bids.loss) - bids.toll
    return clearing.price[:, bids.from_zone], delivered


def congestion_rent(bids: Bids, clearing: Clearing) -> Floats:
    """rent = flow x (importer's price x (1 - loss) - toll - exporter's price)"""
    export_price, import_price = border_prices(bids, clearing)
    return clearing.flow * (import_price - export_price)
