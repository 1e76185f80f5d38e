from itertools import count

import pytest

from cordillera import clear_nodal
from tests.dispatch.nodal.cases import write


@pytest.fixture
def clear(tmp_path):
    folders = (tmp_path / str(number) for number in count())
    return lambda settings="", **tables: clear_nodal(write(next(folders), settings, **tables))
