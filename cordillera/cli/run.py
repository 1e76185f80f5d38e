"""cordillera run"""

from cordillera.cli import options
from cordillera.cli.printing import print_where


def run(
    scenario: options.Scenario,
    assignments: options.Set = None,
    months: options.Months = None,
    engine: options.Engine = "numpy",
    market: options.MarketName = None,
    model: options.Model = None,
    out: options.Out = None,
    no_plots: options.NoPlots = False,
    lang: options.Lang = "en",
) -> None:
    """Simulate one scenario, month by month."""
    import cordillera

    folder = options.default_out(out, scenario)
    cordillera.run(
        scenario,
        overrides=options.overrides(assignments),
        months=months,
        engine=engine,
        market=market,
        model=model,
        out=folder,
        plots=not no_plots,
        lang=lang,
    )
    print_where(folder)
