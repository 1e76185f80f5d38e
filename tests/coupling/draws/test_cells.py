import numpy as np
import pytest

from coupling.draws import batches
from coupling.draws.cells import cells_of, with_values
from scenarios.problems import InputError
from scenarios.scenario import load_scenario


@pytest.fixture(scope="module")
def base():
    return load_scenario("base", {"months": 12})


def test_setting_values_gives_what_set_gives_and_leaves_the_scenario_alone(base):
    changes = {
        "costs.*.gas_usd_mwh": 70.5,
        "costs.Perú.coal_usd_mwh": 31,
        "links.peru.ecuador.capacity_mw": 10,
        "technologies.hydro.construction_months": 7,
        "investment.averaging_months": 3,
        "policy.carbon_usd_t": 2.5,
    }
    before = base.to_toml()
    changed = with_values(base, [cells_of(base, key) for key in changes], list(changes.values()))
    assert changed.to_toml() == base.with_overrides(changes).to_toml() != before
    assert base.to_toml() == before


def test_whole_numbers_are_known_by_their_declaration_not_by_their_value(base):
    assert not cells_of(base, "policy.carbon_usd_t").whole
    assert cells_of(base, "hydrology.event_months").whole  # empty at present
    assert cells_of(base, "projects.*.delay_months").whole


@pytest.mark.parametrize(
    ("key", "cause"),
    [
        ("policy.expand_links", "not a number"),
        ("policy", "not a number"),
        ("market.method", "not a number"),
        ("projects.*.in_service", "vary delay_months"),
        ("resources.*.*.potential_mw", "has no rows"),
        ("costs.pery.gas_usd_mwh", "did you mean 'peru'"),
    ],
)
def test_a_key_must_name_numbers(base, key, cause):
    with pytest.raises(InputError, match=cause):
        cells_of(base, key)


def test_batches_are_bounded_keep_their_order_and_end_at_another_curve(base, monkeypatch):
    monkeypatch.setattr(batches, "BATCH_CELLS", 2 * 12 * 10)
    curved = base.with_overrides({"water_value_curves.peru.*.multiplier": 1})
    scenarios = [base, base, base, curved, curved]
    systems = (s.with_overrides({"policy.carbon_usd_t": n}).system for n, s in enumerate(scenarios))
    carbon = [batch.constants["initial_carbon_price"] for batch in batches.batched(systems)]
    assert list(map(np.ndarray.tolist, carbon)) == [[0, 1], [2], [3, 4]]
