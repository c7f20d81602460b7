"""The real backend, threads and watchdog and all, on emulators that run by the wall's clock."""

import subprocess
import sys
import threading
from multiprocessing import Pipe

from trundle.core.plugins import loaded_plugins
from trundle.hardware.profile import Profile
from trundle.hardware.real.threaded import RealBackend
from trundle.hardware.real.watchdog import WatchdogProcess
from trundle.sim.emulators import remote
from trundle.sim.emulators.rig import expect_emulators
from trundle.sim.referee import Referee
from trundle.sim.simulator import Simulator
from trundle.sim.world import World

_SERVER = "trundle.sim.emulators.server"
_EDGE_PERIOD = 0.005  # seconds between deliveries of GPIO edges


class RealTimeBackend(RealBackend):
    """The real backend, wired to a rig that runs in real time in another process.

    `referee` is None until the backend is closed, and then it is the rig's.
    """

    def __init__(self, profile: Profile, world: World, seed: int, charge: float) -> None:
        Simulator(profile, world)  # so that what it lacks is told here, not in the other process
        expect_emulators(profile)
        (own, served), (self._watchdogs, also_served) = Pipe(), Pipe()
        with served, also_served:
            files = served.fileno(), also_served.fileno()
            self._server = subprocess.Popen(
                [sys.executable, "-Pm", _SERVER, *map(str, files)],
                pass_fds=files,
                start_new_session=True,
            )
        self._connection, self.rig = own, remote.Remote(own)
        self.rig.load(loaded_plugins())
        self.rig.begin(profile, world, seed, charge)
        self.referee: Referee | None = None
        self._wiring, self._is_over = remote.wiring_to(self.rig), threading.Event()
        self._courier = threading.Thread(target=self._deliver_edges, daemon=True)
        self._courier.start()
        super().__init__(profile, self._wiring, self._start_remote_watchdog)

    def close(self) -> None:
        super().close()
        self._is_over.set()
        self._courier.join()
        self.referee = self.rig.end()
        self._connection.close()
        self._server.wait()

    def _start_remote_watchdog(self) -> WatchdogProcess:
        with self._watchdogs as connection:
            return WatchdogProcess(self.profile.brakes, remote.__name__, [connection.fileno()])

    def _deliver_edges(self) -> None:
        while not self._is_over.wait(_EDGE_PERIOD):
            self._wiring.deliver_edges()
