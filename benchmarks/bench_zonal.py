"""The markets of 50 simulated futures, cleared again as one batch by each method."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks.measure import Measurement, seconds
from coupling.loop import simulate
from dispatch.market import Bids, Clearing
from dispatch.zonal.iterative import IterativeMarket
from dispatch.zonal.lp import LinearMarket
from scenarios.scenario import load_scenario

FUTURES = 50
PER_MARKET = ("demand", "rationing_price", "quantity", "price", "capacity", "toll", "loss")


class Recorder(IterativeMarket):
    def __init__(self) -> None:
        super().__init__()
        self.months: list[Bids] = []

    def clear(self, bids: Bids) -> Clearing:
        self.months.append(bids)
        return super().clear(bids)


def simulated_markets() -> Bids:
    """Each future's months in a row, which is the best order for a warm start."""
    system = load_scenario("independence", {"hydrology.kind": "stochastic"}).system
    recorder = Recorder()
    simulate(system.under(system.climate.weather(range(FUTURES))), market=recorder)
    arrays = {
        name: np.concatenate(np.stack([getattr(bids, name) for bids in recorder.months], axis=1))
        for name in PER_MARKET
    }
    return replace(recorder.months[0], **arrays)


def measure() -> Iterator[Measurement]:
    bids = simulated_markets()
    iterative, linear = (
        1e6 * seconds(lambda market=market: market.clear(bids)) / len(bids.demand)
        for market in (IterativeMarket(), LinearMarket())
    )
    yield Measurement("Zonal market, iterative, in a batch", iterative, "µs a market")
    yield Measurement("Zonal market, warm-started HiGHS", linear, "µs a market")
    yield Measurement("HiGHS over iterative", linear / iterative, "times", at_least=20)
