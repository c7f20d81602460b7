"""Any camera, stream or film that OpenCV opens."""

import cv2

from trundle.hardware.camera import Camera
from trundle.hardware.devices import Video
from trundle.hardware.drivers.base import Driver, Steps
from trundle.hardware.real.trouble import DeviceError


class CameraDriver(Driver[Video]):
    """Reading waits for the next picture, which holds up only this device's thread."""

    period, patience = 0.02, 2.0

    def connect(self) -> Steps:
        source, self._size = self.spec.source, (self.profile.sensor(Camera) or self.spec).size
        cv2.utils.logging.setLogLevel(cv2.utils.logging.LOG_LEVEL_SILENT)
        self._capture = cv2.VideoCapture(int(source) if source.isdecimal() else source)
        self.opened.callback(self._capture.release)
        if not self._capture.isOpened():
            remedy = "plug it in, check `source`, and see that you are in the group `video`"
            raise DeviceError(f"the camera '{source}' does not open", remedy)
        self._capture.set(cv2.CAP_PROP_FRAME_WIDTH, self._size[0])
        self._capture.set(cv2.CAP_PROP_FRAME_HEIGHT, self._size[1])
        self._capture.set(cv2.CAP_PROP_BUFFERSIZE, 1)  # or the pictures would be old
        yield

    def listen(self) -> None:
        has_picture, picture = self._capture.read()
        if not has_picture:
            raise DeviceError("it gives no more pictures", "check its cable")
        self.remark = f"{picture.shape[1]} x {picture.shape[0]}"
        self.post(image=cv2.resize(picture, self._size, interpolation=cv2.INTER_AREA))
