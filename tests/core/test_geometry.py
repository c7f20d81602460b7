import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from trundle.core.geometry import Pose, Twist

numbers = st.floats(-10, 10)


@given(st.builds(Pose, numbers, numbers, numbers), numbers, numbers)
def test_frames_undo_each_other(pose, x, y):
    assert pose.to_local(*pose.to_world(x, y)) == pytest.approx((x, y), abs=1e-9)
    assert pose.compose(pose.inverse()) == pytest.approx((0, 0, 0), abs=1e-9)
    assert pose.transform(np.array([x, y])) == pytest.approx(pose.to_world(x, y), abs=1e-9)


def test_a_positive_turn_goes_left():
    pose = Pose()
    for _ in range(100):
        pose = pose.advance(Twist(1.0, 1.0), math.pi / 200)
    assert pose == pytest.approx((1, 1, math.pi / 2), abs=1e-3)
