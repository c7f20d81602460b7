import errno
import os
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.storage.home.flat import FLAT, NAMED, at_home, live, names
from tests.support import assert_clean_finish, finish, refusal, tick_until
from trundle.core.errors import InputError, Place
from trundle.core.formats.archives import packed, unpacked
from trundle.perception.home.memory import Memory
from trundle.storage.home.folder import HomeFolder
from trundle.storage.home.store import JOB_LIFETIME, HomeStore
from trundle.storage.recording.reader import Recording
from trundle.storage.recording.replay import replay


@pytest.mark.slow
def test_the_second_run_skips_mapping_and_copes_with_moved_furniture(bench, home):
    (home / "home.yaml").write_text(NAMED)
    moved = FLAT.replace("at: [3.9, 0.3], box: [0.5, 0.5]", "at: [3.4, 1.75], box: [1.4, 0.8]")
    run = at_home(bench, "clean-home", moved)
    tick_until(run, lambda: run.command.brush)
    assert run.robot.time < 7.9
    record = finish(run)
    assert_clean_finish(record, coverage=0.974, clearance=0.028)
    assert set(names(record)) == {"Hall", "kitchen"}
    memory = HomeFolder(home).memory()
    was_box, is_front = memory.grid.look_up(memory.log_odds, np.array([(-3.36, 0.8), (-3, -0.25)]))
    assert was_box < 0 < is_front
    assert [(run.mission, run.status) for run in HomeFolder(home).runs()] == [
        ("map-home", "success"),
        ("clean-home", "success"),
    ]


@pytest.mark.slow
def test_a_room_that_opens_later_is_added_and_one_that_shuts_is_kept(bench):
    shut = FLAT.replace("width: 0.7", "width: 0.7, open: false")
    assert names(live(bench, "map-home", shut)) == ["room 1"]
    markings = bench.folder / "home" / "home.yaml"
    markings.write_text(markings.read_text().replace("room 1", "hall"))
    assert names(live(bench, "map-home")) == ["hall", "room 2"]
    assert names(live(bench, "map-home", shut)) == ["hall", "room 2"]


def test_a_dock_that_has_been_moved_is_learnt_by_starting_on_it(bench, home):
    moved = FLAT.replace("at: [0.05, 1.1], facing: 0", "at: [3.2, 2.15], facing: -90 deg")
    record = live(bench, "visit-rooms", moved, stay="0 s")
    assert record.outcome.status == "success" and record.truth.measures["docked"]
    assert HomeFolder(home).memory().berth.point == pytest.approx((-2.9, -0.8), abs=0.04)


@pytest.mark.slow
def test_after_a_power_cut_the_job_goes_on_from_where_the_robot_stands(bench, home):
    first = at_home(bench, "clean-home")
    tick_until(first, lambda: first.robot.time > 150)
    first.cut_power()
    memory, path = HomeFolder(home).memory(), first.robot.map.tracks.path
    older = path[(path[:, 0] < 140) & (path[:, 3] > 0), 1:3]
    assert memory.grid.look_up(memory.cleaned, older).all()
    assert HomeFolder(home).runs()[-1].status == "cut off"
    second = at_home(bench, "clean-home", seed=1)
    second.simulator.go_on_from(first.simulator)
    record = finish(second)
    assert_clean_finish(record, coverage=0.98, clearance=0.034)
    assert record.robot.time < 105  # the whole job takes over 260 s
    assert HomeFolder(home).memory().unfinished is None


def test_an_unfinished_job_outlasts_an_errand_but_not_a_day(bench, home):
    run = at_home(bench, "clean-home")
    tick_until(run, lambda: run.robot.time > 30)
    run.close("stopped")
    live(bench, "{wait: 1}")
    memory = HomeFolder(home).memory()
    assert memory.unfinished and memory.cleaned.any()
    old = replace(memory, saved_at=memory.saved_at - JOB_LIFETIME)
    (home / "memory.npz").write_bytes(old.pack())
    with HomeStore(home) as home_store:
        assert not (home_store.memory.unfinished or home_store.memory.cleaned.any())


def test_a_full_disk_leaves_the_old_files_and_is_told(bench, home, monkeypatch, caplog):
    def no_space(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    before = {file.name: file.read_bytes() for file in home.iterdir()}
    run = at_home(bench, "{sequence: [undock, {turn: 180 deg}, {move: 1 m}]}")
    monkeypatch.setattr(os, "fsync", no_space)
    assert "memory.npz: cannot be written: No space left on device" in refusal(run.finish)
    assert run.outcome.status == "success"
    assert caplog.text.count("keeps its earlier files") == 1
    assert {file.name: file.read_bytes() for file in home.iterdir()} == before


def test_one_run_at_a_time_and_drafts_are_cleared_away(home):
    (draft := home / ".memory.npz.123.part").write_text("half")
    with HomeStore(home):
        assert "in use by another run" in refusal(HomeStore, home)
    assert not draft.exists()


@pytest.mark.parametrize("name", ["memory.npz", "runs.json", "home.yaml"])
def test_a_damaged_file_is_refused_and_left_alone(home, name):
    (home / name).write_bytes(damaged := b"{" + (home / name).read_bytes()[:40])
    assert name in refusal(HomeStore, home)
    assert (home / name).read_bytes() == damaged


@given(st.data())
def test_a_memory_whose_parts_do_not_fit_is_refused(mapped, data):
    header, arrays = unpacked((mapped / "memory.npz").read_bytes(), "memory", Place("it"))
    name = data.draw(st.sampled_from(sorted(arrays.keys() - {"drops", "dirt"})))
    change = data.draw(st.sampled_from([lambda a: a[:-2], lambda a: a[:0]]))
    with pytest.raises(InputError, match="is damaged"):
        Memory.unpack(packed("memory", header, arrays | {name: change(arrays[name])}), Place("it"))


def test_a_trial_off_the_dock_leaves_no_map(bench):
    live(bench, "{move: 0.3 m}", FLAT + "start: {at: [1, 1], facing: 0}")
    assert not (bench.folder / "home" / "memory.npz").exists()


def test_a_run_in_a_home_replays_with_the_edits_made_meanwhile(bench, home, monkeypatch):
    monkeypatch.setattr("trundle.storage.home.store._LOOK_PERIOD", 0)
    run = at_home(bench, "{sequence: [undock, {go_to: {x: -3, y: 0}}]}")
    run.log_to(bench.folder)
    tick_until(run, lambda: run.robot.time > 8)
    (home / "home.yaml").write_text("virtual_walls: [[[-1.9, -1], [-1.9, 1]]]")
    record = finish(run)
    assert "no way" in record.outcome.reason
    verdict = replay(Recording(bench.folder))
    assert (verdict.ticks, verdict.differences) == (record.tick_count, ())


@pytest.mark.slow
def test_the_commands(trundle, home):
    (home / "home.yaml").write_text(NAMED)
    told = trundle("home home --forget drops").stdout
    assert "kitchen" in told and "map-home: success" in told
    refused = trundle("run clean-home --home home --set rooms=hall,kitchn")
    assert refused.returncode == 2 and refused.stderr.count("Did you mean 'kitchen'") == 1
    assert "is no home" in trundle("home nowhere").stderr
