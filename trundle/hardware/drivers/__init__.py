"""A driver for each device that a profile can list. Nothing here has met real hardware."""

from typing import Any

from trundle.hardware.drivers.base import Driver
from trundle.hardware.drivers.camera import CameraDriver
from trundle.hardware.drivers.contacts import ContactsDriver
from trundle.hardware.drivers.encoders import EncoderBoardDriver, QuadratureDriver
from trundle.hardware.drivers.gx2 import Gx2Driver
from trundle.hardware.drivers.h_bridge import HBridgeDriver
from trundle.hardware.drivers.hc_sr04 import HcSr04Driver
from trundle.hardware.drivers.ld06 import Ld06Driver
from trundle.hardware.drivers.mcp3021 import Mcp3021Driver
from trundle.hardware.drivers.mpu9250 import Mpu9250Driver
from trundle.hardware.drivers.nmea import NmeaDriver
from trundle.hardware.drivers.oled import OledDriver
from trundle.hardware.drivers.output_pins import OutputPinsDriver
from trundle.hardware.drivers.roomba import RoombaDriver
from trundle.hardware.drivers.rplidar import RpLidarDriver
from trundle.hardware.drivers.txt1 import Txt1Driver
from trundle.hardware.drivers.udp_pose import UdpPoseDriver
from trundle.hardware.drivers.urg import UrgDriver

DRIVERS: dict[str, type[Driver[Any]]] = {
    "bumper_pins": ContactsDriver,
    "camera": CameraDriver,
    "cliff_pins": ContactsDriver,
    "encoder_board": EncoderBoardDriver,
    "gx2": Gx2Driver,
    "h_bridge": HBridgeDriver,
    "hc_sr04": HcSr04Driver,
    "ld06": Ld06Driver,
    "mcp3021": Mcp3021Driver,
    "mpu9250": Mpu9250Driver,
    "nmea": NmeaDriver,
    "oled": OledDriver,
    "output_pins": OutputPinsDriver,
    "quadrature": QuadratureDriver,
    "roomba": RoombaDriver,
    "rplidar": RpLidarDriver,
    "txt1": Txt1Driver,
    "udp_pose": UdpPoseDriver,
    "urg": UrgDriver,
}
