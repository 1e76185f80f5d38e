"""The DC network, with flows and losses as linear functions of what each bus injects."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from dispatch.errors import MarketError
from dispatch.market import Floats, Indices
from dispatch.nodal.case import NodalCase


class Network:
    """Which buses form islands, and the reference bus of each."""

    def __init__(self, case: NodalCase) -> None:
        self.lines = lines = case.lines
        count, each = len(case.buses), np.arange(len(lines))
        ends = np.r_[each, each], np.r_[lines.from_bus, lines.to_bus]
        self.incidence = sparse.csr_array(
            (np.repeat([1.0, -1.0], len(lines)), ends), shape=(len(lines), count)
        )
        touches = abs(self.incidence)
        self.island_count, self.island = connected_components(touches.T @ touches, directed=False)
        preferred = np.r_[case.references, np.arange(count)].astype(int)
        self.references = preferred[np.unique(self.island[preferred], return_index=True)[1]]
        self.others = np.setdiff1d(np.arange(count), self.references)
        self.flow_per_angle = (
            sparse.diags_array(lines.mw_per_radian) @ self.incidence[:, self.others]
        )
        self.lossless = Tangent(self, np.zeros(len(lines)))


class Tangent:
    """One period's network equations, with each line's loss linearised at a flow F.

    flow = base / x * (angle[from] - angle[to] - shift)
    injection[bus] = flows out - flows in + half the loss of each line that ends there
    loss = r / base * flow^2, taken as r / base * (2 F flow - F^2)

    With F = 0 this is the lossless network. The angles are eliminated by one sparse factorisation.
    """

    def __init__(self, network: Network, flow: Floats) -> None:
        self._network = network
        lines, touches = network.lines, abs(network.incidence).T
        per_flow = network.incidence.T + touches @ sparse.diags_array(lines.loss_per_mw2 * flow)
        per_angle = sparse.csr_array(per_flow @ network.flow_per_angle)
        self._flow_at_rest = -lines.mw_per_radian * lines.shift
        # What the buses inject when all angles are zero.
        self.at_rest = per_flow @ self._flow_at_rest - touches @ (lines.loss_per_mw2 * flow**2) / 2
        try:
            self._factors = splu(sparse.csc_array(per_angle[network.others]))
        except RuntimeError:
            raise MarketError(
                "the lines' reactances leave the flows undetermined: "
                "look for negative reactances that cancel positive ones"
            ) from None
        # The share of one more MW at each bus that reaches its island's reference bus.
        self.delivery = np.ones(len(network.island))
        at_references = per_angle[network.references].sum(axis=0)
        self.delivery[network.others] = -self._factors.solve(at_references, trans="T")

    def angles(self, injection: Floats) -> Floats:
        others, angles = self._network.others, np.zeros(len(injection))
        angles[others] = self._factors.solve((injection - self.at_rest)[others])
        return angles

    def flows(self, injection: Floats) -> Floats:
        angles = self.angles(injection)[self._network.others]
        return self._network.flow_per_angle @ angles + self._flow_at_rest

    def shift_factors(self, lines: Indices) -> Floats:
        """(line, bus): the flow on each of `lines` per MW sent from a bus to its reference."""
        factors = np.zeros((len(lines), len(self._network.island)))
        per_angle = self._network.flow_per_angle[lines].T.toarray()
        factors[:, self._network.others] = self._factors.solve(per_angle, trans="T").T
        return factors

    def spread(self, buses: Indices) -> Floats:
        """(line, bus): the same factors for every line and each of `buses`."""
        sent = (self._network.others[:, None] == buses).astype(float)
        return self._network.flow_per_angle @ self._factors.solve(sent)
