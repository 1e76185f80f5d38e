"""No importer pays more in an hour than the plant it replaces would have cost.

Trades in merit order keep this rule by themselves. Minimums and ramps can force a dear block in,
and every unit sent is then paid that block's price.
"""

import numpy as np

from dispatch.coordinated.day import Day, Flags, Session, Trade
from dispatch.coordinated.model import Model, Rule
from dispatch.coordinated.prices import NEGLIGIBLE, dearest, zone_totals
from dispatch.market import Floats, Indices

_HALF_A_CENT = 0.005


def dearest_taken(day: Day, session: Session, trade: Trade) -> Floats:
    """(hour, arc): among its tied export blocks and, if it sends more, its zone's shared ones."""
    taken = np.where(day.blocks.is_export, trade.used, 0.0)
    draws_on_shared = trade.sent > taken @ day.tied.T + NEGLIGIBLE
    open_to = day.tied | (day.shared & draws_on_shared[..., None])
    return dearest(session.price[:, None], taken[:, None] * open_to)


def avoided_cost(day: Day, session: Session, trade: Trade) -> Floats:
    """(hour, zone): what the replaced import blocks would have cost."""
    replaced = np.where(day.blocks.is_export, 0.0, trade.used)
    return zone_totals(session.price * replaced, day.blocks.zone, len(day.zones))


def overcharged(day: Day, session: Session, trade: Trade) -> Flags:
    """(hour, zone): where a schedule breaks the guarantee."""
    price = np.nan_to_num(dearest_taken(day, session, trade), neginf=0.0)
    bill = zone_totals((price + session.toll) * trade.sent, day.links.to_zone, len(day.zones))
    return bill > avoided_cost(day, session, trade) + _HALF_A_CENT


def protect_importers(model: Model, guarded: Flags) -> None:
    """For each guarded hour t and zone z:

    sum of bill[t,a] over arcs to z <= sum of price[t,b] used[t,b] over z's import blocks
    bill[t,a] >= (price[t,b] + toll[t,a]) sent[t,a]  if export block b is taken for arc a
    """
    day, session, programme = model.day, model.session, model.programme
    t, z = np.nonzero(guarded)
    budget = np.zeros(guarded.shape, int)
    budget[t, z] = model.add_rule(Rule.GUARANTEE, t, z, 0.0)
    t, b = np.nonzero(guarded[:, day.blocks.zone] & ~day.blocks.is_export)
    model.add_used(budget[t, day.blocks.zone[b]], (t, b), -session.price[t, b])

    t, a = np.nonzero(guarded[:, day.links.to_zone] & (model.limit > 0))
    bill = programme.add_variables(len(t), lower=-np.inf)
    programme.add_terms(budget[t, day.links.to_zone[a]], bill)

    offered = (day.tied | day.shared)[a] & day.blocks.is_export & (session.size[t] > 0)
    cheapest = np.where(offered, session.price[t], np.inf).min(axis=1, initial=np.inf)
    i, b = np.nonzero(offered)
    # Large enough to free the row when the block is not taken, and no larger.
    release = (session.price[t[i], b] - cheapest[i]) * model.limit[t[i], a[i]]
    shared_release = release * day.shared[a[i], b]
    rows = programme.add_rows(len(i), upper=release + shared_release)
    unit_charge = session.price[t[i], b] + session.toll[t[i], a[i]]
    programme.add_terms(rows, model.sent[t[i], a[i]], unit_charge)
    programme.add_terms(rows, bill[i], -1.0)
    programme.add_terms(rows, _taken(model, t[i], b), release)
    programme.add_terms(rows, _draws_on_shared(model, t, a)[i], shared_release)


def _taken(model: Model, hours: Indices, blocks: Indices) -> Indices:
    """used[t,b] <= size[t,b] taken[t,b].  A block with a minimum already has such a switch."""
    needed = np.zeros_like(model.lumpy)
    needed[hours, blocks] = True
    t, b = np.nonzero(needed & ~model.lumpy)
    taken = model.engaged.copy()
    taken[t, b] = model.add_switches(len(t))
    rows = model.programme.add_rows(len(t), upper=0.0)
    model.add_used(rows, (t, b))
    model.programme.add_terms(rows, taken[t, b], -model.session.size[t, b])
    return taken[hours, blocks]


def _draws_on_shared(model: Model, t: Indices, a: Indices) -> Indices:
    """sent[t,a] - sum of used[t,b] over export blocks tied to a <= limit[t,a] draws[t,a]"""
    programme = model.programme
    draws = model.add_switches(len(t))
    rows = programme.add_rows(len(t), upper=0.0)
    programme.add_terms(rows, model.sent[t, a])
    programme.add_terms(rows, draws, -model.limit[t, a])
    i, b = np.nonzero(model.day.tied[a] & model.day.blocks.is_export)
    model.add_used(rows[i], (t[i], b), -1.0)
    return draws
