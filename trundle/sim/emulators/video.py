"""A camera that hands the simulator's pictures to the driver, as OpenCV's capture would."""

from trundle.core.kernels import Array
from trundle.hardware.backend import Readings
from trundle.hardware.camera import Camera
from trundle.hardware.shipped_devices import Video
from trundle.sim.emulators.base import Emulator, emulator
from trundle.sim.emulators.board import Board


@emulator
class VideoEmulator(Emulator[Video]):
    """A camera that leaves each rendered image on the board.

    With no `camera` sensor there is nothing to render, and the driver opens its real `source`.
    """

    def fit(self) -> None:
        if self.profile.sensor(Camera):
            self.board.pictures[self.spec.source] = None

    def emit(self, readings: Readings) -> None:
        if readings.image is not None:
            self.board.pictures[self.spec.source] = readings.image


class Capture:
    """A stand-in for as much of `cv2.VideoCapture` as the driver uses."""

    def __init__(self, board: Board, source: str) -> None:
        self._board, self._source = board, source
        self._picture: Array | None = None

    def isOpened(self) -> bool:
        """True: an emulated camera always opens."""
        return True

    def set(self, setting: int, value: float) -> None:
        """Ignore a capture setting, since the profile fixes the image."""

    def grab(self) -> bool:
        """Take the newest image from the board, and return whether there was one."""
        self._picture = self._board.take_picture(self._source)
        return self._picture is not None

    def retrieve(self) -> tuple[bool, Array | None]:
        """Whether the last `grab` got an image, and that image."""
        return self._picture is not None, self._picture

    def release(self) -> None:
        """Do nothing: there is no device to free."""
