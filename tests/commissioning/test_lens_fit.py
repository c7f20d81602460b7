from functools import cache

import cv2
import numpy as np
import pytest

from tests.support import CAMERA_CART, refusal
from trundle.commissioning.chessboards import find_chessboards, parse_pattern
from trundle.commissioning.lens_fit import fit_lens, lens_changes
from trundle.core.formats.editing import with_value
from trundle.hardware.camera import Camera
from trundle.hardware.profile import load_profile

USUAL = Camera(kind="camera")
TRUE = Camera(
    kind="camera",
    field_of_view=1.15,
    aspect=1.02,
    centre=(0.52, 0.47),
    distortion={"k1": -0.2, "k2": 0.08, "p1": 0.003, "p2": -0.002},
)
# A turn as a rotation vector, and the place of the board's middle, in squares.
TILTED = [
    ((0.45, 0.0, 0.1), (0, 0, 12)),
    ((-0.3, 0.4, 0.0), (-4.5, -3, 17)),
    ((-0.3, -0.4, 0.1), (4, -3, 17)),
    ((0.3, 0.4, -0.1), (-4.5, 3.5, 17)),
    ((0.3, -0.4, 0.0), (4, 3.5, 17)),
    ((0.0, 0.5, 0.3), (0, 0, 14)),
]
SQUARE_ON = [((0.0, 0.0, 0.1 * n), (n - 2, 0, 15 + n)) for n in range(5)]


@cache
def photograph(turn, place):
    """Of a board of 10 by 7 squares, by following each pixel's ray."""
    slopes = cv2.resize(TRUE.slopes(), None, fx=2, fy=2)
    to_camera = np.column_stack([cv2.Rodrigues(np.array(turn))[0][:, :2], place])
    on_board = cv2.perspectiveTransform(slopes, np.linalg.inv(to_camera))
    x, y = on_board[..., 0] + 5, on_board[..., 1] + 3.5
    is_black = (x > 0) & (x < 10) & (y > 0) & (y < 7) & ((np.floor(x) + np.floor(y)) % 2 == 0)
    grey = cv2.resize(np.where(is_black, 40.0, 210.0), TRUE.size, interpolation=cv2.INTER_AREA)
    return (grey + np.random.default_rng(0).normal(0, 3, grey.shape)).astype(np.uint8)


def album(bench, views):
    (folder := bench.folder / "boards").mkdir()
    for number, view in enumerate(views):
        cv2.imwrite(str(folder / f"{number}.png"), photograph(*view))
    return folder


def fitted(folder, camera=USUAL):
    return fit_lens(find_chessboards(folder, (9, 6)), camera)


@pytest.mark.slow
def test_the_command_finds_a_known_lens_and_writes_it_to_the_profile(trundle, bench):
    (album(bench, TILTED) / "empty.jpg").touch()
    profile = bench.write("robot.yaml", CAMERA_CART.read_text())
    result = trundle("calibrate --robot robot.yaml --chessboards boards")
    assert result.returncode == 0 and "6 pictures fit" in result.stdout
    assert "empty.jpg: left out" in result.stderr
    camera = load_profile(profile).sensor(Camera)
    assert camera.focal_length == pytest.approx(TRUE.focal_length, rel=0.01)
    assert camera.distortion.k1 == pytest.approx(-0.2, abs=0.02)
    assert np.abs(camera.slopes() - TRUE.slopes()).mean() * TRUE.focal_length < 1


@pytest.mark.parametrize(
    "keys",
    ["distortion: {}", "distortion:\n      k1: 0.1  # old\n    centre:\n      - 50%\n      - 50%"],
)
def test_a_lens_is_written_over_an_earlier_one_in_any_layout(bench, keys):
    text = CAMERA_CART.read_text()
    text = text.replace("- kind: camera", f"- kind: camera\n    {keys}\n   ")
    before = load_profile(bench.write("robot.yaml", text))
    camera = before.sensor(Camera)
    for change in lens_changes(before.sensors.index(camera), camera, TRUE):
        text = with_value(text, *change)
    after = load_profile(bench.write("robot.yaml", text)).sensor(Camera)
    assert after.matrix == pytest.approx(TRUE.matrix)
    assert after.distortion.coefficients == pytest.approx(TRUE.distortion.coefficients)


def test_pictures_that_cannot_settle_a_lens_are_refused_with_the_reason(bench):
    assert "cannot be read as a folder" in refusal(fitted, bench.folder / "nowhere")
    assert "holds no pictures" in refusal(fitted, bench.folder)
    assert "as in 9x6" in refusal(parse_pattern, "9 by 6")
    folder = album(bench, SQUARE_ON)
    assert "tilt it" in refusal(fitted, folder)
    cv2.imwrite(str(folder / "0.png"), np.zeros((240, 320), np.uint8))
    assert "4 of 5 pictures" in refusal(fitted, folder)
    cv2.imwrite(str(folder / "1.png"), np.zeros((48, 64), np.uint8))
    assert "1.png: is 64 x 48, but 0.png is 320 x 240" in refusal(fitted, folder)


def test_a_bent_board_and_a_wrong_shape_of_picture_are_named(bench):
    boards = find_chessboards(album(bench, TILTED), (9, 6))
    assert "shape" in refusal(fit_lens, boards, Camera(kind="camera", size=(320, 180)))
    corners = boards.corners[boards.folder / "3.png"]
    corners[:, 1] += 3 * np.sin(corners[:, 0] / 10)
    assert "3.png: its corners fit" in refusal(fit_lens, boards, USUAL)


def test_a_distortion_that_folds_the_picture_is_refused(bench):
    text = CAMERA_CART.read_text()
    text = text.replace("- kind: camera", "- kind: camera\n    distortion: {k1: -0.9}\n   ")
    assert "folds back" in refusal(load_profile, bench.write("robot.yaml", text))
