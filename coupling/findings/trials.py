"""Every check, on the scenarios' own values and on each draw of the assumed ones."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from coupling.draws.batches import batch_size
from coupling.draws.cells import cells_of, with_values
from coupling.findings.design import Check, Design
from coupling.findings.quantities import COMPARISONS, QUANTITIES, Subject
from coupling.loop import simulate
from dispatch.market import Floats
from scenarios.scenario import Scenario, load_scenario
from scenarios.system import stacked

INFLOW_SHARE = "water.inflow_share_offered"

Drawn = Mapping[str, Floats]  # --set key -> its value in each draw


def trial_values(design: Design, name: str, overrides: Mapping[str, Any], drawn: Drawn) -> Drawn:
    """The values that a scenario runs with: first its own, then the draws. A value that the
    scenario itself changes (free water) or that `overrides` sets is not drawn."""
    reference, plain = load_scenario(design.reference), load_scenario(name)
    # A number that nobody would set, to see which cells the overrides replace.
    mark = np.pi / 4
    marked = with_values(plain, [cells_of(plain, key) for key in drawn], [mark] * len(drawn))
    marked = marked.with_overrides(overrides)
    return {
        key: np.concatenate([plain.values(key), values])
        for key, values in drawn.items()
        if plain.values(key) == reference.values(key) and marked.values(key) == [mark]
    }


def measure_checks(
    design: Design,
    scenarios: Mapping[str, Scenario],
    values: Mapping[str, Drawn],
    trials: int,
    on_runs: Callable[[int], object] = lambda runs: None,
) -> Floats:
    """(inflow share, trial, check). `scenarios` and their `values` are by name."""
    checks, shares = design.checks, design.inflow_shares_offered
    measured = np.empty((len(shares), trials, len(checks)))
    size = min(batch_size(scenario.system) for scenario in scenarios.values())
    for position, share in enumerate(shares):
        for first in range(0, trials, size):
            batch = range(first, min(first + size, trials))
            found = {}
            for name, scenario in scenarios.items():
                own = {n: check for n, check in enumerate(checks) if name in check.scenarios}
                offered = scenario.with_overrides({INFLOW_SHARE: share})
                found[name] = _quantities(offered, values[name], batch, own)
                on_runs(len(batch))
            for n, check in enumerate(checks):
                value = found[check.scenario][n]
                if check.against:
                    value = COMPARISONS[check.comparison][0](value, found[check.against][n])
                measured[position, batch, n] = value
    return measured


def _quantities(
    scenario: Scenario, values: Drawn, batch: range, checks: Mapping[int, Check]
) -> dict[int, Floats]:
    cells = [cells_of(scenario, key) for key in values]
    system = stacked(
        [with_values(scenario, cells, [v[k] for v in values.values()]).system for k in batch]
    )
    result = simulate(system)

    def subject(check: Check) -> Subject:
        ends = (check.zone, check.to_zone)
        return Subject(system, result, *(system.zones.index(z) if z else None for z in ends))

    return {n: QUANTITIES[check.quantity][0](subject(check)) for n, check in checks.items()}
