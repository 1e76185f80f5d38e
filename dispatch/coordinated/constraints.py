"""The rules of the schedule, one function each. Indices: t hour, a arc, b block, z zone.

A link's limit and a block's size are bounds, which `Model` sets.
"""

from collections.abc import Collection

import numpy as np

from dispatch.coordinated.day import Day, Flags, Session, Trade
from dispatch.coordinated.guarantee import protect_importers
from dispatch.coordinated.model import Model, Rule
from dispatch.coordinated.prices import LEAST_GAIN


def balance_zones(model: Model) -> None:
    """Exports come from spare plant and imports replace running plant, so nothing is wheeled.

    sum of used[t,b] over z's export blocks = sum of sent[t,a] over arcs from z
    sum of used[t,b] over z's import blocks = sum of (1 - loss[t,a]) sent[t,a] over arcs to z
    """
    day, programme = model.day, model.programme
    rows = programme.add_rows((len(day.periods), len(day.zones), 2), 0.0, 0.0)
    model.add_used(rows[:, day.blocks.zone, day.blocks.is_export.astype(int)], np.s_[:, :])
    programme.add_terms(rows[:, day.links.from_zone, 1], model.sent, -1.0)
    programme.add_terms(rows[:, day.links.to_zone, 0], model.sent, model.session.loss - 1)


def tie_blocks_to_links(model: Model) -> None:
    """sum of used[t,b] over export blocks tied to a <= sent[t,a]
    sum of used[t,b] over import blocks tied to a <= (1 - loss[t,a]) sent[t,a],  = if a is radial
    """
    day, programme = model.day, model.programme
    for side, share, exact in (
        (day.blocks.is_export, np.ones_like(model.limit), np.zeros(len(day.tied), bool)),
        (~day.blocks.is_export, 1 - model.session.loss, day.links.radial.repeat(2)),
    ):
        tied = day.tied & side
        arcs = np.flatnonzero(tied.any(axis=1) | exact)
        rows = programme.add_rows(share[:, arcs].shape, np.where(exact[arcs], 0.0, -np.inf), 0.0)
        position, blocks = np.nonzero(tied[arcs])
        model.add_used(rows[:, position], np.s_[:, blocks])
        programme.add_terms(rows, model.sent[:, arcs], -share[:, arcs])


def keep_one_direction(model: Model) -> None:
    """sent[t,a] <= limit[t,a] open[t,a],  open[t,a] + open[t,reverse of a] <= 1"""
    programme = model.programme
    limit = model.limit.reshape(-1, 2)
    two_way = (limit > 0).all(axis=1)
    is_open = model.add_switches(limit[two_way].shape)
    rows = programme.add_rows(is_open.shape, upper=0.0)
    programme.add_terms(rows, model.sent.reshape(-1, 2)[two_way])
    programme.add_terms(rows, is_open, -limit[two_way])
    programme.add_terms(programme.add_rows((len(is_open), 1), upper=1.0), is_open)


def limit_ramps(model: Model) -> None:
    """-max_fall[t,a] <= sent[t,a] - sent[t-1,a] <= max_rise[t,a]"""
    session, programme = model.session, model.programme
    initial = model.day.links.initial_flow
    before = programme.add_variables(len(initial), *[np.nan_to_num(initial)] * 2)
    previous = np.vstack([before, model.sent[:-1]])
    known = np.ones(previous.shape, bool)
    known[0] = ~np.isnan(initial)
    for rule, most, sign in ((Rule.RISE, session.max_rise, 1), (Rule.FALL, session.max_fall, -1)):
        t, a = np.nonzero(known & np.isfinite(most))
        rows = model.add_rule(rule, t, a, most[t, a])
        programme.add_terms(rows, model.sent[t, a], sign)
        programme.add_terms(rows, previous[t, a], -sign)


def respect_block_minimums(model: Model) -> None:
    """A block runs between its minimum and its size, or not at all.

    extra[t,b] <= (size - minimum)[t,b] engaged[t,b]        for an export block
    extra[t,b] <= (size - minimum)[t,b] (1 - engaged[t,b])  for an import block
    """
    t, b = np.nonzero(model.lumpy)
    is_export, room = model.day.blocks.is_export[b], model.room[t, b]
    rows = model.programme.add_rows(len(t), upper=np.where(is_export, 0.0, room))
    model.programme.add_terms(rows, model.extra[t, b])
    model.programme.add_terms(rows, model.engaged[t, b], np.where(is_export, -room, room))


def respect_minimum_times(model: Model) -> None:
    """An export block once taken stays on, and an import block once shut down stays off.

    start[t,b] >= engaged[t,b] - engaged[t-1,b]
    sum of start[s,b] over t - min_hours[s,b] < s <= t  <=  engaged[t,b]

    The duty ends with the day, or at the first hour in which the block has no minimum.
    """
    programme, min_hours = model.programme, model.session.min_hours
    binding = model.lumpy & (min_hours > 1).any(axis=0)
    t, b = np.nonzero(binding)
    start = np.zeros_like(model.engaged)
    start[t, b] = programme.add_variables(len(t), upper=1.0)
    rows = programme.add_rows(len(t), lower=0.0)
    programme.add_terms(rows, start[t, b])
    programme.add_terms(rows, model.engaged[t, b], -1.0)
    programme.add_terms(rows, model.engaged[t - 1, b], t > 0)

    rows = model.add_rule(Rule.MINIMUM_TIME, t, b, 0.0)
    programme.add_terms(rows, model.engaged[t, b], -1.0)
    spell = np.cumsum(~binding, axis=0)
    age = t[:, None] - np.arange(len(binding))
    in_force = (age >= 0) & (age < min_hours.T[b]) & binding.T[b]
    row, s = np.nonzero(in_force & (spell.T[b] == spell[t, b, None]))
    programme.add_terms(rows[row], start[s, b[row]])


def limit_load_transfers(model: Model) -> None:
    """A radial link's loads start the day at home, and each switch either way is a transfer.

    transfer[t,b] >= |engaged[t,b] - engaged[t-1,b]|
    sum of transfer[s,b] over the link's loads and s <= t  <=  max_transfers
    transfer[t,b] = 0 in a forbidden hour
    """
    day, session, programme = model.day, model.session, model.programme
    loads = np.flatnonzero(day.radial_loads)
    link, hours = day.blocks.arc[loads] // 2, np.arange(len(day.periods))
    engaged = model.engaged[:, loads]
    transfer = programme.add_variables(engaged.shape, upper=1.0)
    for sign in (1.0, -1.0):
        rows = programme.add_rows(engaged.shape, lower=0.0)
        programme.add_terms(rows, transfer)
        programme.add_terms(rows, engaged, -sign)
        programme.add_terms(rows[1:], engaged[:-1], sign)

    t, load = np.nonzero(session.no_transfer[:, link])
    rows = model.add_rule(Rule.TRANSFER_HOUR, t, loads[load], 0.0)
    programme.add_terms(rows, transfer[t, load])

    # The day's last row would do. The others let a diagnosis name the hour.
    to_come = hours[:, None] >= session.first_hour
    t, counted = np.nonzero(to_come & day.links.radial & np.isfinite(session.max_transfers))
    rows = model.add_rule(Rule.TRANSFER_COUNT, t, counted, session.max_transfers[counted])
    row, s, load = np.nonzero(
        (hours[:, None] <= t[:, None, None]) & (link == counted[:, None, None])
    )
    programme.add_terms(rows[row], transfer[s, load])


def prefer_earlier_schedule(model: Model) -> None:
    """Of equally cheap schedules, an intraday session takes the one nearest the last.

    change[t,a] >= |sent[t,a] - earlier sent[t,a]|,  at a token cost
    """
    if model.earlier is None:
        return
    programme = model.programme
    change = programme.add_variables(model.sent.shape, cost=2 * LEAST_GAIN)
    for sign in (1.0, -1.0):
        rows = programme.add_rows(change.shape, upper=sign * model.earlier.sent)
        programme.add_terms(rows, model.sent, sign)
        programme.add_terms(rows, change, -1.0)


FAMILIES = (
    balance_zones,
    tie_blocks_to_links,
    keep_one_direction,
    limit_ramps,
    respect_block_minimums,
    respect_minimum_times,
    limit_load_transfers,
    prefer_earlier_schedule,
)


def build_model(
    day: Day,
    session: Session,
    earlier: Trade | None,
    guarded: Flags,
    elastic: Collection[Rule] = (),
) -> Model:
    """Every rule, with the importers' guarantee in the `guarded` (hour, zone)."""
    model = Model(day, session, earlier, elastic)
    for add_family in FAMILIES:
        add_family(model)
    protect_importers(model, guarded)
    return model
