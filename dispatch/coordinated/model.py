"""The variables and the objective of one session's programme."""

from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from numpy.typing import ArrayLike

from dispatch.coordinated.day import Day, Flags, Session, Trade
from dispatch.coordinated.prices import LEAST_GAIN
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
        self.minimum = np.where(day.radial_loads, session.size, session.minimum)
        self.lumpy: Flags = self.minimum > 0

        # Import blocks left running cost a constant less what is replaced.
        block_cost = np.where(day.blocks.is_export, session.price, -session.price)
        self.sent = self._quantities(self.limit, session.toll + LEAST_GAIN, "sent")
        self.used = self._quantities(session.size, block_cost, "used")
        # 1 where a block with a minimum is taken (export) or shut down (import).
        self.engaged = self.add_switches(self.lumpy.shape, upper=self.lumpy)

    def add_switches(self, shape: Shape, upper: ArrayLike = 1.0) -> Indices:
        switches = self.programme.add_variables(shape, upper=upper, integer=upper)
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

    def _quantities(self, most: Floats, cost: Floats, name: str) -> Indices:
        """Hours before the session are fixed at what was traded, and so bind the hours after."""
        lower, upper, past = np.zeros_like(most), most.copy(), slice(self.session.first_hour)
        if self.earlier is not None:
            lower[past] = upper[past] = getattr(self.earlier, name)[past]
        return self.programme.add_variables(most.shape, lower, upper, 0.0 if self.elastic else cost)

    def _reachable_limit(self) -> Floats:
        """No arc can carry more than its blocks; saying so keeps the switching rows tight."""
        day, session = self.day, self.session
        open_to = day.tied | day.shared
        supply = session.size @ (open_to & day.blocks.is_export).T
        need = session.size @ (open_to & ~day.blocks.is_export).T
        return np.minimum(session.limit, np.minimum(supply, need / (1 - session.loss)))
