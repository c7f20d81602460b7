import pytest

from tests.rigs import edited
from tests.support import SONAR_CART, VACUUM, refusal
from trundle.hardware.profile import ROBOTS, Profile, bare_profile, load_profile

WRONG_UNITS = [
    ("vacuum", "radius: ", "17 cm", "17"),
    ("vacuum", "head_width: ", "25 cm", "25 m"),
    ("vacuum", "track: ", "235 mm", "235"),
    ("vacuum", "track: ", "235 mm", "235 cm"),
    ("vacuum", "wheel_diameter: ", "72 mm", "72"),
    ("vacuum", "max_speed: ", "0.3 m/s", "0.3 mm/s"),
    ("vacuum", "radius_error: ", "1%", "1"),
    ("vacuum", "slip: ", "2%", "2"),
    ("vacuum", "cleaning: ", "90 min", "90"),
    ("vacuum", "standing: ", "8 h", "8"),
    ("vacuum", "standing: ", "8 h", "8 s"),
    ("vacuum", "min_range: ", "15 cm", "15"),
    ("vacuum", "max_range: ", "12 m", "12 cm"),
    ("vacuum", "noise: ", "1 cm", "1"),
    ("vacuum", "bias: ", "0.5 deg/s", "0.5"),
    ("vacuum", "[[", "9.5 cm", "9.5"),
    ("vacuum", "at: [", "15 cm", "15"),
    ("txt1", "wheelbase: ", "33 cm", "33"),
    ("txt1", "turning_radius: ", "56 cm", "56"),
    ("txt1", "steering_error: ", "1.5 deg", "1.5"),
    ("txt1", "field_of_view: ", "240 deg", "240"),
    ("txt1", "lost: ", "1%", "1"),
]


@pytest.mark.parametrize(("robot", "key", "meant", "written"), WRONG_UNITS)
def test_a_wrong_unit_is_refused_with_the_likely_one(bench, robot, key, meant, written):
    text = ROBOTS.find(robot).read_text()
    line = text[: text.index(key + meant)].count("\n") + 1
    (told,) = refusal(load_profile, edited(bench, robot, (key + meant, key + written))).splitlines()
    assert f"robot.yaml:{line}: " in told
    assert told.endswith(f"did you mean {meant}?")


@pytest.mark.parametrize(
    ("robot", "old", "new", "said"),
    [
        ("vacuum", "max_speed: 0.3 m/s", "max_speed: 300", "did you mean 300 mm/s?"),
        ("vacuum", "acceleration: 0.5 m/s2", "acceleration: 50", "did you mean 50 cm/s2?"),
        ("vacuum", "motor_lag: 0.1 s", "motor_lag: 100", "did you mean 100 ms?"),
        ("vacuum", "max_range: 12 m", "max_range: 12000", "did you mean 12000 mm?"),
        ("vacuum", "15 cm\n    max_range: 12 m", "2 m\n    max_range: 1 m", "a max_range of 1 m"),
        ("vacuum", "[-10 deg, 90 deg]", "[-5, 5]", "did you mean 5 deg?"),
        ("vacuum", "bias: 0 deg/s", "bias: -1.2", "did you mean -1.2 deg/s?"),
        ("vacuum", "body:", "settings: {speeds: {cruise: 20}}\nbody:", "did you mean 20 cm/s?"),
        ("rover", "sag: 0.6 V", "sag: 600", "did you mean 600 mV?"),
        ("rover", "sag: 0.6 V", "cut_off: 9.6 V", "for one cell, which is full at 4.2 V"),
        ("rover", "sag: 0.6 V", "curve: [[1 V, 0], [1.4 V, 1]]", "below the usual cut_off"),
        ("rover", "volts: 5 V", "volts: 5000", "did you mean 5000 mV?"),
        ("rover", "free_speed: 0.6 m/s", "free_speed: 60", "did you mean 60 cm/s?"),
        ("txt1", "port: 5005", "port: 5005, delay: 40", "did you mean 40 ms?"),
        (SONAR_CART, "kind: sonar", "kind: gps\n    noise: 2500\n  - kind: sonar", "2500 mm?"),
    ],
)
def test_other_impossible_values_are_refused(bench, robot, old, new, said):
    assert said in refusal(load_profile, edited(bench, robot, (old, new)))


@pytest.mark.parametrize(
    ("radius", "track", "wheel", "speed", "lasting", "sensor"),
    [
        ("25 mm", "45 mm", "9 mm", "1 cm/s", "90 s", "cliff, at: [[2 cm, 0]]"),
        ("75 cm", "1.2 m", "80 cm", "12 m/s", "40 h", "camera, at: [-2 m, 0], height: 3 m"),
        ("0.2", "0.45", "0.3", "0.5", "7200", "dock_beams, at: [1.1, 0], lost: 100%"),
    ],
)
def test_unusual_robots_are_accepted(bench, radius, track, wheel, speed, lasting, sensor):
    text = f"""
    robot: odd
    body: {{radius: {radius}}}
    drive: {{kind: differential, track: {track}, wheel_diameter: {wheel}, counts_per_turn: 12,
      max_speed: {speed}, acceleration: 2}}
    battery: {{driving: {lasting}, standing: {lasting}, charging: {lasting}}}
    sensors: [{{kind: {sensor}}}]
    """
    assert load_profile(bench.write("odd.yaml", text)).robot == "odd"


def test_the_profile_in_a_recording_is_not_held_to_the_limits():
    stored = VACUUM.model_dump()
    stored["drive"]["track"] = 235.0
    assert bare_profile(stored).drive.track == Profile.model_validate(stored).drive.track == 235
