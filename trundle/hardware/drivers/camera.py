"""Any camera, stream or film that OpenCV opens."""

import math

import cv2

from trundle.hardware.camera import USUAL_RATE, Camera
from trundle.hardware.drivers.base import Driver, Steps, driver
from trundle.hardware.real.trouble import DeviceError
from trundle.hardware.shipped_devices import Video


@driver
class CameraDriver(Driver[Video]):
    """The driver of a camera, which posts pictures at the profile's rate and size.

    Grabbing waits for the next picture, which holds up only this device's thread. Every picture is
    grabbed, so that none grows old, but only those that are due are decoded.
    """

    period, patience = 0.02, 2.0

    def connect(self) -> Steps:
        source, sensor = self.spec.source, self.profile.sensor(Camera)
        self._size, self._rate = (sensor or self.spec).size, sensor.rate if sensor else USUAL_RATE
        self._beat = -1
        self._capture = self.wiring.video(source)
        self.opened.callback(self._capture.release)
        if not self._capture.isOpened():
            remedy = "plug it in, check `source`, and see that you are in the group `video`"
            raise DeviceError(f"the camera '{source}' does not open", remedy)
        self._capture.set(cv2.CAP_PROP_FRAME_WIDTH, self._size[0])
        self._capture.set(cv2.CAP_PROP_FRAME_HEIGHT, self._size[1])
        self._capture.set(cv2.CAP_PROP_BUFFERSIZE, 1)  # or the pictures would be old
        yield

    def listen(self) -> None:
        beat = math.floor(self.now * self._rate + 1e-6)
        if not self._capture.grab() or beat == self._beat:
            return
        has_picture, picture = self._capture.retrieve()
        if has_picture:
            self._beat, self.remark = beat, f"{picture.shape[1]} x {picture.shape[0]}"
            self.post(image=cv2.resize(picture, self._size, interpolation=cv2.INTER_AREA))

    def silence(self) -> DeviceError:
        return DeviceError("it gives no pictures", "check its cable")
