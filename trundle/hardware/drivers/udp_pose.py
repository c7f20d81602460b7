"""An outside pose feed: UDP datagrams of the form {"x": 1.2, "y": -0.4, "theta": 0.3}."""

import json
from contextlib import suppress

from trundle.core.geometry import Pose
from trundle.hardware.drivers.base import Driver, Steps, driver
from trundle.hardware.real.trouble import DeviceError
from trundle.hardware.shipped_devices import UdpPose

_LONGEST, _MOST_AT_ONCE, _FURTHEST = 512, 64, 1e7  # bytes; datagrams in a step; metres or radians


@driver
class UdpPoseDriver(Driver[UdpPose]):
    """The driver of a pose feed, which posts each well-formed datagram and ignores the rest."""

    patience = 2.0

    def connect(self) -> Steps:
        listener = self.wiring.datagrams(self.spec.host, self.spec.port)
        self._socket = self.opened.enter_context(listener)
        yield

    def listen(self) -> None:
        with suppress(BlockingIOError):
            for _ in range(_MOST_AT_ONCE):
                datagram = self._socket.recv(_LONGEST)
                with suppress(ValueError, TypeError, KeyError, OverflowError):
                    told = json.loads(datagram)
                    pose = Pose(*(float(told[key]) for key in Pose._fields))
                    if all(abs(part) < _FURTHEST for part in pose):
                        self.post(at=self.now - self.spec.delay, outside_pose=pose)

    def silence(self) -> DeviceError:
        where = f"{self.spec.host}:{self.spec.port}"
        return DeviceError(f"no pose comes to {where}", "start the feed, and check where it sends")
