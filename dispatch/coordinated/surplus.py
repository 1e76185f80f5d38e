"""Export and import blocks from merit orders and demand."""

import numpy as np

from dispatch.market import Bids, Clearing, Floats


def surplus_blocks(bids: Bids, alone: Clearing) -> tuple[Floats, Floats, Floats]:
    """Spare plant, running plant and their price: (market, zone, block).

    The last block is the demand that the zone cannot serve alone, at its rationing price.
    """
    spare = with_rationing(bids.quantity - alone.accepted, np.zeros_like(alone.unserved))
    running = with_rationing(alone.accepted, alone.unserved)
    return spare, running, with_rationing(bids.price, bids.rationing_price)


def with_rationing(of_offers: Floats, of_rationing: Floats) -> Floats:
    return np.concatenate([of_offers, of_rationing[..., None]], axis=-1)
