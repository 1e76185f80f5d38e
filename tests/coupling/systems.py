"""Small studies for tests of the monthly loop."""

import numpy as np

import cordillera

HOURS = 720
SUN = np.maximum(np.sin(np.pi * (np.arange(24) - 5.5) / 12), 0)
EVENING = 1 + 0.4 * np.isin(np.arange(24), range(18, 22))
ZONES = ("peru", "ecuador", "colombia", "panama")

# The thesis's system with everything of today's model switched on.
TODAY = {
    "technologies": [
        {
            "technology": "solar",
            "fixed_cost_usd_per_mw_month": 6000,
            "construction_months": 12,
            "cost_decline_per_year": 0.05,
            "lifetime_years": 25,
        }
    ],
    "technologies.coal.lifetime_years": 30,
    "resources": [
        {"zone": zone, "technology": "solar", "capacity_factor": 0.22, "potential_mw": 1500}
        for zone in ZONES
    ],
    "daily_shapes": [
        {"zone": zone, "hour": h, "solar_factor": float(SUN[h]), "demand_factor": float(EVENING[h])}
        for zone in ZONES
        for h in range(24)
    ],
    "blocks": [
        {"block": "day", "first_hour": 7, "last_hour": 17},
        {"block": "evening", "first_hour": 18, "last_hour": 21},
        {"block": "night", "first_hour": 22, "last_hour": 6},
    ],
    "retirements": [{"zone": "ecuador", "technology": "hydro", "month": "2010-03", "mw": 300}],
    "zones.*.new_hydro_storage_share": 0.3,
    "policy.carbon_usd_t": 10,
    "market.pricing": "marginal",
}


def run(scenario="base", changes=None, **options):
    return cordillera.run(scenario, overrides=changes, progress=False, **options)


def close(actual, expected, rtol=1e-9, atol=1e-7):
    np.testing.assert_allclose(actual, expected, rtol=rtol, atol=atol)
