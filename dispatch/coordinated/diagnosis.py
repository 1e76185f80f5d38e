"""Why a session has no schedule, found by letting its rules bend as little as they can."""

import numpy as np

from dispatch.coordinated.constraints import build_model
from dispatch.coordinated.day import Day, Session, Trade
from dispatch.coordinated.model import Model, Rule
from dispatch.solver import Solver, Status

_BROKEN = 1e-4
_MOST_CAUSES = 6


def explain_infeasibility(
    day: Day, session: Session, earlier: Trade | None, time_limit: float
) -> str:
    """Limits and curves are taken as facts, and the blame falls on a rule that they defeat.

    The importers' guarantee is blamed only if all the other rules can be kept.
    """
    heading = f"session {session.number} has no feasible schedule"
    nowhere = np.zeros((len(day.periods), len(day.zones)), bool)
    for guarded, elastic in (
        (nowhere, set(Rule) - {Rule.GUARANTEE}),
        (~nowhere, {Rule.GUARANTEE}),
    ):
        model = build_model(day, session, earlier, guarded, elastic)
        solution = Solver(model.programme, time_limit=time_limit).solve()
        if solution.status is Status.INFEASIBLE:
            break
        sent = solution.values[model.sent]
        breaches = sorted(
            (int(hour), _describe(model, sent, slack.rule, hour, item, excess))
            for slack in model.slacks
            for hour, item, excess in zip(
                slack.hours, slack.items, solution.values[slack.variables], strict=True
            )
            if excess > _BROKEN
        )
        first_hours: dict[tuple[str, str], int] = {}
        for hour, breach in breaches:
            first_hours.setdefault(breach, hour)
        causes = [
            f"{links}, period {day.periods[hour]}: {cause}"
            for (links, cause), hour in first_hours.items()
        ]
        if causes:
            return "\n  - ".join([f"{heading}:", *causes[:_MOST_CAUSES]])
    return f"{heading}; look for a number far out of scale"


def _describe(
    model: Model, sent: np.ndarray, rule: Rule, hour: int, item: int, excess: float
) -> tuple[str, str]:
    """The links at fault, and the cause."""
    day, session = model.day, model.session
    match rule:
        case Rule.RISE | Rule.FALL:
            verb = rule.name.lower()
            most = (session.max_rise if rule is Rule.RISE else session.max_fall)[hour, item]
            return day.describe_arc(item), (
                f"the exchange would have to {verb} by {most + excess:.6g} MW, but max_{verb}_mw "
                f"is {most:g} (the limit in that hour is {session.limit[hour, item]:g} MW)"
            )
        case Rule.MINIMUM_TIME:
            duty = (
                "export block '{}' must stay on"
                if day.blocks.is_export[item]
                else ("import block '{}' must stay off")
            )
            return _carriers(day, (day.tied | day.shared)[:, item], sent[:hour]), (
                f"{day.zones[day.blocks.zone[item]]}'s {duty.format(day.blocks.names[item])} for "
                "its min_hours, but the limits and curves leave no room for the trade that takes"
            )
        case Rule.TRANSFER_HOUR:
            return day.describe_arc(day.blocks.arc[item]), (
                f"load '{day.blocks.names[item]}' would have to be transferred, "
                "but no_transfer forbids it in that hour"
            )
        case Rule.TRANSFER_COUNT:
            return f"link {day.links.names[item]}", (
                f"it would need more load transfers than its max_transfers of "
                f"{session.max_transfers[item]:g}"
            )
        case Rule.GUARANTEE:
            return _carriers(day, day.links.to_zone == item, sent[hour : hour + 1]), (
                f"ramps or minimum times force an import for which {day.zones[item]} would pay "
                f"{excess:,.2f} USD more than the plant it replaces costs, against the importer "
                "guarantee (importer_guarantee = false in case.toml lifts it)"
            )


def _carriers(day: Day, candidates: np.ndarray, sent: np.ndarray) -> str:
    """Those of the candidate arcs that carry something."""
    carrying = candidates & (sent > _BROKEN).any(axis=0)
    return " and ".join(day.describe_arc(int(arc)) for arc in np.flatnonzero(carrying))
