"""What a release has stored must open, whole, in every later one. The samples never change;
scenario.yaml is run by the pytest plugin, and with it the mission, the robot and the world."""

import json
import shutil

import pytest

import trundle
from tests.release.apps import ABSENT
from tests.support import SAMPLES
from trundle.authoring.checking import check_file
from trundle.control.avoidance.experience import load_experience
from trundle.control.avoidance.policy import load_policy
from trundle.core.formats.ros_map import FREE, load_ros_map
from trundle.learning.checkpoints import load_checkpoint
from trundle.storage.home.folder import HomeFolder
from trundle.storage.logs.reading import read_log
from trundle.storage.recording.reader import Recording
from trundle.storage.recording.tape import ticks_of


def keys_of(value, prefix=""):
    if isinstance(value, list):
        return {key for item in value for key in keys_of(item, prefix)}
    items = value.items() if isinstance(value, dict) else ()
    return {k for key, item in items for k in (prefix + key, *keys_of(item, f"{prefix}{key}."))}


def stored(name):
    return json.loads((SAMPLES / name).read_text(encoding="utf-8"))


def test_the_files_that_people_write_pass_the_check():
    excused = {name for app in ABSENT for name in app.samples}
    paths = [path for path in SAMPLES.glob("*.yaml") if path.name not in excused]
    assert len({check_file(str(path), None, {}) for path in paths}) == 8 - len(excused)


def test_what_the_robots_have_learnt_is_whole():
    assert load_policy(SAMPLES / "training/policy.npz").shape == (8,)
    assert load_checkpoint(SAMPLES / "training/checkpoint.npz").progress.steps >= 2000
    assert len(load_experience(SAMPLES / "run/experience.npz")) >= 1


def test_a_home_is_lived_in_again(tmp_path):
    home = HomeFolder(shutil.copytree(SAMPLES / "home", tmp_path / "home"))
    assert home.memory().trail.any()
    assert [run.mission for run in home.runs()] == ["part"]
    with trundle.start(SAMPLES / "mission.yaml", home=home.path) as run:
        report = run.finish()
    assert report["status"] == "success"
    assert [room["name"] for room in report["belief"]["rooms"]] == ["room 1", "room 2"]
    assert [zone.name for zone in run.robot.fences.markings.keep_out] == ["bowl"]


def test_a_run_opens_and_todays_report_has_all_its_keys():
    report = stored("run/report.json")
    with Recording(SAMPLES / "run") as recording:
        assert sum(1 for _ in ticks_of(recording)) == report["ticks"]
    assert len(read_log(SAMPLES / "run").stamps) > 15
    assert (load_ros_map(SAMPLES / "run/map.yaml").cells == FREE).any()
    assert keys_of(report) <= keys_of(trundle.start(SAMPLES / "mission.yaml").finish())


@pytest.mark.slow
def test_todays_maps_and_rooms_are_told_with_the_same_keys(trundle, tmp_path):
    assert trundle(f"slam '{SAMPLES}/run' --out .").returncode == 0
    assert trundle(f"rooms '{SAMPLES}/run/map.yaml' --out .").returncode == 0
    for name in ("slam.json", "rooms.json"):
        assert stored(name).keys() <= json.loads((tmp_path / name).read_text()).keys()


@pytest.mark.slow
def test_a_study_goes_on(trundle, tmp_path):
    shutil.copy(SAMPLES / "training/study.db", tmp_path)
    flags = "--learning-rate 0.001 --discount 0.95 --epsilon-decay 0.1 --shape 8 --steps 1000"
    result = trundle(f"tune --sampler grid {flags} --jobs 1 --out .")
    assert "Trial 0 is best, with -0.733" in result.stdout, result.stderr
