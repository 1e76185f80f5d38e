"""Trading days for tests, written as short lists."""

from dataclasses import replace

import numpy as np

from dispatch.coordinated.day import ANY_LINK, Blocks, Day, Links, Session
from dispatch.coordinated.schedule import schedule_day
from dispatch.coordinated.settlement import Readings, settle


def spare(zone, size, price, minimum=0, min_hours=1, arc=ANY_LINK):
    """An export block. Each number may be a list by hour."""
    return (zone, True, arc, size, minimum, price, min_hours)


def running(zone, size, price, minimum=0, min_hours=1, arc=ANY_LINK):
    return (zone, False, arc, size, minimum, price, min_hours)


def day_of(blocks, hours=1, ends=((0, 1),), radial=False, initial_flow=np.nan, **by_arc):
    """Zones are a, b, c...; limit, loss, toll, max_rise and max_fall broadcast to (hour, arc)."""
    arcs = 2 * len(ends)
    zone, is_export, arc, *numbers = zip(*blocks, strict=True)
    size, minimum, price, min_hours = (
        np.column_stack([np.broadcast_to(value, hours) for value in column]).astype(float)
        for column in numbers
    )
    defaults = {"limit": 1000, "loss": 0, "toll": 0, "max_rise": np.inf, "max_fall": np.inf}
    session = Session(
        number=0,
        first_hour=0,
        size=size,
        minimum=minimum,
        price=price,
        min_hours=min_hours,
        max_transfers=np.zeros(len(ends)) + by_arc.pop("max_transfers", np.inf),
        no_transfer=np.zeros((hours, len(ends)), bool) | by_arc.pop("no_transfer", False),
        **{name: np.zeros((hours, arcs)) + value for name, value in (defaults | by_arc).items()},
    )
    return Day(
        zones=tuple("abcdefghijkl"[: max(max(zone), np.max(ends)) + 1]),
        periods=tuple(range(1, hours + 1)),
        links=Links(
            names=tuple(f"L{i + 1}" for i in range(len(ends))),
            ends=np.array(ends),
            radial=np.zeros(len(ends), bool) | radial,
            initial_flow=np.zeros(arcs) + initial_flow,
        ),
        blocks=Blocks(
            names=tuple(f"B{i + 1}" for i in range(len(blocks))),
            zone=np.array(zone),
            is_export=np.array(is_export),
            arc=np.array(arc),
        ),
        sessions=(session,),
    )


def with_session(day, first_hour, **changes):
    """Add a session. Its changes apply from `first_hour`, counted from 0."""
    last = day.sessions[-1]
    arrays = {name: getattr(last, name).copy() for name in changes}
    for name, array in arrays.items():
        start = 0 if name == "max_transfers" else first_hour
        array[start:] = np.broadcast_to(changes[name], array.shape)[start:]
    session = replace(last, number=last.number + 1, first_hour=first_hour, **arrays)
    return replace(day, sessions=(*day.sessions, session))


def sent(day, arc=0):
    """The last session's schedule on an arc, by hour."""
    return schedule_day(day)[-1].trade.sent[:, arc].round(4).tolist()


def settled(day, schedules=None, mwh=np.nan, price=np.nan):
    empty = np.zeros_like(day.sessions[0].limit)
    return settle(day, schedules or schedule_day(day), Readings(empty + mwh, empty + price))
