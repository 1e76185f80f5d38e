"""The compiled core of zonal clearing: merit orders, tie-breaks, and trade along cheapest paths.

A zone's steps are its offers and, after them, its unserved demand at the rationing price.
These functions stay in one file because numba's cache does not notice edits to other files.
"""

import numpy as np

from dispatch.compiled import compiled
from dispatch.market import Floats, Indices

# Crossing a link costs this much more than its toll while a dispatch is chosen (never in prices or
# accounts). So nothing moves without a gain, and among equal gains the shorter path wins.
CROSSING_COST = 1e-6
# A quantity below this share of what it is compared with is rounding error.
ROUNDING = 1e-12

TRADE_COLUMNS = ("from_zone", "from_step", "to_zone", "to_step", "quantity")


@compiled
def _sort_steps(price: Floats, rationing_price: float, order: Indices, step_price: Floats) -> None:
    """Stable insertion sort, so that equal offers keep their listed order."""
    for step in range(len(order)):
        value = price[step] if step < len(price) else rationing_price
        place = step
        while place > 0 and step_price[place - 1] > value:
            order[place], step_price[place] = order[place - 1], step_price[place - 1]
            place -= 1
        order[place], step_price[place] = step, value


@compiled
def _fill(
    need: float, quantity: Floats, most_unserved: float, order: Indices, used: Floats
) -> None:
    negligible = ROUNDING * need
    for place in range(len(order)):
        step = order[place]
        size = quantity[step] if step < len(quantity) else most_unserved
        used[step] = min(size, need) if need > negligible else 0.0
        need -= used[step]


@compiled
def merit_order(
    need: Floats, rationing_price: Floats, most_unserved: Floats, quantity: Floats, price: Floats
) -> Floats:
    """How much of each step meets each zone's need: (market, zone, step)."""
    markets, zones, offers = quantity.shape
    used = np.empty((markets, zones, offers + 1))
    order, step_price = np.empty(offers + 1, np.int64), np.empty(offers + 1)
    for m in range(markets):
        for z in range(zones):
            _sort_steps(price[m, z], rationing_price[m, z], order, step_price)
            _fill(need[m, z], quantity[m, z], most_unserved[m, z], order, used[m, z])
    return used


@compiled
def tie_breaks(
    demand: Floats,
    rationing_price: Floats,
    quantity: Floats,
    price: Floats,
    from_zone: Indices,
    to_zone: Indices,
    capacity: Floats,
    precedence: Indices,
) -> tuple[Floats, Floats]:
    """Tiny costs per zone and per link that leave one least-cost dispatch where there were many.

    They come from each zone's rank by demand and then by its other data, never from its place in
    the list. Along any path they vary by less than one crossing.
    """
    markets, zones, offers = quantity.shape
    zone_cost, link_cost = np.empty((markets, zones)), np.empty((markets, len(from_zone)))
    supply, rank = np.empty(zones), np.empty(zones)
    for m in range(markets):
        for z in range(zones):
            supply[z] = rationing_price[m, z]
            for k in range(offers):
                supply[z] += quantity[m, z, k] * (np.pi + abs(price[m, z, k]))
        for link in range(len(from_zone)):
            supply[from_zone[link]] += min(capacity[m, link], 1e9)
            supply[to_zone[link]] += min(capacity[m, link], 1e9) / 4096
        for z in range(zones):
            ahead = 0
            for other in range(zones):
                if demand[m, other] != demand[m, z]:
                    ahead += demand[m, other] > demand[m, z]
                elif abs(supply[other] - supply[z]) > ROUNDING * abs(supply[z]):
                    ahead += supply[other] > supply[z]
                else:
                    ahead += precedence[other] < precedence[z]
            rank[z] = ahead
            zone_cost[m, z] = CROSSING_COST * ahead / (2 * zones)
        for link in range(len(from_zone)):
            # Scattered over [0, 1), so that two routes of equal length do not add up alike.
            scatter = 97.0 * np.sqrt(2.0 + rank[from_zone[link]] * zones + rank[to_zone[link]])
            link_cost[m, link] = CROSSING_COST * (1 + (scatter - np.floor(scatter)) / (4 * zones))
    return zone_cost, link_cost


@compiled
def trade(
    demand: Floats,
    rationing_price: Floats,
    quantity: Floats,
    price: Floats,
    capacity: Floats,
    zone_cost: Floats,
    link_cost: Floats,
    from_zone: Indices,
    to_zone: Indices,
    log: Floats,
) -> tuple[Floats, Floats, int]:
    """Start from isolation and make the trade that gains most until none gains.

    This is the successive shortest path method for a minimum-cost flow, so it ends at the least
    cost on any graph. Returns the steps used, the flows and the number of trades. While `log` has
    rows left, each trade fills one: TRADE_COLUMNS, then for each link its signed place on the path.
    """
    markets, zones, offers = quantity.shape
    links, steps = len(from_zone), offers + 1
    used, flow = np.empty((markets, zones, steps)), np.zeros((markets, links))
    order, step_price = np.empty((zones, steps), np.int64), np.empty((zones, steps))
    size = np.empty((zones, steps))
    cheapest_spare, dearest_used = np.empty(zones, np.int64), np.empty(zones, np.int64)
    delivered_cost = np.empty(zones)
    # The link by which the cheapest energy reaches a zone: +(link + 1) along it, -(link + 1)
    # by undoing its flow, 0 if that energy is the zone's own.
    arrives_by = np.empty(zones, np.int64)
    trades = 0

    for m in range(markets):
        negligible = 0.0
        for z in range(zones):
            _sort_steps(price[m, z], rationing_price[m, z], order[z], step_price[z])
            _fill(demand[m, z], quantity[m, z], np.inf, order[z], used[m, z])
            for k in range(offers):
                size[z, k] = quantity[m, z, k]
            size[z, offers] = used[m, z, offers]  # never ration more than alone
            cheapest_spare[z], dearest_used[z] = 0, offers
            negligible += ROUNDING * demand[m, z]

        while True:
            for z in range(zones):
                place = cheapest_spare[z]
                while place < steps and used[m, z, order[z, place]] >= size[z, order[z, place]]:
                    place += 1
                cheapest_spare[z], arrives_by[z] = place, 0
                delivered_cost[z] = np.inf
                if place < steps:
                    delivered_cost[z] = step_price[z, place] + zone_cost[m, z]

            # Bellman-Ford, sweeping to and fro so that a chain settles in a few passes.
            for sweep in range(zones):
                settled = True
                for i in range(links):
                    link = i if sweep % 2 == 0 else links - 1 - i
                    a, b = from_zone[link], to_zone[link]
                    if flow[m, link] < capacity[m, link]:
                        cost = delivered_cost[a] + link_cost[m, link]
                        if cost + 1e-12 + 1e-14 * abs(cost) < delivered_cost[b]:
                            delivered_cost[b], arrives_by[b], settled = cost, link + 1, False
                    if flow[m, link] > 0:
                        cost = delivered_cost[b] - link_cost[m, link]
                        if cost + 1e-12 + 1e-14 * abs(delivered_cost[b]) < delivered_cost[a]:
                            delivered_cost[a], arrives_by[a], settled = cost, -link - 1, False
                if settled:
                    break

            buyer, best_gain = -1, 0.0
            for z in range(zones):
                place = dearest_used[z]
                while place >= 0 and used[m, z, order[z, place]] <= 0:
                    place -= 1
                dearest_used[z] = place
                if place >= 0 and arrives_by[z] != 0:
                    gain = step_price[z, place] + zone_cost[m, z] - delivered_cost[z]
                    if gain > best_gain and gain > 1e-11 + 1e-13 * abs(step_price[z, place]):
                        buyer, best_gain = z, gain
            if buyer < 0:
                break

            replaced = order[buyer, dearest_used[buyer]]
            amount, seller, length = used[m, buyer, replaced], buyer, 0
            while arrives_by[seller] != 0:
                link = abs(arrives_by[seller]) - 1
                if arrives_by[seller] > 0:
                    amount, seller = min(amount, capacity[m, link] - flow[m, link]), from_zone[link]
                else:
                    amount, seller = min(amount, flow[m, link]), to_zone[link]
                length += 1
                if length > zones:
                    raise ArithmeticError("prices and tolls differ too widely in scale")
            offered = order[seller, cheapest_spare[seller]]
            amount = min(amount, size[seller, offered] - used[m, seller, offered])

            used[m, seller, offered] = _moved(
                used[m, seller, offered], amount, size[seller, offered], negligible
            )
            used[m, buyer, replaced] = _moved(used[m, buyer, replaced], -amount, 0.0, negligible)
            dearest_used[seller] = max(dearest_used[seller], cheapest_spare[seller])
            cheapest_spare[buyer] = min(cheapest_spare[buyer], dearest_used[buyer])
            logged = trades < len(log)
            if logged:
                log[trades, 0], log[trades, 1] = seller, offered
                log[trades, 2], log[trades, 3], log[trades, 4] = buyer, replaced, amount
            z = buyer
            while z != seller:
                link, along = abs(arrives_by[z]) - 1, arrives_by[z] > 0
                if logged:
                    log[trades, 5 + link] = length if along else -length
                    length -= 1
                if along:
                    flow[m, link] = _moved(flow[m, link], amount, capacity[m, link], negligible)
                else:
                    flow[m, link] = _moved(flow[m, link], -amount, 0.0, negligible)
                z = from_zone[link] if along else to_zone[link]
            trades += 1
    return used, flow, trades


@compiled
def _moved(value: float, amount: float, limit: float, negligible: float) -> float:
    """Land exactly on a limit that is reached, or a crumb left over would set a price."""
    return limit if abs(limit - value - amount) <= negligible else value + amount
