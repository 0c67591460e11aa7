import pytest

from tests.support import Workbench


@pytest.fixture
def bench(tmp_path):
    return Workbench(tmp_path / "project")
