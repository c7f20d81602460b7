"""A GPS receiver that speaks NMEA 0183."""

from contextlib import suppress

import pynmea2

from trundle.hardware.backend import GpsFix
from trundle.hardware.drivers.base import Steps, driver
from trundle.hardware.drivers.serial_line import SerialDriver, take_sentences
from trundle.hardware.shipped_devices import Nmea


@driver
class NmeaDriver(SerialDriver[Nmea]):
    """The driver of a GPS receiver, which posts the fix in each valid GGA sentence."""

    period, patience = 0.02, 5.0

    def connect(self) -> Steps:
        self.open_port()
        self.remark = "no fix yet; it needs open sky"
        yield

    def listen(self) -> None:
        for sentence in take_sentences(self.receive()):
            self.post()
            with suppress(ValueError, TypeError):
                fix = pynmea2.parse(f"${sentence}")
                if isinstance(fix, pynmea2.GGA) and fix.is_valid and fix.lat and fix.lon:
                    self.remark = f"{fix.num_sats} satellites"
                    self.post(gps=GpsFix(fix.latitude, fix.longitude, float(fix.horizontal_dil)))
