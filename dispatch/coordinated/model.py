"""The variables and the objective of one session's programme."""

from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from numpy.typing import ArrayLike

from dispatch.coordinated.day import Day, Flags, Session, Trade
from dispatch.coordinated.prices import LEAST_GAIN, NEGLIGIBLE
from dispatch.market import Floats, Indices
from dispatch.solver import Programme, Shape


class Rule(Enum):
    """The rules that can leave a session without any schedule."""

    RISE = auto()
    FALL = auto()
    MINIMUM_TIME = auto()
    TRANSFER_COUNT = auto()
    TRANSFER_HOUR = auto()
    GUARANTEE = auto()


@dataclass(frozen=True)
class Slack:
    """How far each row of a rule is broken, with the row's hour and its arc, block or zone."""

    rule: Rule
    variables: Indices
    hours: Indices
    items: Indices


class Model:
    """A programme over the whole day, to which `constraints` adds the rules.

    A block's use, taken if an export block and replaced if an import block, has two parts:

        used[t,b] = lump[t,b] engaged[t,b] + extra[t,b]

    `engaged` is 1 when a block with a minimum is started (export; its lump is the minimum) or shut
    down (import; its lump is all of it). A block without a minimum has `extra` only. This form
    needs one row a block where bounds on `used` need two, and solves about twice as fast.

    With `elastic` rules, the objective is to break them as little as possible.
    """

    def __init__(
        self, day: Day, session: Session, earlier: Trade | None, elastic: Collection[Rule] = ()
    ) -> None:
        self.day, self.session, self.earlier, self.elastic = day, session, earlier, elastic
        self.programme = Programme()
        self.slacks: list[Slack] = []
        self.switches: list[Indices] = []
        self.limit = self._reachable_limit()
        minimum = np.where(day.radial_loads, session.size, session.minimum)
        self.lumpy: Flags = minimum > 0
        self.lump = np.where(day.blocks.is_export, minimum, session.size * self.lumpy)
        self.room = session.size - minimum

        past = earlier or Trade(np.zeros_like(self.limit), np.zeros_like(minimum))
        was_engaged = self.lumpy & (past.used >= self.lump - NEGLIGIBLE)
        past_extra = np.clip(past.used - self.lump * was_engaged, 0.0, self.room)
        # Import blocks left running cost a constant less what is replaced.
        cost = np.where(day.blocks.is_export, session.price, -session.price)
        self.sent = self._by_hour(self.limit, session.toll + LEAST_GAIN, past.sent)
        self.extra = self._by_hour(self.room, cost, past_extra)
        self.engaged = self._by_hour(self.lumpy, cost * self.lump, was_engaged, self.lumpy)
        self.switches.append(self.engaged[self.lumpy])

    def add_used(self, rows: Indices, where: tuple, factor: ArrayLike = 1.0) -> None:
        """Add factor x used[where] to the rows."""
        self.programme.add_terms(rows, self.extra[where], factor)
        self.programme.add_terms(rows, self.engaged[where], self.lump[where] * factor)

    def trade(self, values: Floats) -> Trade:
        values = np.where(values > NEGLIGIBLE, values, 0.0)
        return Trade(values[self.sent], self.lump * values[self.engaged] + values[self.extra])

    def add_switches(self, shape: Shape) -> Indices:
        switches = self.programme.add_variables(shape, upper=1.0, integer=True)
        self.switches.append(switches.ravel())
        return switches

    def add_rule(self, rule: Rule, hours: Indices, items: Indices, upper: ArrayLike) -> Indices:
        """A row `... <= upper` for each hour and item, with a slack if the rule is elastic."""
        rows = self.programme.add_rows(len(hours), upper=upper)
        if rule in self.elastic:
            slack = self.programme.add_variables(len(hours), cost=1.0)
            self.programme.add_terms(rows, slack, -1.0)
            self.slacks.append(Slack(rule, slack, hours, items))
        return rows

    def _by_hour(
        self, most: np.ndarray, cost: Floats, past: np.ndarray, integer: ArrayLike = False
    ) -> Indices:
        """Hours before the session are fixed at what was traded, and so bind the hours after."""
        is_past = np.arange(len(most))[:, None] < self.session.first_hour
        bounds = np.where(is_past, past, 0.0), np.where(is_past, past, most)
        return self.programme.add_variables(
            most.shape, *bounds, cost=0.0 if self.elastic else cost, integer=integer
        )

    def _reachable_limit(self) -> Floats:
        """No arc can carry more than its blocks; saying so keeps the switching rows tight."""
        day, session = self.day, self.session
        open_to = day.tied | day.shared
        supply = session.size @ (open_to & day.blocks.is_export).T
        need = session.size @ (open_to & ~day.blocks.is_export).T
        return np.minimum(session.limit, np.minimum(supply, need / (1 - session.loss)))
