"""The search for commitments, against trying every one."""

from itertools import product

import numpy as np
import pytest

from dispatch.nodal.commitment import commit
from dispatch.nodal.dispatching import Dispatcher
from scenarios.cases.nodal import read_nodal_case
from tests.dispatch.nodal.cases import random_tables, write


def case_in(folder, settings, **shape):
    write(folder, settings, **random_tables(committed=True, **shape))
    return read_nodal_case(folder).sessions[0].case


@pytest.mark.parametrize(("seed", "losses"), [(1, "true"), (2, "true"), (3, "false")])
def test_no_commitment_is_cheaper(tmp_path, seed, losses):
    case = case_in(tmp_path, f"losses = {losses}", seed=seed, buses=5, periods=1)
    best, proof = commit(Dispatcher(case), gap=1e-9, time_limit=60)
    every = (Dispatcher(case).dispatch(np.array([on])) for on in product([0.0, 1.0], repeat=5))
    assert proof.status == "optimal"
    assert best.solution.cost == pytest.approx(min(d.solution.cost for d in every if d))


def test_a_search_that_runs_out_of_time_says_so_and_its_gap_is_true(tmp_path):
    case = case_in(tmp_path, "", seed=3, periods=12)
    best, _ = commit(Dispatcher(case), gap=0, time_limit=60)
    all_off = np.zeros((case.periods, len(case.units)), bool)
    hasty, proof = commit(Dispatcher(case), gap=0, time_limit=1e-9, guess=all_off)
    assert proof.status == "time_limit"
    assert 0 < 1 - best.solution.cost / hasty.solution.cost <= proof.gap < np.inf
