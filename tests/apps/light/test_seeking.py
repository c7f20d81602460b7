import math

import numpy as np
import pytest

import trundle
from tests.support import refusal
from trundle.apps.light.files import load_light_table, save_light_table
from trundle.apps.light.metrics import shortest_way
from trundle.apps.light.seeking import DIRECTIONS, LightLessons, LightSeeker, reward
from trundle.core.geometry import Pose


def lessons():
    return LightLessons()


def table_file(bench, best):
    known = lessons()
    known.table.rows = {n: np.eye(3)[action].tolist() for n, action in enumerate(best)}
    save_light_table(known, path := bench.folder / "table.yaml")
    return path


def test_rewards():
    cases = [(1.5, 1.5, 0.5), (0.1, -0.1, 0), (-1.25, -1.5, 0.5), (3.1, 3.1, 0), (1.5, 1.4, 0.1)]
    assert [reward(*case) for case in cases] == [1, 1, -1, -1, 0]


@pytest.mark.parametrize(
    ("credit", "learnt"), [("sensed", [0, 0.3, 0]), ("commanded", [0, 0, 0.3])]
)
def test_the_credit_goes_to_the_turn_that_was_made_or_to_the_one_asked_for(credit, learnt):
    known = lessons()
    known.episodes, known.table.rows[2] = 99, [0.0, 0.0, 1e-5]
    seeker = LightSeeker(known, credit, np.random.default_rng(0))
    assert seeker.steer(1.7, 0.0, 0.5).angular < 0
    seeker.steer(1.4, 0.5, 0.5)
    assert known.table.values(2) == pytest.approx(learnt, abs=1e-3)


def test_the_shortest_way_is_straight_ahead_or_round_a_bend():
    assert shortest_way(Pose(), (3, 0), 0.56) == pytest.approx(2.5, abs=0.001)
    assert shortest_way(Pose(), (-3, 1.12), 0.56) == pytest.approx(0.56 * math.pi + 2.5, abs=0.005)


@pytest.mark.slow
def test_a_run_goes_on_from_a_saved_table_and_saves_and_shows_it(bench):
    settings = {"episodes": 1, "tests": 2, "table": table_file(bench, [0, 1, 1, 1, 1, 2, 2, 2])}
    text = settings["table"].read_text().replace("episodes: 0", "episodes: 30")
    settings["table"].write_text(text)
    report = trundle.start("seek-light", settings=settings).finish(bench.folder / "out")
    assert report["truth"]["light_reached"] == 1
    assert 1 <= report["truth"]["light_path_ratio"] <= 1.13
    saved = load_light_table(bench.folder / "out" / "light-table.yaml")
    assert saved.episodes == 31
    assert saved.light_table != load_light_table(settings["table"]).light_table
    assert (bench.folder / "out" / "light-table.png").is_file()


def test_the_truth_does_not_take_the_robots_word_for_where_the_light_is(bench):
    steps = "{mark_out_arena: {x: -2, y: -3}}, seek_light"
    path = bench.write("m.yaml", f"mission: m\ntree: {{sequence: [{steps}]}}")
    report = trundle.start(path, robot="txt1", world="light-arena").finish()
    assert report["belief"]["light_episodes"][0]["end"] == "reached"
    assert report["truth"]["light_reached"] == 0


def test_a_table_with_a_row_missing_is_refused(bench):
    path = table_file(bench, [0] * len(DIRECTIONS))
    path.write_text(path.read_text().replace("  behind left:", "#"))
    assert "table.yaml:4: light_table: there is no row for 'behind left'" in refusal(
        load_light_table, path
    )


def test_a_missing_table_is_one_mistake(bench):
    told = refusal(bench.mission, "{recall_light_table: gone.yaml}")
    assert "there is no file" in told and "unknown choice" not in told
