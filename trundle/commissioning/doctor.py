"""Trying each device of a profile, with the motors at rest."""

import math
from contextlib import closing
from typing import NamedTuple

from trundle.hardware.backend import Command
from trundle.hardware.profile import Profile
from trundle.hardware.real.backend import DeviceBackend
from trundle.hardware.real.link import Link
from trundle.hardware.real.threaded import RealBackend
from trundle.hardware.real.trouble import DeviceError
from trundle.hardware.real.watchdog import WatchdogProcess
from trundle.hardware.real.wiring import Wiring

PATIENCE = 8.0  # seconds; a lidar may need a reset, and then has to spin up
_STEADY_FOR = 1.0  # seconds for which every device must work before the test ends early


class Diagnosis(NamedTuple):
    """A device's state and how to put it right. `remedy` is empty if the device works."""

    device: str
    state: str
    remedy: str = ""


def examine(backend: DeviceBackend) -> list[Diagnosis]:
    """Diagnose each device, once all work steadily or time is up. This closes the backend."""
    for link in backend.links:
        link.quiet_until = math.inf
    with closing(backend):
        now = last_trouble = 0.0
        while now < PATIENCE + _STEADY_FOR and now - last_trouble < _STEADY_FOR:
            now = backend.read().time
            backend.write(Command())
            if not all(link.works for link in backend.links):
                last_trouble = now
        return [_diagnosis(link) for link in backend.links]


def examine_real(profile: Profile) -> list[Diagnosis]:
    """Diagnose the profile's devices on this computer's own ports, and the watchdog too."""
    try:
        watchdog: WatchdogProcess | None = WatchdogProcess(profile.brakes)
        diagnosis = Diagnosis("watchdog", "works")
    except DeviceError as error:
        watchdog, diagnosis = None, Diagnosis("watchdog", error.problem, error.remedy)
    return [*examine(RealBackend(profile, Wiring(), lambda: watchdog)), diagnosis]


def _diagnosis(link: Link) -> Diagnosis:
    if link.works:
        return Diagnosis(link.label, link.driver.remark or "works")
    trouble = link.trouble or link.driver.silence()
    return Diagnosis(link.label, trouble.problem, trouble.remedy)
