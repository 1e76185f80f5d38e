"""Markets for tests, and a least cost found independently of the code under test."""

import numpy as np
from hypothesis import strategies as st
from scipy.optimize import linprog

from dispatch.market import Bids


def market(demand, offers, links=(), rationing=100.0):
    """One market. `offers` has (quantity, price) pairs by zone; a link is (from, to, capacity,
    toll) and perhaps its loss."""
    steps = np.zeros((len(demand), max(map(len, offers)), 2))
    for zone, own in enumerate(offers):
        steps[zone, : len(own)] = np.reshape(own, (-1, 2))
    table = np.array([(*link, 0)[:5] for link in links], float).reshape(-1, 5)
    return Bids(
        demand=np.array([demand], float),
        rationing_price=np.zeros((1, len(demand))) + rationing,
        quantity=steps[None, ..., 0],
        price=steps[None, ..., 1],
        from_zone=table[:, 0].astype(np.int64),
        to_zone=table[:, 1].astype(np.int64),
        capacity=table[None, :, 2],
        toll=table[None, :, 3],
        loss=table[None, :, 4],
        precedence=np.arange(len(demand)),
    )


@st.composite
def random_markets(draw, losses=False):
    """1 to 12 zones. Coarse values make ties, zero demand and shortage common."""
    zones = draw(st.integers(1, 12))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    coarse, density = draw(st.booleans()), draw(st.sampled_from([0, 0.15, 0.4, 1]))

    def amounts(top, size=None):
        if coarse:
            return rng.integers(0, 5, size) * top / 4
        return np.round(rng.uniform(0, top, size), 2) * (rng.random(size) > 0.1)

    lowest, tolled = draw(st.sampled_from([0, 0, -20])), draw(st.booleans())
    offers = [
        np.column_stack([amounts(60, 4), lowest + amounts(120, 4)]).tolist() for _ in range(zones)
    ]
    links = [
        (a, b, amounts(80), amounts(8) * tolled, amounts(8) / 100 * losses)
        for a in range(zones)
        for b in range(zones)
        if a != b and rng.random() < density
    ]
    return market(amounts(200, zones), offers, links, rng.choice([100, 100, 500], zones))


def cost_of(bids, clearing):
    return (
        (clearing.accepted * bids.price).sum()
        + (clearing.unserved * bids.rationing_price).sum()
        + (clearing.flow * bids.toll).sum()
    )


def unserved_alone(bids):
    worth_running = bids.price <= bids.rationing_price[..., None]
    return np.maximum(bids.demand - (bids.quantity * worth_running).sum(axis=-1), 0)


def delivery_matrix(bids):
    matrix = np.zeros((bids.demand.shape[1], len(bids.from_zone)))
    for link, (a, b) in enumerate(zip(bids.from_zone, bids.to_zone, strict=True)):
        matrix[a, link], matrix[b, link] = -1, 1 - bids.loss[0, link]
    return matrix


def least_cost(bids):
    _, zones, offers = bids.quantity.shape
    balance = [np.kron(np.eye(zones), np.ones(offers)), np.eye(zones), delivery_matrix(bids)]
    upper = np.concatenate([bids.quantity.ravel(), unserved_alone(bids)[0], bids.capacity[0]])
    answer = linprog(
        np.concatenate([bids.price.ravel(), bids.rationing_price[0], bids.toll[0]]),
        A_eq=np.hstack(balance),
        b_eq=bids.demand[0],
        bounds=np.column_stack([np.zeros_like(upper), upper]),
        method="highs-ipm",
    )
    assert answer.success
    return answer.fun
