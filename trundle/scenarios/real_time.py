"""An emulated run in real time."""

from pathlib import Path

from trundle.hardware.profile import Profile
from trundle.scenarios.metrics import Scoreboard
from trundle.scenarios.simulation import truth_of
from trundle.scenarios.staging import furnished
from trundle.sim.emulators.real_time import RealTimeBackend
from trundle.sim.world import World
from trundle.storage.recording.recorder import Recorder
from trundle.storage.reports.folders import WHEELS
from trundle.storage.reports.record import Truth
from trundle.storage.reports.recorded_run import RecordedRun
from trundle.trees.mission import Mission
from trundle.trees.run import Outcome


class RealTimeEmulation(RecordedRun):
    """A run through the real drivers against emulated devices, paced by the wall clock."""

    def __init__(
        self, mission: Mission, profile: Profile, world: World, seed: int, battery: float
    ) -> None:
        world = furnished(mission.file.stage, world, profile, seed)
        self._emulation, self._seed = RealTimeBackend(profile, world, seed, battery), seed
        super().__init__(mission, profile, self._emulation)

    def log_to(self, folder: Path, *more: str) -> Recorder:
        recorder = super().log_to(folder, WHEELS, *more)
        self._emulation.rig.log_to(folder.resolve() / WHEELS)
        return recorder

    def tick(self) -> Outcome | None:
        super().tick()
        self._emulation.rig.compare_pose(self.robot.pose_filter.pose)
        return self.outcome

    def _truth(self) -> Truth | None:
        referee = self._emulation.referee
        if referee is None:
            return None
        return truth_of(referee, self._seed, Scoreboard(referee, self.robot, sees_ticks=False))
