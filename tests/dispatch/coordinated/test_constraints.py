"""Hand-worked days. Each has another answer once its rule is taken out of the model."""

from dataclasses import replace

import numpy as np
import pytest

from dispatch.coordinated import constraints as rules
from dispatch.coordinated.schedule import schedule_day
from tests.dispatch.coordinated.days import day_of, running, sent, settled, spare, with_session

CHEAP = spare(0, 100, 10)
# Imports pay in hours 1 and 3, and lose 1 USD/MWh in hour 2.
LOAD = running(1, 40, [30, 9, 30], arc=0)


def lenient(day):
    return replace(day, importer_guarantee=False)


CASES = {
    "energy balance": (rules.balance_zones, day_of([CHEAP, running(1, 40, 30)]), [40], [0]),
    # Open to both links, the block would go where it replaces 50 USD/MWh.
    "block tied to a link": (
        rules.tie_blocks_to_links,
        day_of(
            [spare(0, 40, 10, arc=0), spare(0, 40, 60), running(1, 40, 30), running(2, 40, 50)],
            ends=((0, 1), (0, 2)),
        ),
        [40],
        [0],
    ),
    # At negative prices it pays to lose energy. One way alone, b's exports gain more.
    "one direction": (
        rules.keep_one_direction,
        day_of(
            [spare(0, 10, -5), running(0, 90, -5), spare(1, 50, -5), running(1, 90, -5)], loss=0.1
        ),
        [0],
        [10],
    ),
    "rise": (
        rules.limit_ramps,
        day_of([CHEAP, running(1, 100, 30)], hours=3, initial_flow=0, max_rise=40),
        [40, 80, 100],
        [100, 100, 100],
    ),
    "fall": (
        rules.limit_ramps,
        day_of([CHEAP, running(1, [100, 100, 10], 30)], hours=3, max_fall=40),
        [90, 50, 10],
        [100, 100, 10],
    ),
    # Only 30 MW can be replaced, and the cheap block needs 50. The dearer one serves 20.
    "export minimum": (
        rules.respect_block_minimums,
        day_of([spare(0, 100, 10, minimum=50), spare(0, 20, 15), running(1, 30, 30)]),
        [20],
        [30],
    ),
    "minimum time on": (
        rules.respect_minimum_times,
        lenient(day_of([spare(0, 100, 10, 20, min_hours=2), running(1, 40, [30, 9, 9])], hours=3)),
        [40, 20, 0],
        [40, 0, 0],
    ),
    "minimum time off": (
        rules.respect_minimum_times,
        lenient(day_of([CHEAP, running(1, 40, [30, 9, 9], 20, min_hours=2)], hours=3)),
        [40, 40, 0],
        [40, 0, 0],
    ),
    "number of transfers": (
        rules.limit_load_transfers,
        lenient(day_of([CHEAP, LOAD], hours=3, radial=True, max_transfers=2)),
        [40, 40, 40],
        [40, 0, 40],
    ),
    "hour without transfers": (
        rules.limit_load_transfers,
        day_of([CHEAP, LOAD], hours=3, radial=True, no_transfer=np.array([[1], [0], [0]], bool)),
        [0, 0, 40],
        [40, 0, 40],
    ),
}


@pytest.mark.parametrize(("rule", "day", "with_rule", "without"), CASES.values(), ids=CASES)
def test_each_rule_changes_the_answer(monkeypatch, rule, day, with_rule, without):
    assert sent(day) == with_rule
    monkeypatch.setattr(rules, "FAMILIES", [other for other in rules.FAMILIES if other != rule])
    assert sent(lenient(day)) == without


@pytest.mark.parametrize(
    ("terms", "expected"),
    [({}, 45), ({"limit": 30}, 30), ({"loss": 0.1}, 50), ({"loss": 0.4}, 0), ({"toll": 6}, 0)],
)
def test_limits_losses_and_tolls(terms, expected):
    assert sent(day_of([CHEAP, running(1, 45, 15)], **terms)) == [expected]


def test_replaced_plant_stays_above_its_minimum_or_stops():
    def replaced(offered, minimum):
        return sent(day_of([spare(0, offered, 10), running(1, 100, 30, minimum)]))

    assert (replaced(80, 50), replaced(80, 0), replaced(100, 50)) == ([50], [80], [100])


def test_nothing_is_wheeled():
    blocks, chain = [CHEAP, running(1, 30, 20), running(2, 50, 90)], ((0, 1), (1, 2))
    assert sent(day_of(blocks, ends=chain), arc=0) == [30]
    assert sent(day_of(blocks, ends=chain), arc=2) == [0]
    assert sent(day_of([*blocks, spare(1, 10, 25)], ends=chain), arc=2) == [10]


def test_a_block_serves_two_links_within_its_one_size():
    day = day_of([CHEAP, running(1, 70, 30), running(2, 70, 50)], ends=((0, 1), (0, 2)))
    assert (sent(day, 0), sent(day, 2)) == ([30], [70])


def test_a_radial_load_moves_whole():
    blocks = [spare(0, 30, 10), running(1, 40, 30, arc=0)]
    assert (sent(day_of(blocks, radial=True)), sent(day_of(blocks))) == ([0], [30])


def test_an_importer_never_pays_more_than_the_plant_it_replaces():
    # Shutting the plant needs 10 MW at 50: 1,400 USD of cost, but a bill of 5,000 against 3,000.
    day = day_of([spare(0, 90, 10), spare(0, 10, 50), running(1, 100, 30, minimum=40)])
    assert sent(day) == [60] and settled(day).total[0, 0] == 600
    assert sent(lenient(day)) == [100] and settled(lenient(day)).total[0, 0] == 5000


def test_a_session_inherits_the_last_flow():
    day = day_of([CHEAP, running(1, 100, 30)], hours=3, limit=20, max_rise=30)
    assert sent(with_session(day, 1, limit=100)) == [20, 50, 80]


def test_a_session_inherits_unexpired_minimum_times():
    def after_prices_fall(hours):
        day = day_of([spare(0, 100, 10, 20, min_hours=hours), running(1, 40, 30)], hours=4)
        return sent(lenient(with_session(day, 1, price=[10, 5])))

    assert (after_prices_fall(3), after_prices_fall(1)) == ([40, 20, 20, 0], [40, 0, 0, 0])


def test_a_session_inherits_the_transfers_made():
    def after_prices_rise(most):
        blocks = [CHEAP, running(1, 40, [30, 0, 0], arc=0)]
        day = day_of(blocks, hours=3, radial=True, max_transfers=most)
        return sent(with_session(day, 2, price=[10, 30]))

    assert (after_prices_rise(2), after_prices_rise(3)) == ([40, 0, 0], [40, 0, 40])


def test_a_session_keeps_the_earlier_of_two_equally_cheap_schedules():
    blocks = [CHEAP, running(1, 100, 30), running(2, 100, 30)]
    for open_first in ([100, 0, 0, 0], [0, 0, 100, 0]):
        day = with_session(day_of(blocks, ends=((0, 1), (0, 2)), limit=open_first), 0, limit=100)
        assert schedule_day(day)[-1].trade.sent[0].round(4).tolist() == open_first
