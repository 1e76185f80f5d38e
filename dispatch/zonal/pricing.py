"""Prices from a dispatch, by one rule for both methods: the lowest that meet their conditions."""

import numpy as np

from dispatch.compiled import compiled, plain
from dispatch.market import Bids, Clearing, Floats, Indices


def priced(bids: Bids, used: Floats, flow: Floats, shares_price: bool | np.ndarray) -> Clearing:
    """The clearing in which each zone's steps (offers, then unserved demand) are `used`.

    A zone's price is at least its dearest step used, and at least the delivered price of what it
    imports. On the links where `shares_price` holds (all under `marginal`, none under
    `last_accepted`) an exporter with room to send more, unless it rations, is also lifted to the
    importer's price net of losses and toll.
    """
    sharing = np.empty(len(bids.from_zone), bool)
    sharing[:] = shares_price
    price = _lowest_prices(
        *plain(used, flow, bids.rationing_price, bids.price, bids.capacity, bids.toll, bids.loss),
        bids.from_zone,
        bids.to_zone,
        sharing,
    )
    return Clearing(accepted=used[..., :-1], unserved=used[..., -1], flow=flow, price=price)


@compiled
def _lowest_prices(
    used: Floats,
    flow: Floats,
    rationing_price: Floats,
    offer_price: Floats,
    capacity: Floats,
    toll: Floats,
    loss: Floats,
    from_zone: Indices,
    to_zone: Indices,
    sharing: np.ndarray,
) -> Floats:
    markets, zones, offers = offer_price.shape
    price = np.empty((markets, zones))
    for m in range(markets):
        for z in range(zones):
            dearest = rationing_price[m, z] if used[m, z, offers] > 0 else -np.inf
            for k in range(offers):
                if used[m, z, k] > 0:
                    dearest = max(dearest, offer_price[m, z, k])
            price[m, z] = dearest
        for _ in range(zones):
            settled = True
            for link in range(len(from_zone)):
                a, b, kept = from_zone[link], to_zone[link], 1 - loss[m, link]
                if flow[m, link] > 0:
                    delivered = (price[m, a] + toll[m, link]) / kept
                    if delivered > price[m, b]:
                        price[m, b], settled = delivered, False
                if sharing[link] and flow[m, link] < capacity[m, link] and used[m, a, offers] <= 0:
                    netback = price[m, b] * kept - toll[m, link]
                    if netback - 1e-14 * abs(price[m, b]) > price[m, a]:
                        price[m, a], settled = netback, False
            if settled:
                break
        # Nothing bounds the price of a zone that neither uses nor passes on any energy.
        floor = 0.0
        for z in range(zones):
            if price[m, z] > -np.inf:
                floor = min(floor, price[m, z])
        for z in range(zones):
            price[m, z] = max(price[m, z], floor)
    return price
