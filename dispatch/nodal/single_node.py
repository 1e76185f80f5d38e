"""The same market with one price for all buses, as an ideal dispatch after the fact."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dispatch.errors import MarketError
from dispatch.nodal.case import Lines, Links
from dispatch.nodal.clearing import clear, losses_mw
from dispatch.nodal.intraday import Position, Session, clear_sessions


def clear_single_node(positions: Sequence[Position], *, gap: float, time_limit: float) -> Position:
    """The whole day cleared at once, with the last forecasts."""
    final = positions[-1]
    if len(final.session.case.buses) == 1 and len(positions) == 1:
        return final
    day = _without_network(final)
    try:
        return Position(
            day, *clear(day.case, gap=gap, time_limit=time_limit, guess=final.schedule.on)
        )
    except MarketError:
        if len(positions) == 1:
            raise
    # A unit that tripped broke its ramp or minimum time, which no single schedule may do.
    sessions = [_without_network(position) for position in positions]
    return clear_sessions(sessions, gap=gap, time_limit=time_limit)[-1]


def _without_network(position: Position) -> Session:
    """Every bus is tied to the first without a limit, and the position's losses are demand."""
    case = position.session.case
    spokes = np.arange(1, len(case.buses))
    ones, demand = np.ones(len(spokes)), case.demand_mw.copy()
    demand[:, demand.sum(axis=0).argmax()] += losses_mw(case, position.schedule)
    star = Lines.of(0 * spokes, spokes, x=ones, r=0 * ones, limit=np.inf * ones, base=1)
    tied = replace(case, lines=star, links=Links.none(), demand_mw=demand, losses=False)
    return replace(position.session, case=tied)
