"""The best trades of one period with no block minimums, as a compiled simplex.

    minimise    export price . taken + toll . sent - import price . replaced
    subject to  taken in a zone = sent from it,  replaced in a zone = (1 - loss) x sent to it

Losses rule out a minimum-cost flow, and an ensemble clears too many of these small programmes to
hand each to HiGHS. Every column has at most two entries and the basis two rows a zone, so its
inverse is kept dense. Each market starts from no trade, so none depends on another.
"""

import numpy as np

from dispatch.compiled import compiled
from dispatch.market import Floats, Indices

_TOLERANCE = 1e-9


@compiled
def best_flows(
    spare: Floats,
    running: Floats,
    price: Floats,
    source: Indices,
    sink: Indices,
    capacity: Floats,
    toll: Floats,
    loss: Floats,
) -> Floats:
    """What is sent (market, link), given blocks (market, zone, block) and links (market, link)."""
    markets, zones, blocks = price.shape
    links = source.shape[1]
    flow = np.zeros((markets, links))
    most = links + 2 * zones * blocks
    rows, factors = np.zeros((most, 2), np.int64), np.zeros((most, 2))
    cost, upper = np.zeros(most), np.zeros(most)
    for m in range(markets):
        for link in range(links):
            rows[link, 0], rows[link, 1] = source[m, link], zones + sink[m, link]
            factors[link, 0], factors[link, 1] = -1.0, 1.0 - loss[m, link]
            cost[link], upper[link] = toll[m, link], capacity[m, link]
        n = links
        for zone in range(zones):
            for block in range(blocks):
                for size, row, sign in (
                    (spare[m, zone, block], zone, 1.0),
                    (running[m, zone, block], zones + zone, -1.0),
                ):
                    if size > 0:
                        rows[n, 0], factors[n, 0] = row, sign
                        cost[n], upper[n] = sign * price[m, zone, block], size
                        n += 1
        flow[m] = _one_way(rows[:n], factors[:n], cost[:n], upper[:n], zones, source[m], sink[m])
    return flow


@compiled
def _one_way(
    rows: Indices,
    factors: Floats,
    cost: Floats,
    upper: Floats,
    zones: int,
    source: Indices,
    sink: Indices,
) -> Floats:
    """Branch and bound on direction: at negative prices it pays to lose energy both ways."""
    links = len(source)
    best, least_cost = np.zeros(links), 0.0
    pending = [upper]
    while pending:
        bounds = pending.pop()
        values = _simplex(rows, factors, cost, bounds, 2 * zones)
        total = (cost * values).sum()
        if total >= least_cost:
            continue
        a, b = _opposed_zones(values[:links], source, sink)
        if a < 0:
            best, least_cost = values[:links], total
            continue
        for start, end in ((a, b), (b, a)):
            closed = bounds.copy()
            for link in range(links):
                if source[link] == start and sink[link] == end:
                    closed[link] = 0.0
            pending.append(closed)
    return best


@compiled
def _opposed_zones(flow: Floats, source: Indices, sink: Indices) -> tuple[int, int]:
    for i in range(len(flow)):
        for j in range(i + 1):
            if flow[i] > 0 and flow[j] > 0 and source[i] == sink[j] and sink[i] == source[j]:
                return source[i], sink[i]
    return -1, -1


@compiled
def _simplex(rows: Indices, factors: Floats, cost: Floats, upper: Floats, size: int) -> Floats:
    """Minimise cost . x with A x = 0 and 0 <= x <= upper, from x = 0."""
    n = len(cost)
    # Variables from n on are the artificial first basis, fixed at zero.
    basis = np.arange(n, n + size)
    bounds, values = np.zeros(n + size), np.zeros(n + size)
    bounds[:n] = upper
    # The way a variable may move: +1 from zero, -1 from its upper bound, 0 if basic or fixed.
    way = np.sign(bounds)
    inverse, duals, column = np.eye(size), np.zeros(size), np.zeros(size)
    stalled = 0
    while True:
        entering, reduced_cost = _entering(rows, factors, cost, way, duals, stalled > 2 * size)
        if entering < 0:
            break
        for i in range(size):
            column[i] = (
                inverse[i, rows[entering, 0]] * factors[entering, 0]
                + inverse[i, rows[entering, 1]] * factors[entering, 1]
            )
        direction = way[entering]
        leaving, step = _leaving(column, direction, basis, values, bounds, bounds[entering])
        stalled = 0 if step > _TOLERANCE else stalled + 1
        for i in range(size):
            values[basis[i]] -= direction * step * column[i]
        if leaving < 0:
            values[entering] = bounds[entering] if direction > 0 else 0.0
            way[entering] = -direction
            continue
        values[entering] += direction * step
        left, fell = basis[leaving], direction * column[leaving] > 0
        values[left] = 0.0 if fell else bounds[left]
        way[left] = np.sign(bounds[left]) * (1.0 if fell else -1.0)
        basis[leaving], way[entering] = entering, 0.0
        for j in range(size):
            pivot = inverse[leaving, j] / column[leaving]
            for i in range(size):
                inverse[i, j] -= column[i] * pivot
            inverse[leaving, j] = pivot
            duals[j] += reduced_cost * pivot
    for j in range(n):
        values[j] = min(values[j], upper[j]) if values[j] > _TOLERANCE else 0.0
    return values[:n]


@compiled
def _entering(
    rows: Indices, factors: Floats, cost: Floats, way: Floats, duals: Floats, take_first: bool
) -> tuple[int, float]:
    """The variable that gains most, or the first that gains (Bland's rule, which cannot cycle)."""
    best, best_gain = -1, _TOLERANCE
    for j in range(len(cost)):
        worth = duals[rows[j, 0]] * factors[j, 0] + duals[rows[j, 1]] * factors[j, 1]
        gain = way[j] * (worth - cost[j])
        if gain > best_gain:
            best, best_gain = j, gain
            if take_first:
                break
    return best, -way[best] * best_gain


@compiled
def _leaving(
    column: Floats, direction: float, basis: Indices, values: Floats, bounds: Floats, step: float
) -> tuple[int, float]:
    """The basis row that first meets a bound, or -1 if none does within `step`."""
    leaving = -1
    for i in range(len(basis)):
        rate, variable = direction * column[i], basis[i]
        if abs(rate) > _TOLERANCE:
            room = values[variable] if rate > 0 else bounds[variable] - values[variable]
            reach = max(room, 0.0) / abs(rate)
            if reach < step or (reach == step and leaving >= 0 and variable < basis[leaving]):
                leaving, step = i, reach
    return leaving, step
