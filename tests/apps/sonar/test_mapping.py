import math

import numpy as np
import pytest

from tests.storage.recording.runs import read_as_ros, record
from trundle.apps.sonar.bounds import find_bounds
from trundle.apps.sonar.cones import ConeModel
from trundle.apps.sonar.faces import Faces
from trundle.core.geometry import Pose
from trundle.hardware.profile import load_profile
from trundle.hardware.sensors import Sonars
from trundle.perception.estimation.pose import PoseFilter
from trundle.perception.mapping.layers import Layers
from trundle.perception.mapping.occupancy import FREE_BELOW, OCCUPIED_ABOVE, OccupancyMap

PROFILE = load_profile("sonar-vacuum")
SONARS = PROFILE.sensor(Sonars)


class Map:
    def __init__(self):
        self.occupancy = OccupancyMap(Layers())
        self.add = ConeModel(SONARS, self.occupancy).add

    def near(self, x, y):
        """The highest log-odds within a cell of a point."""
        row, column = self.occupancy.layers.grid.cell((x, y))
        return self.occupancy.log_odds.cells[row - 1 : row + 2, column - 1 : column + 2].max()


def test_an_echo_frees_its_cone_and_marks_its_arc():
    heard = Map()
    heard.add(Pose(), 0.6)
    assert max(heard.near(0.3, 0.0), heard.near(0.5, 0.08)) < FREE_BELOW
    assert min(heard.near(0.6, 0.0), heard.near(0.585, 0.13)) > 0
    assert heard.near(0.3, 0.15) == heard.near(0.7, 0.0) == 0


@pytest.mark.parametrize("order", [1, -1])
def test_the_part_of_an_arc_that_another_cone_found_silent_is_free(order):
    heard = Map()
    for sonar, distance in [(Pose(), 0.6), (Pose(theta=0.3), math.inf)][::order]:
        heard.add(sonar, distance)
    assert heard.near(0.585, 0.13) < FREE_BELOW
    assert heard.near(0.59, -0.1) > 0


def test_silence_clears_a_face_only_if_it_meets_it_squarely():
    heard = Map()
    for _ in range(3):
        heard.add(Pose(0.4), 0.2)
    for _ in range(6):
        heard.add(Pose(0.3, -0.5, math.radians(60)), math.inf)
    assert heard.near(0.6, 0.0) > OCCUPIED_ABOVE
    for _ in range(6):
        heard.add(Pose(0.2), math.inf)
    assert heard.near(0.6, 0.0) < FREE_BELOW


def sounded(depth_at):
    """Faces heard straight ahead from along the y axis."""
    pose_filter = PoseFilter(PROFILE)
    faces = Faces(SONARS, pose_filter)
    for y in np.arange(-1.45, 1.5, 0.1):
        faces.hear(0.0, Pose(0.0, y), depth_at(y))
    return faces, pose_filter


@pytest.mark.parametrize(
    ("opening", "wall"),
    [(3.0, 0.5), (0.62, 0.62), (1.1, 1.1)],
    ids=["door", "beside a shelf", "alcove"],
)
def test_a_wall_runs_across_a_door_but_behind_an_alcove(opening, wall):
    faces = sounded(lambda y: opening if abs(y) < 0.4 else 0.5)[0]
    assert find_bounds(faces).offsets[0] == pytest.approx(wall, abs=0.01)


@pytest.mark.parametrize(("width", "moved"), [(3.0, 0.03), (0.2, 0.0)], ids=["wall", "post"])
def test_only_a_wall_corrects_the_pose(width, moved):
    faces, pose_filter = sounded(lambda y: 1.0 if abs(y) < width else 3.0)
    pose_filter.estimate.variances[0] += 0.03**2
    faces.hear(1.0, Pose(), 0.97)
    assert pose_filter.pose.x == pytest.approx(moved, abs=0.004)


def test_a_map_made_by_sonar_is_recorded_for_other_tools(bench):
    record(bench, "{wait: 1}", profile=PROFILE)
    assert read_as_ros(bench.folder / "run.mcap")["/map"]
