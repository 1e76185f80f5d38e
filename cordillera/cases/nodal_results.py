"""The summary and tables of a cleared nodal case."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from dispatch.nodal.case import Blocks, NodalCase
from dispatch.nodal.clearing import Schedule, losses_mw, served_mw
from dispatch.nodal.intraday import Position
from dispatch.nodal.settlement import Costs, Trades, costs, deviations, make_whole, session_trades
from scenarios.cases.nodal import NodalDay

BALANCING = "balancing"


@dataclass(frozen=True)
class Outcome:
    day: NodalDay
    positions: list[Position]
    single_node: Position

    @property
    def case(self) -> NodalCase:
        return self.positions[-1].session.case

    @property
    def schedule(self) -> Schedule:
        return self.positions[-1].schedule

    @cached_property
    def costs(self) -> Costs:
        return costs(self.case, self.schedule)

    @cached_property
    def trades(self) -> list[Trades]:
        return session_trades(self.positions)

    @cached_property
    def deviations(self) -> list[Trades]:
        return [deviations(self.positions[-1], self.day.meters)] if self.day.meters else []


def summarise(outcome: Outcome) -> dict[str, Any]:
    case, schedule, spent = outcome.case, outcome.schedule, outcome.costs
    proofs = [position.proof for position in outcome.positions]
    doubtful = [proof.status for proof in proofs if proof.status != "optimal"]
    notes = list(outcome.day.notes)
    if case.losses and not case.lines.loss_per_mw2.any():
        notes.append("losses are on, but no line has a resistance")
    summary = {
        "status": doubtful[0] if doubtful else "optimal",
        "gap": max(proof.gap for proof in proofs),
        **_amounts(
            cost_usd=spent.total,
            welfare_usd=spent.bid_value - spent.total,
            start_cost_usd=spent.starts,
            rationing_cost_usd=spent.rationing,
            toll_usd=spent.tolls,
            served_mwh=served_mw(case, schedule) * case.period_hours,
            unserved_mwh=schedule.unserved * case.period_hours,
            losses_mwh=losses_mw(case, schedule) * case.period_hours,
        ),
        **_payment_totals(case, spent, outcome.trades),
        "single_node": _single_node_summary(outcome.single_node),
        "periods": case.periods,
        "period_minutes": case.period_minutes,
        "losses": case.losses,
        "notes": notes,
    }
    if outcome.deviations:
        summary |= _amounts(balancing_receipts_usd=outcome.deviations[0].received)
    if len(outcome.positions) > 1:
        summary["sessions"] = [_session_summary(position) for position in outcome.positions]
    return summary


def _amounts(**values: Any) -> dict[str, float]:
    return {name: round(float(np.sum(value)), 6) + 0.0 for name, value in values.items()}


def _payment_totals(case: NodalCase, spent: Costs, trades: list[Trades]) -> dict[str, float]:
    received = np.sum([stage.received for stage in trades], axis=(0, 1))
    return _amounts(
        consumer_payment_usd=-received[len(case.units) :],
        unit_revenue_usd=received[: len(case.units)],
        network_rent_usd=-received.sum() - spent.tolls.sum(),
        make_whole_usd=make_whole(spent, trades),
    )


def _single_node_summary(position: Position) -> dict[str, Any]:
    case = position.session.case
    spent = costs(case, position.schedule)
    payments = _payment_totals(case, spent, session_trades([position]))
    del payments["network_rent_usd"]
    proof = {"status": position.proof.status, "gap": position.proof.gap}
    return (
        proof | _amounts(cost_usd=spent.total, welfare_usd=spent.bid_value - spent.total) | payments
    )


def _session_summary(position: Position) -> dict[str, Any]:
    return {
        "session": position.session.name,
        "first_period": position.session.first + 1,
        "status": position.proof.status,
        "gap": position.proof.gap,
        **_amounts(cost_usd=costs(position.session.case, position.schedule).total),
    }


def tabulate(outcome: Outcome) -> dict[str, pd.DataFrame]:
    case, schedule = outcome.case, outcome.schedule
    buses, single_price = {"bus": case.buses}, outcome.single_node.schedule.price[:, :1]
    tables = {
        "periods": _periods(outcome),
        "dispatch": _dispatch(case, schedule),
        "prices": _prices(case, schedule, single_node_price_usd_mwh=single_price),
        "flows": _flows(case, schedule),
        "angles": _by_period(buses, angle_deg=np.degrees(schedule.angle)),
        "unserved": _by_period(buses, demand_mw=case.demand_mw, unserved_mw=schedule.unserved),
        "accepted_offers": _accepted("unit", case.units.name, case.offers, schedule.sold),
        "accepted_bids": _accepted("bus", case.buses, case.bids, schedule.bought),
        "payments": _payments(outcome),
    }
    if len(case.links):
        tables["link_flows"] = _link_flows(case, schedule)
    if len(outcome.positions) > 1:
        for name, table in (("session_dispatch", _dispatch), ("session_prices", _prices)):
            tables[name] = _stacked(
                {
                    p.session.name: table(p.session.case, p.schedule).query(
                        f"period > {p.session.first}"
                    )
                    for p in outcome.positions
                }
            )
    if len(outcome.positions) > 1 or outcome.deviations:
        tables["settlement"] = _settlement(outcome)
    return tables


def _by_period(labels: Mapping[str, np.ndarray], **values: np.ndarray) -> pd.DataFrame:
    """A row for each period and item, from the items' labels and (period, item) arrays."""
    arrays = np.broadcast_arrays(*values.values())
    periods, items = arrays[0].shape
    columns = {"period": np.repeat(np.arange(periods) + 1, items)}
    columns |= {name: np.tile(label, periods) for name, label in labels.items()}
    columns |= {name: array.ravel() for name, array in zip(values, arrays, strict=True)}
    return pd.DataFrame(columns)


def _stacked(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, names=["session"]).reset_index("session").reset_index(drop=True)


def _finite(limit: np.ndarray) -> np.ndarray:
    return np.where(np.isfinite(limit), limit, np.nan)


def _periods(outcome: Outcome) -> pd.DataFrame:
    case, schedule, spent = outcome.case, outcome.schedule, outcome.costs
    price = pd.DataFrame(schedule.price)
    return pd.DataFrame(
        {
            "period": np.arange(case.periods) + 1,
            "served_mw": served_mw(case, schedule).sum(axis=1),
            "unserved_mw": schedule.unserved.sum(axis=1),
            "losses_mw": losses_mw(case, schedule),
            "cost_usd": spent.total,
            "welfare_usd": spent.bid_value - spent.total,
            "min_price_usd_mwh": price.min(axis=1),
            "max_price_usd_mwh": price.max(axis=1),
            "single_node_price_usd_mwh": outcome.single_node.schedule.price[:, 0],
        }
    )


def _dispatch(case: NodalCase, schedule: Schedule) -> pd.DataFrame:
    return _by_period({"unit": case.units.name}, mw=schedule.output, on=schedule.on.astype(int))


def _prices(case: NodalCase, schedule: Schedule, **more: np.ndarray) -> pd.DataFrame:
    return _by_period(
        {"bus": case.buses},
        price_usd_mwh=schedule.price,
        energy_usd_mwh=schedule.energy,
        congestion_usd_mwh=schedule.congestion,
        loss_usd_mwh=schedule.loss,
        **more,
    )


def _flows(case: NodalCase, schedule: Schedule) -> pd.DataFrame:
    lines = case.lines
    return _by_period(
        {"from_bus": case.buses[lines.from_bus], "to_bus": case.buses[lines.to_bus]},
        flow_mw=schedule.flow,
        limit_mw=_finite(lines.limit_against(schedule.flow)),
        loss_mw=schedule.line_loss,
    )


def _link_flows(case: NodalCase, schedule: Schedule) -> pd.DataFrame:
    links, price = case.links, schedule.price
    margin = price[:, links.to_bus] * (1 - links.loss_factor) - price[:, links.from_bus]
    return _by_period(
        {"from_bus": case.buses[links.from_bus], "to_bus": case.buses[links.to_bus]},
        flow_mw=schedule.sent,
        limit_mw=_finite(links.limit_mw),
        loss_mw=schedule.sent * links.loss_factor,
        rent_usd=(schedule.sent * (margin - links.toll_usd_mwh) * case.period_hours).round(6),
    )


def _accepted(kind: str, names: np.ndarray, blocks: Blocks, taken: np.ndarray) -> pd.DataFrame:
    labels = {kind: names[blocks.owner], "block": blocks.label}
    table = _by_period(labels, mw=blocks.mw, price_usd_mwh=blocks.price, accepted_mw=taken)
    return table[table["mw"] > 0].reset_index(drop=True)


def _parties(case: NodalCase) -> dict[str, np.ndarray]:
    return {
        "party": np.repeat(["unit", "load"], [len(case.units), len(case.buses)]),
        "name": np.r_[case.units.name, case.buses],
        "bus": np.r_[case.buses[case.units.bus], case.buses],
    }


def _payments(outcome: Outcome) -> pd.DataFrame:
    """What each unit and each bus's consumers receive over the whole case."""
    case, spent, nothing = outcome.case, outcome.costs, np.zeros(len(outcome.case.buses))
    market = np.sum([stage.received for stage in outcome.trades], axis=(0, 1))
    balancing = sum(stage.received.sum(axis=0) for stage in outcome.deviations)
    topped_up = np.r_[make_whole(spent, outcome.trades), nothing]
    table = pd.DataFrame(
        _parties(case)
        | {
            "sold_mwh": np.sum([stage.sold_mwh for stage in outcome.trades], axis=(0, 1)),
            "cost_usd": np.r_[(spent.running + spent.starts).sum(axis=0), nothing],
            "market_usd": market,
            "make_whole_usd": topped_up,
            "balancing_usd": balancing * 1.0,
            "total_usd": market + topped_up + balancing,
        }
    )
    traded = np.any([stage.sold_mwh for stage in outcome.trades + outcome.deviations], axis=(0, 1))
    return table[traded | (table["party"] == "unit")].reset_index(drop=True).round(6)


def _settlement(outcome: Outcome) -> pd.DataFrame:
    names = [position.session.name for position in outcome.positions] + [BALANCING]
    table = _stacked(
        {
            name: _by_period(
                _parties(outcome.case),
                sold_mwh=stage.sold_mwh.round(9),
                price_usd_mwh=stage.price,
                received_usd=stage.received.round(6),
            )
            for name, stage in zip(names, outcome.trades + outcome.deviations, strict=False)
        }
    )
    return table[table["sold_mwh"] != 0].reset_index(drop=True)
