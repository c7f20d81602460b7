import cv2
import numpy as np
import pytest

from tests.support import refusal
from trundle.core.formats.ros_map import FREE, OCCUPIED, UNKNOWN, RosMap, load_ros_map, save_ros_map
from trundle.core.geometry import Pose


def write_map(folder, pixels, extra="", image="m.png"):
    cv2.imwrite(str(folder / "m.png"), np.array(pixels, np.uint8))
    (folder / "m.yaml").write_text(f"image: {image}\nresolution: 0.05\norigin: [0, 0, 0]\n{extra}")
    return folder / "m.yaml"


def test_every_cell_keeps_its_class_through_save_and_load(tmp_path):
    cells = np.random.default_rng(0).choice([FREE, OCCUPIED, UNKNOWN], (31, 47)).astype(np.int8)
    save_ros_map(RosMap(cells, 0.02, Pose(-1.28, 3.5, 0.25)), tmp_path / "map.yaml")
    loaded = load_ros_map(tmp_path / "map.yaml")
    assert np.array_equal(loaded.cells, cells)
    assert (loaded.resolution, loaded.origin) == (0.02, Pose(-1.28, 3.5, 0.25))


@pytest.mark.parametrize(
    ("pixels", "extra", "cells"),
    [
        ([[0], [254]], "", [[FREE], [OCCUPIED]]),
        ([[0, 128, 254]], "negate: true", [[FREE, UNKNOWN, OCCUPIED]]),
        ([[0, 100, 255]], "mode: RAW", [[FREE, OCCUPIED, UNKNOWN]]),
        ([[[255, 255, 255, 255], [255, 255, 255, 0]]], "", [[FREE, UNKNOWN]]),
    ],
)
def test_pixels_are_read_as_ros_reads_them(tmp_path, pixels, extra, cells):
    assert load_ros_map(write_map(tmp_path, pixels, extra)).cells.tolist() == cells


def test_unknown_grey_stays_unknown_under_a_lax_threshold(tmp_path, caplog):
    loaded = load_ros_map(write_map(tmp_path, [[205, 254]], "free_thresh: 0.25"))
    assert loaded.cells.tolist() == [[UNKNOWN, FREE]]
    assert len(caplog.records) == 1
    assert "m.yaml:4" in caplog.text


@pytest.mark.parametrize("image", ["/home/pi/maps/m.png", r"C:\maps\m.png"])
def test_a_picture_from_another_computer_is_found_beside_the_map(tmp_path, image):
    assert load_ros_map(write_map(tmp_path, [[254]], image=image)).cells.tolist() == [[FREE]]


def test_a_missing_or_broken_picture_is_named(tmp_path):
    assert "m.yaml:1: image: cannot find" in refusal(
        load_ros_map, write_map(tmp_path, [[0]], image="gone.png")
    )
    path = write_map(tmp_path, [[0]])
    (tmp_path / "m.png").write_bytes(b"P5\n# a comment\n9 9\n255\nshort")
    assert "m.png: is not a whole" in refusal(load_ros_map, path)
