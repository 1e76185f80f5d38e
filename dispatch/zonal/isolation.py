"""Each zone on its own."""

import numpy as np

from dispatch.compiled import plain
from dispatch.market import Bids, Clearing, Floats
from dispatch.zonal.kernel import merit_order
from dispatch.zonal.pricing import priced


def steps_used(bids: Bids, need: Floats, most_unserved: Floats) -> Floats:
    """Meet `need` in merit order: (market, zone, step), with unserved demand as the last step."""
    return merit_order(*plain(need, bids.rationing_price, most_unserved, bids.quantity, bids.price))


def dispatch_alone(bids: Bids) -> Clearing:
    """The result without any trade. An offer dearer than rationing is left unused."""
    used = steps_used(bids, bids.demand, most_unserved=bids.demand)
    return priced(bids, used, np.zeros(bids.capacity.shape), shares_price=False)
