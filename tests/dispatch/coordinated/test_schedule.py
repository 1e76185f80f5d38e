from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from dispatch.coordinated import schedule
from dispatch.coordinated.guarantee import avoided_cost
from dispatch.coordinated.schedule import schedule_day
from dispatch.coordinated.settlement import generation_costs
from dispatch.errors import MarketError
from tests.dispatch.coordinated.days import day_of, running, settled, spare, with_session

seeds = st.integers(0, 2**32)


def random_day(rng, hours=4):
    """Three zones in a chain or a ring, at positive or at negative prices."""
    ends, lowest = ((0, 1), (1, 2), (2, 0))[: rng.integers(2, 4)], rng.choice([5, -80])
    blocks = [
        side(
            zone,
            size := rng.uniform(10, 80, hours),
            rng.uniform(lowest, lowest + 70, hours),
            size * rng.choice([0, 0.4]),
            rng.integers(1, 4),
        )
        for zone, side, _ in product(range(3), (spare, running), range(2))
    ]
    limit, loss, toll = rng.uniform(0, [[90], [0.08], [3]], (3, 2 * len(ends)))
    return day_of(blocks, hours, ends, limit=limit, loss=loss, toll=toll, max_rise=40, max_fall=40)


@settings(max_examples=40)
@given(seeds)
def test_links_run_one_way_and_no_importer_is_worse_off(seed):
    day = random_day(np.random.default_rng(seed))
    (result,), session = schedule_day(day), day.sessions[0]
    sent = result.trade.sent
    assert not sent.reshape(-1, 2).all(axis=1).any() and (sent <= session.limit + 1e-6).all()
    paid = settled(day, [result]).total @ np.eye(3)[day.links.to_zone]
    assert (paid <= avoided_cost(day, session, result.trade) + 0.05).all()  # cents are rounded
    by_zone = np.eye(3)[day.blocks.zone]
    taken = (result.trade.used * day.blocks.is_export) @ by_zone
    replaced = (result.trade.used * ~day.blocks.is_export) @ by_zone
    assert_allclose(taken, sent @ np.eye(3)[day.links.from_zone], atol=1e-5)
    assert_allclose(replaced, sent * (1 - session.loss) @ np.eye(3)[day.links.to_zone], atol=1e-5)


@settings(max_examples=25)
@given(seeds, st.booleans())
def test_a_session_with_unchanged_inputs_changes_nothing(seed, solved_again):
    rng = np.random.default_rng(seed)
    day = random_day(rng)
    longer = with_session(day, rng.integers(0, 4))
    with pytest.MonkeyPatch.context() as patch:
        if solved_again:
            patch.setattr(schedule, "_same_inputs", lambda *_: False)
        first, second = schedule_day(longer)
    assert_allclose(second.trade.sent, first.trade.sent, atol=1e-4)
    assert_allclose(settled(longer, [first, second]).total, settled(day, [first]).total, atol=0.03)


def least_cost_by_brute_force(blocks, hours, limit, toll, ramp):
    """Tries every whole number of MW in every block and hour, on one link without losses."""
    choices = []
    for hour in range(hours):
        amounts = [
            {0, *range(least, size + 1)} if export else {size, *range(size - least + 1)}
            for _, export, _, size, least, _, _ in blocks
        ]
        choices.append([])
        for used in product(*amounts):
            totals, cost = np.zeros((2, 2), int), 0
            for (zone, export, _, _, _, price, _), mw in zip(blocks, used, strict=True):
                totals[zone, int(export)] += mw
                cost += mw * (price[hour] + toll if export else -price[hour])
            flow = totals[:, 1]
            if (flow == totals[::-1, 0]).all() and flow.min() == 0 and flow.max() <= limit:
                choices[-1].append((cost, flow, used))

    def allowed(plan):
        if np.abs(np.diff([flow for _, flow, _ in plan], axis=0)).max() > ramp:
            return False
        for n, (_, export, _, size, least, _, stay) in enumerate(blocks):
            on = [used[n] > 0 if export else used[n] == size for *_, used in plan]
            starts = [t for t in range(hours) if on[t] and (t == 0 or not on[t - 1])]
            if least and not all(all(on[t : t + stay]) for t in starts):
                return False
        return True

    plans = sorted(product(*choices), key=lambda plan: sum(cost for cost, *_ in plan))
    return sum(cost for cost, *_ in next(filter(allowed, plans)))


@settings(max_examples=80)
@given(seeds)
def test_tiny_days_agree_with_brute_force(seed):
    rng = np.random.default_rng(seed)
    sides = [(spare, 0), (running, 1), (spare, rng.integers(2)), (running, rng.integers(2))]
    blocks = [
        side(
            zone,
            n := rng.integers(1, 4),
            rng.integers(-5, 30, 3),
            *rng.integers([0, 1], [n + 1, 4]),
        )
        for side, zone in sides
    ]
    limit, toll, ramp = rng.integers([1, 0, 1], [6, 3, 4])
    day = day_of(blocks, 3, limit=limit, toll=toll, max_rise=ramp, max_fall=ramp)
    (result,) = schedule_day(replace(day, importer_guarantee=False))
    alone, trading = generation_costs(day, result.trade)
    cost = (trading - alone).sum() + toll * result.trade.sent.sum()
    assert cost == pytest.approx(least_cost_by_brute_force(blocks, 3, limit, toll, ramp), abs=1e-4)


TRADE = [spare(0, 100, 10), running(1, 100, 30)]
STUCK = [spare(0, 100, 10, 50, min_hours=3), running(1, 100, 30)]
RADIAL = [spare(0, 100, 10), running(1, 40, 30, arc=0)]
INFEASIBLE = {
    "period 1: the exchange would have to fall by 70 MW, but max_fall_mw is 20": day_of(
        TRADE, 2, initial_flow=100, limit=30, max_fall=20
    ),
    "period 2: a's export block 'B1' must stay on for its min_hours": with_session(
        day_of(STUCK, 3), 1, limit=0
    ),
    "period 2: load 'B2' would have to be transferred, but no_transfer": with_session(
        day_of(RADIAL, 2, radial=True), 1, limit=0, no_transfer=True
    ),
    "period 2: it would need more load transfers than its max_transfers of 1": with_session(
        day_of(RADIAL, 2, radial=True, max_transfers=1), 1, limit=0
    ),
    "period 2: ramps or minimum times force an import for which b would pay 250.00 USD": (
        with_session(day_of(STUCK, 2), 1, price=[10, 5])
    ),
}


@pytest.mark.parametrize(("cause", "day"), INFEASIBLE.items(), ids=range(len(INFEASIBLE)))
def test_an_infeasible_session_names_the_link_the_hour_and_the_rule(cause, day):
    with pytest.raises(MarketError) as refusal:
        schedule_day(day)
    assert "link L1" in str(refusal.value) and cause in str(refusal.value)
