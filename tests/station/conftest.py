import shutil

import pytest

import trundle
from tests.support import TWO_ROOMS


@pytest.fixture(scope="session")
def mapped(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mapped")
    (folder / "two.yaml").write_text(TWO_ROOMS)
    (folder / "map.yaml").write_text("mission: map\ntree: {use: find-the-rooms}\n")
    run = trundle.start(folder / "map.yaml", world=folder / "two.yaml", home=folder / "home")
    assert run.finish()["status"] == "success"
    return folder


@pytest.fixture
def home(mapped, bench):
    """The home.yaml of `--world two.yaml --home home`, whose two rooms have been found."""
    shutil.copytree(mapped, bench.folder, dirs_exist_ok=True)
    return bench.folder / "home" / "home.yaml"
