"""Files saved in format 1. They stand for users' own, so they are never written again."""

from pathlib import Path

import pytest
import xarray as xr

import cordillera
from cordillera.output.results import scenario_of
from scenarios.scenario import load_scenario

SAVED = Path(__file__).parent / "format-1"


@pytest.mark.parametrize("kind", ["run", "compare", "stress"])
def test_a_result_opens_whole_and_is_drawn_again(kind, tmp_path):
    raw = xr.load_dataset(SAVED / f"{kind}.nc", engine="h5netcdf")
    result = cordillera.open_result(SAVED / f"{kind}.nc")
    xr.testing.assert_equal(result[list(raw)], raw)
    assert scenario_of(result).system.zones == ("peru", "ecuador", "colombia", "panama")
    assert "prices" in cordillera.plot(result, out=tmp_path, formats=[])


def test_a_study_reads_as_it_did():
    saved = scenario_of(cordillera.open_result(SAVED / "run.nc"))
    assert load_scenario(SAVED / "study.xlsx").to_toml() == saved.to_toml()


def test_a_result_of_a_later_format_is_refused(tmp_path):
    later = cordillera.open_result(SAVED / "run.nc").assign_attrs(format_version=99)
    later.to_netcdf(tmp_path / "result.nc", engine="h5netcdf")
    with pytest.raises(cordillera.InputError, match="later Cordillera"):
        cordillera.open_result(tmp_path)
