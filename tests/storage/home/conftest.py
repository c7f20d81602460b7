import shutil

import pytest

from tests.storage.home.flat import FLAT, live
from tests.support import Workbench


@pytest.fixture(scope="session")
def mapped(tmp_path_factory):
    with Workbench(tmp_path_factory.mktemp("mapped")) as bench:
        assert live(bench, "map-home", FLAT).outcome.status == "success"
        return bench.folder / "home"


@pytest.fixture
def home(bench, mapped):
    """The folder of a home that has been mapped, in the bench's folder."""
    return shutil.copytree(mapped, bench.folder / "home")
