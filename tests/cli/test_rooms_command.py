import json
import math

import cv2
import numpy as np
import pytest

from trundle.core.formats.ros_map import FREE, OCCUPIED, RosMap, save_ros_map
from trundle.core.geometry import Pose
from trundle.storage.reports.room_picture import DOOR, VIEWPOINT


def save_home(folder, floor=FREE):
    """A room of 4 x 3 m below one of 4 x 2 m, on a map that is turned a quarter."""
    cells = np.full((130, 100), OCCUPIED, np.int8)
    cells[10:70, 10:90] = cells[72:112, 10:90] = cells[70:72, 20:36] = floor
    save_ros_map(RosMap(cells, 0.05, Pose(10, 20, math.pi / 2)), folder / "home.yaml")


def has_colour(path, colour):
    """Outside the legend, which has every colour."""
    return (cv2.imread(str(path))[:, :-230] == colour).all(axis=2).any()


@pytest.mark.slow
def test_rooms_are_written_in_the_pictures_pixels_and_the_maps_frame(trundle, tmp_path):
    save_home(tmp_path)
    result = trundle("rooms home.yaml --out o")
    assert result.stdout.startswith("2 rooms, 1 door."), result.stderr
    labels = cv2.imread(str(tmp_path / "o/labels.png"), cv2.IMREAD_UNCHANGED)
    assert (labels.dtype, labels.shape) == (np.uint16, (130, 100))
    assert (labels[100, 50], labels[30, 50], labels[10, 50]) == (1, 2, 0)
    written = json.loads((tmp_path / "o/rooms.json").read_text())
    (large, small), (door,) = written["rooms"], written["doors"]
    assert (written["format"], large["neighbours"], small["doors"]) == (1, [2], [0])
    assert (large["area"], small["area"]) == pytest.approx((12, 8), abs=0.1)
    assert large["centre"] == pytest.approx((8, 22.5), abs=0.1)
    corners = [(6.5, 20.5), (6.5, 24.5), (9.5, 20.5), (9.5, 24.5)]
    assert sorted(map(tuple, np.round(large["outline"], 1))) == corners
    assert (*door["centre"], door["width"]) == pytest.approx((6.45, 21.4, 0.8), abs=0.06)
    assert has_colour(tmp_path / "o/rooms.png", DOOR)


@pytest.mark.slow
def test_trapezoids_come_with_viewpoints(trundle, tmp_path):
    save_home(tmp_path)
    result = trundle("rooms home.yaml --method trapezoids --out o")
    assert "100.0% of the floor is seen from 2 viewpoints" in result.stdout, result.stderr
    written = json.loads((tmp_path / "o/rooms.json").read_text())
    assert sorted(x > 6.45 for x, _ in written["viewpoints"]) == [False, True]
    assert has_colour(tmp_path / "o/rooms.png", VIEWPOINT)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "cause"),
    [("home.yaml", "no free floor"), ("home.pgm", "is a picture"), ("no.yaml", "cannot be read")],
)
def test_what_has_no_rooms_is_refused(trundle, tmp_path, name, cause):
    save_home(tmp_path, floor=OCCUPIED)
    result = trundle(f"rooms {name} --out o")
    assert result.returncode == 2
    assert result.stderr.startswith(name)
    assert cause in result.stderr
