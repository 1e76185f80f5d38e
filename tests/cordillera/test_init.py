import pkgutil
import subprocess
import sys

import cordillera


def test_every_export_resolves_and_no_module_can_hide_one():
    modules = {module.name for module in pkgutil.iter_modules(cordillera.__path__)}
    assert not modules & set(cordillera.__all__)
    assert all(callable(getattr(cordillera, name)) for name in cordillera.__all__)


def test_help_needs_no_heavy_library():
    code = "import sys, cordillera.cli; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    heavy = {"numpy", "pandas", "pydantic", "xarray", "matplotlib", "numba", "pysd", "highspy"}
    assert not heavy & set(loaded.stdout.split())
