"""From a profile to the real backend, or to the reason why there can be none."""

from typing import TYPE_CHECKING

from trundle.core.errors import InputError, Place, needing_extra
from trundle.hardware.drivers.base import DRIVERS
from trundle.hardware.profile import Profile
from trundle.hardware.real.trouble import DeviceError

if TYPE_CHECKING:
    from trundle.hardware.real.threaded import RealBackend


def expect_drivers(profile: Profile, place: Place) -> None:
    """Raise `InputError` unless the profile lists devices and the `robot` extra is installed."""
    if not profile.devices:
        cause = f"the robot '{profile.robot}' lists no `devices`; docs/devices.md shows how"
        raise InputError.at(place, cause)
    with needing_extra("robot", place):
        len(DRIVERS)  # which imports them


def real_backend(profile: Profile, place: Place) -> "RealBackend":
    """The backend for the profile's devices on this computer. Errors are reported at `place`."""
    expect_drivers(profile, place)
    from trundle.hardware.real.threaded import RealBackend
    from trundle.hardware.real.watchdog import WatchdogProcess
    from trundle.hardware.real.wiring import Wiring

    def start_watchdog() -> WatchdogProcess:
        try:
            return WatchdogProcess(profile.brakes)
        except DeviceError as error:
            raise InputError.at(place, str(error)) from None

    return RealBackend(profile, Wiring(), start_watchdog)
