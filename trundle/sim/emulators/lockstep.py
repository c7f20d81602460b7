"""The drivers, unchanged, in step with simulated time."""

from trundle.hardware.backend import Command, Readings
from trundle.hardware.profile import Profile
from trundle.hardware.real.backend import DeviceBackend
from trundle.hardware.real.watchdog import brakes_for
from trundle.sim.emulators.rig import Rig
from trundle.sim.emulators.wiring import EmulatedWiring


class LockstepBackend(DeviceBackend):
    """A backend that runs the real drivers on a rig, which it steps once for each `read`.

    No time passes while the robot computes, so nothing stalls and the brakes need no process.
    """

    is_stepped = True

    def __init__(self, profile: Profile, rig: Rig) -> None:
        self.rig, self.jobs = rig, rig.simulator.jobs
        self._wiring = EmulatedWiring(rig.chassis.board)
        super().__init__(profile, self._wiring)
        self._brakes = brakes_for(profile.brakes, self._wiring)
        for brake in self._brakes:
            brake.release()

    def read(self) -> Readings:
        self.rig.step()
        self._wiring.deliver_edges()
        now = self.rig.simulator.time
        for link in self.links:
            link.listen(now)
        return self.inbox.take(lambda: now)

    def write(self, command: Command) -> None:
        """Pass the command to every driver at once, in the caller's thread."""
        super().write(command)
        for link in self.links:
            link.obey(self.orders)

    def close(self) -> None:
        for link in self.links:
            link.close()
        while self._brakes:
            self._brakes.pop().park()
        self.rig.close()
