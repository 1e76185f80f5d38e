"""Losses and quadratic costs in a linear programme: a piecewise-linear picture of their curvature.

Linearised losses alone do not settle: two units whose delivered costs are close swap places at
every pass, though the optimum shares the load between them. Charging each step its second-order
cost makes the passes those of sequential quadratic programming. The charge vanishes with the step.
"""

from dataclasses import dataclass

import numpy as np

from dispatch.market import Floats, Indices
from dispatch.nodal.case import Flags, NodalCase
from dispatch.nodal.model import Model
from dispatch.solver import Programme

# Break points of y^2, as multiples of the expected step: close together below it, sparse above.
LADDER = np.r_[0, 2.0 ** np.arange(-7, 2), 8, 64, 4096]
# Losses are given some cost even where power is free, or nothing would hold the flows still.
LEAST_LOSS_PRICE_USD_MWH = 1.0


@dataclass(frozen=True)
class Point:
    """The dispatch around which the next pass is drawn."""

    output: Floats  # (period, unit)
    injection: Floats  # (period, bus)
    flow: Floats  # (period, line)
    balance_dual: Floats  # (period, bus)
    moved: Flags  # (period, bus): whether its injection has changed from one pass to another


def add_squares(programme: Programme, centre: Floats, reach: float) -> Indices:
    """Rows whose terms, less `centre`, are a quantity y that costs y^2."""
    points = LADDER * reach
    rows = programme.add_rows(centre.shape, centre, centre)
    for sign in (1, -1):
        steps = programme.add_variables(
            (*centre.shape, len(points) - 1),
            upper=np.r_[np.diff(points)[:-1], np.inf],
            cost=points[1:] + points[:-1],
        )
        programme.add_terms(rows[..., None], steps, -sign)
    return rows


def add_quadratic_costs(model: Model, around: Floats, reach: float) -> None:
    """c p^2 = c P^2 + 2 c P (p - P) + c (p - P)^2, around the output P"""
    programme, weight = model.programme, _output_weights(model.case)
    curved = np.flatnonzero(weight)
    output, around, weight = model.fleet.output[:, curved], around[:, curved], weight[curved]
    change = programme.add_variables(output.shape, lower=-np.inf, cost=2 * weight * around)
    rows = programme.add_rows(output.shape, around, around)
    programme.add_terms(rows, output)
    programme.add_terms(rows, change, -1)
    squares = add_squares(programme, np.zeros(output.shape), reach)
    programme.add_terms(squares, change, np.sqrt(weight))


def add_loss_curvature(model: Model, point: Point, reach: float) -> None:
    """cost of a step = sum over lines of price x h x r / base x (change in flow)^2

    Few buses ever change their injection, so a QR factorisation turns the sum over all lines into
    one square for each of those.
    """
    roots = np.sqrt(_flow_weights(model.case, point))
    for period in np.flatnonzero(point.moved.any(axis=1)).tolist():
        buses = np.flatnonzero(point.moved[period])
        spread = roots[period, :, None] * model.tangents[period].spread(buses)
        factors = np.linalg.qr(spread, mode="r")
        rows = add_squares(model.programme, factors @ point.injection[period, buses], reach)
        model.programme.add_terms(rows[:, None], model.injection[period, buses], factors)


def step_size(case: NodalCase, before: Point, after: Point) -> float:
    """The root of the largest second-order cost, in USD, of going from one point to the other."""
    of_units = _output_weights(case) * (after.output - before.output) ** 2
    of_lines = _flow_weights(case, before) * (after.flow - before.flow) ** 2
    return float(np.sqrt(max(of_units.max(initial=0), of_lines.sum(axis=1).max())))


def _output_weights(case: NodalCase) -> Floats:
    return case.units.quadratic_usd_per_mw2_h * case.period_hours


def _flow_weights(case: NodalCase, point: Point) -> Floats:
    lines, dual = case.lines, point.balance_dual
    value = abs(dual[:, lines.from_bus] + dual[:, lines.to_bus]) / 2
    least = LEAST_LOSS_PRICE_USD_MWH * case.period_hours
    return np.maximum(value, least) * abs(lines.loss_per_mw2) * case.losses
