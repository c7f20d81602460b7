import json

import numpy as np
import pytest

from tests.support import finish
from trundle.hardware.profile import load_profile
from trundle.scenarios.simulation import Simulation
from trundle.storage.recording.reader import Recording
from trundle.storage.recording.replay import replay
from trundle.storage.reports.outputs import write_outputs
from trundle.storage.reports.sections import sections_of

WORLD = """
world: hall
walls: [[[-1, -2], [6, -2], [6, 2], [-1, 2], [-1, -2]]]
start: {at: [0, 0], facing: 0}
marbles: [[3, 1], [5, -1]]
"""


@pytest.mark.slow
@pytest.mark.parametrize("emulated", [False, True])
def test_marbles_are_reported_and_a_replay_places_them_to_the_last_bit(bench, emulated):
    mission, profile = bench.mission("{wait: 0.5 s}"), load_profile("marble-hunter")
    run = Simulation(mission, profile, bench.world(WORLD), emulated=emulated)
    run.require("marbles")
    path = run.log_to(bench.folder).path
    write_outputs(record := finish(run), bench.folder)
    waiting = json.loads((bench.folder / "report.json").read_text())["belief"]["marbles_waiting"]
    assert np.array(sorted(waiting)) == pytest.approx(np.array([(3, 1), (5, -1)]), abs=0.1)
    assert sections_of(record)[0].lines() == {"marbles": "0 collected, 2 waiting; in truth 0 of 2"}
    again = []
    with Recording(path) as recording:
        replay(recording, after_tick=lambda run: again.append(run.robot.marbles))
    assert again[-1].waiting == run.robot.marbles.waiting
