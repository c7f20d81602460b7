import numpy as np
import pytest

from tests.rigs import edited
from tests.support import ROOM, assert_clean_finish, finish, refusal
from trundle.hardware.profile import load_profile

OPEN = ROOM.replace("dock: {at: [0.05,", "start: {at: [0.5,")


def tuned(bench, settings):
    return load_profile(edited(bench, "vacuum", ("body:", f"settings: {settings}\nbody:")))


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ("{guard: {margin: 1 cm}}", "margin: should be greater than or equal to 0.02"),
        ("{guard: {wheel_margin: 0}}", "wheel_margin: should be greater"),
        ("{guard: {reverse_speed: 0.3 m/s}}", "reverse_speed: should be less"),
        ("{guard: {margin: 3 s}}", "is not a length"),
        ("{gaurd: {margin: 3 cm}}", "Did you mean 'guard'?"),
        ("{pure_pursuit: {lookahead: 9 cm}}", "Did you mean 'look_ahead'?"),
        ("{gaps: {passing: 2 cm}}", "the passing gap must be 3 cm or more"),
        ("{gaps: {passing: 5 cm, edge: 4 cm}}", "the edge gap must be at least"),
        ("{guard: {margin: 10 cm}}", "need a comfortable_gap of 13 cm"),
        ("[1]", "expected lines"),
    ],
)
def test_a_bad_setting_is_refused_at_its_line(bench, settings, cause):
    told = refusal(tuned, bench, settings)
    assert "robot.yaml:5" in told and cause in told


def test_settings_survive_being_recorded(bench):
    profile = tuned(bench, "{gaps: {edge: 6 cm}, pure_pursuit: {look_ahead: 9 cm}}")
    assert type(profile).model_validate_json(profile.model_dump_json()) == profile
    assert profile.settings.of_parts == {"pure_pursuit": {"look_ahead": 0.09}}


def test_the_guard_keeps_the_margin_that_is_set(bench):
    profile = tuned(bench, "{guard: {margin: 6 cm}}")
    record = finish(bench.simulation("{move: 3 m}", OPEN, profile=profile))
    assert record.truth.measures["clearance_m"] == pytest.approx(0.06, abs=0.012)


def test_paths_are_driven_at_the_speeds_that_are_set(bench):
    profile = tuned(bench, "{speeds: {cruise: 0.1 m/s, turn_rate: 0.5 rad/s}}")
    track = finish(bench.simulation("{go_to: {x: 0, y: 0.7}}", OPEN, profile=profile)).truth.track
    steps = np.abs(np.diff(track[:, 1:4], axis=0)).max(axis=0) / 0.05
    assert steps[1:] == pytest.approx((0.1, 0.5), rel=0.1)


@pytest.mark.slow
def test_a_wider_margin_widens_the_gaps_and_the_room_is_still_cleaned(bench):
    record = finish(bench.simulation("clean-home", profile=tuned(bench, "{guard: {margin: 5 cm}}")))
    assert_clean_finish(record, coverage=0.94)
    assert record.truth.measures["clearance_m"] > 0.058
