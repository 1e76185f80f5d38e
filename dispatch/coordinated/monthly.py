"""Decision 816's rules as a market for the monthly loop: one period, with no block minimums."""

from dataclasses import replace

import numpy as np

from dispatch.compiled import plain
from dispatch.coordinated.prices import LEAST_GAIN, dearest, price_borders, zone_totals
from dispatch.coordinated.surplus import surplus_blocks
from dispatch.coordinated.transport import best_flows
from dispatch.market import Bids, Clearing, Floats
from dispatch.zonal.isolation import dispatch_alone, steps_used
from dispatch.zonal.kernel import ROUNDING
from dispatch.zonal.method import choice_costs


class CoordinatedMarket:
    """Each zone dispatches alone, then its spare plant replaces its neighbours' dearer plant.

    A zone's domestic price is that of the dearest block still serving its own demand: its own
    plant, rationing, or an import at (export price + toll) / (1 - loss). Exports never raise it.
    """

    def clear(self, bids: Bids) -> Clearing:
        alone = dispatch_alone(bids)
        spare, running, price = surplus_blocks(bids, alone)
        flow = _flows(bids, spare, running, price)

        zone_count = bids.demand.shape[1]
        exported = zone_totals(flow, bids.from_zone, zone_count)
        need = bids.demand - zone_totals(flow * (1 - bids.loss), bids.to_zone, zone_count)
        need[need <= ROUNDING * bids.demand] = 0.0
        at_home = steps_used(replace(bids, quantity=alone.accepted), need, alone.unserved)
        taken = steps_used(replace(bids, quantity=spare[..., :-1]), exported, np.zeros_like(need))

        dearest_running = dearest(price, at_home)
        export_price, import_price = price_borders(
            dearest_taken=dearest(price, taken)[:, bids.from_zone],
            dearest_running=dearest_running[:, bids.to_zone],
            sent=flow,
            limit=bids.capacity,
            loss=bids.loss,
            toll=bids.toll,
            to_zone=bids.to_zone,
            avoided_cost=(price * (running - at_home)).sum(axis=-1),
        )
        domestic = _domestic_prices(bids, alone, dearest_running, export_price)
        idle, idle_price = np.isnan(export_price), domestic[:, bids.from_zone]
        return Clearing(
            accepted=np.minimum((at_home + taken)[..., :-1], bids.quantity),
            unserved=at_home[..., -1],
            flow=flow,
            price=domestic,
            export_price=np.where(idle, idle_price, export_price),
            import_price=np.where(idle, idle_price, import_price),
        )


def _flows(bids: Bids, spare: Floats, running: Floats, price: Floats) -> Floats:
    """Zones and links are sorted by their data first, so that their listing never settles a tie."""
    zone_cost, _ = choice_costs(bids)
    market = np.arange(len(price))[:, None]
    zones = zone_cost.argsort()
    rank = zones.argsort()
    source, sink = rank[:, bids.from_zone], rank[:, bids.to_zone]
    links = np.lexsort((bids.capacity, bids.loss, bids.toll, sink, source))
    sorted_flow = best_flows(
        *plain(*(blocks[market, zones] for blocks in (spare, running, price))),
        *(np.ascontiguousarray(end[market, links]) for end in (source, sink)),
        *plain(*(of[market, links] for of in (bids.capacity, bids.toll + LEAST_GAIN, bids.loss))),
    )
    return sorted_flow[market, links.argsort()]


def _domestic_prices(
    bids: Bids, alone: Clearing, dearest_running: Floats, export_price: Floats
) -> Floats:
    price = dearest_running.copy()
    delivered = (export_price + bids.toll) / (1 - bids.loss)
    np.fmax.at(price.T, bids.to_zone, delivered.T)
    return np.where(np.isfinite(price), price, alone.price)
