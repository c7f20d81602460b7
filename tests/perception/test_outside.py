"""GPS and a pose feed, on robots that have nothing else to correct their odometry by."""

import numpy as np
import pytest

from tests.support import finish
from trundle.hardware.backend import GpsFix, Readings
from trundle.hardware.profile import load_profile
from trundle.hardware.sensors import Gps, PoseFeed
from trundle.perception.estimation.outside import OutsideFixes
from trundle.perception.estimation.pose import PoseFilter

FIELD = """
world: field
walls: [[[0, 0], [30, 0], [30, 30], [0, 30], [0, 0]]]
dock: {at: [0.05, 1], facing: 0}
start: {at: [22, 8], facing: 45 deg}
"""


def error_with(bench, sensors, laps):
    profile = load_profile("rover").model_copy(update={"sensors": sensors, "power": None})
    tree = f"{{arc: {{radius: 8 m, angle: {360 * laps} deg, speed: 0.4}}}}"
    return finish(bench.simulation(tree, FIELD, profile=profile)).truth.measures["pose_rmse_m"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sensor", "laps", "bound"),
    [(Gps(kind="gps", noise=0.5), 2, 0.7), (PoseFeed(kind="pose_feed"), 0.5, 0.01)],
)
def test_a_fix_from_outside_holds_the_pose_of_slipping_tracks(bench, sensor, laps, bound):
    assert error_with(bench, [sensor], laps) < bound < error_with(bench, [], laps) / 2


def test_one_wild_position_is_left_out_and_a_lasting_one_believed():
    pose_filter = PoseFilter(load_profile("rover"))
    seen = []
    for _ in range(6):
        pose_filter.locate((30.0, 0.0), noise=1.0)
        seen.append(pose_filter.pose.x)
    assert seen[0] == 0 and seen[-1] == pytest.approx(30, abs=0.1)


def test_a_gps_moves_nothing_until_the_robot_has_gone_far_enough_to_tell_north():
    profile = load_profile("rover").model_copy(update={"sensors": [Gps(kind="gps", noise=1)]})
    fixes = OutsideFixes(profile, pose_filter := PoseFilter(profile))
    for step in np.linspace(0, 1e-3, 20):
        fixes.update(Readings(0.0, gps=GpsFix(50 + step, 8.0)))
    assert pose_filter.pose == (0, 0, 0)
