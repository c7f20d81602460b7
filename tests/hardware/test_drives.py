import math

import pytest

from trundle.core.geometry import Twist
from trundle.hardware.profile import load_profile

DUAL = load_profile("txt1").drive
BICYCLE = DUAL.model_copy(update={"axles": "front"})


def test_steering_both_axles_doubles_the_turn_rate():
    assert BICYCLE.curvature_at(0.2) == pytest.approx(math.tan(0.2) / 0.33)
    assert DUAL.curvature_at(0.2) == pytest.approx(2 * math.tan(0.2) / 0.33)
    assert DUAL.curvature_at(DUAL.full_lock) == pytest.approx(1 / 0.56)


def test_a_steered_wheel_rolls_round_a_wider_circle():
    inner, outer = DUAL.wheel_speeds(Twist(0.56, 1.0))
    assert (inner, outer) == pytest.approx((math.hypot(0.42, 0.165), math.hypot(0.7, 0.165)))
    assert BICYCLE.wheel_speeds(Twist(0.56, 1.0)) == pytest.approx((0.42, 0.7))


@pytest.mark.parametrize("drive", [DUAL, BICYCLE], ids=["both", "front"])
@pytest.mark.parametrize("twist", [(0, 0), (1, 0), (0.3, 0.5), (-0.3, 0.5), (-0.1, -0.1)])
def test_odometry_undoes_the_kinematics(drive, twist):
    assert drive.twist(drive.wheel_speeds(Twist(*twist))) == pytest.approx(twist)
