import pytest

from tests.support import SAMPLES
from trundle.apps.table.files import load_fence
from trundle.apps.table.outline import area_of


def test_a_fence_that_a_release_stored_is_whole():
    assert area_of(load_fence(SAMPLES / "fence.yaml")) == pytest.approx(0.34, abs=0.01)
