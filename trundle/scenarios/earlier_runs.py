"""What comes before a scenario's own run: a copy of its home, and earlier runs in it."""

import shutil
from pathlib import Path

import numpy as np

from trundle.core.formats.files import make_folder
from trundle.scenarios.expectations import Unmet
from trundle.scenarios.loading import Scenario
from trundle.scenarios.simulation import Simulation
from trundle.scenarios.staging import known_map
from trundle.sim.loading import load_world
from trundle.sim.simulator import Simulator
from trundle.storage.home.folder import HomeFolder
from trundle.storage.home.store import HomeStore


class Past:
    """A scenario's earlier runs, played in a scratch copy of its home when this is made.

    `cut_off` is the simulator of the last run, if its power was cut. `unmet` lists the runs that
    did not end as they should.
    """

    def __init__(self, scenario: Scenario, seed: int, folder: Path) -> None:
        self._scenario, self._folder = scenario, folder
        self.cut_off: Simulator | None = None
        self.unmet: list[Unmet] = []
        if scenario.home:
            _copy(scenario.home, HomeFolder(folder))
        for number in range(len(scenario.before)):
            self._play(number, seed)

    def hand_over(self, run: Simulation) -> None:
        """Give a run the home and the map; after a power cut, the robot and the floor too."""
        if self.cut_off:
            run.simulator.go_on_from(self.cut_off)
        has_home = self._scenario.home or self._scenario.before
        stage, body = run.mission.file.stage, run.simulator.body
        given = self._scenario.given_map or known_map(stage, body.world, body.profile)
        run.living_in(HomeStore(self._folder) if has_home else None, given)

    def _play(self, number: int, seed: int) -> None:
        scenario, label = self._scenario, f"earlier run {number + 1}"
        (mission, source), written = scenario.before[number], scenario.written
        world = load_world(source, scenario.profile.body.radius, seed)
        own_seed = int(np.random.default_rng([seed, number]).integers(2**31))  # noise of its own
        with Simulation(mission, scenario.profile, world, own_seed, written.battery) as run:
            self.hand_over(run)
            cut, end = written.before[number].cut_power, written.limit
            if cut is not None:
                end = run.simulator.rng("cut").uniform(min(np.ravel(cut)), max(np.ravel(cut)))
            while not (outcome := run.attempt_tick()) and run.simulator.time < end:
                pass
            self.cut_off = None if outcome or cut is None else run.simulator
            if self.cut_off:
                run.cut_power()
            elif cut is not None:
                self.unmet.append(Unmet(label, "its power to be cut", "a run that ended before"))
            elif not outcome or outcome.status != "success":
                self.unmet.append(Unmet(label, "success", outcome.reason if outcome else "no end"))


def _copy(source: Path, to: HomeFolder) -> None:
    """Copy a home's files, so that a scenario never changes the home that it names."""
    make_folder(to.path)
    if source.is_file():
        shutil.copyfile(source, to.markings_file)
    for file in (to.markings_file, to.memory_file):
        if (source / file.name).is_file():
            shutil.copyfile(source / file.name, file)
