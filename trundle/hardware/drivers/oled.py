"""A 128 by 64 OLED that shows how the run is going."""

from luma.core.interface.serial import i2c
from luma.core.render import canvas
from luma.oled import device
from PIL import ImageFont

from trundle.core.lettering import lettering
from trundle.hardware.backend import RobotStatus
from trundle.hardware.drivers.base import Every, I2cDriver, Steps, driver
from trundle.hardware.shipped_devices import Oled

_LINE_HEIGHT, _EM = 16, 11  # pixels


def lines_of(status: RobotStatus | None) -> list[str]:
    """The lines of text to show for a status, or just a title if there is none yet."""
    if status is None:
        return ["Trundle"]
    to_go = "" if status.job_seconds_left is None else f", {_span(status.job_seconds_left)} to go"
    return [
        status.activity,
        f"battery {status.battery:.0%}, {_span(status.seconds_left)} left",
        f"area {status.area:.1f} m2",
        f"{'clean' if to_go else 'cleaned'} {status.cleaned:.0%}{to_go}",
    ]


def _span(seconds: float) -> str:
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours}:{minutes:02}"


@driver
class OledDriver(I2cDriver[Oled]):
    """The driver of an SSD1306 or SH1106 display, which redraws at most once a second."""

    period, wants_status = 0.25, True

    def connect(self) -> Steps:
        self.open_bus()
        self._screen = getattr(device, self.spec.chip)(i2c(self.bus, address=self.spec.address))
        self._screen.cleanup = lambda: None  # luma would call it at exit, on a bus long closed
        self.opened.callback(self._screen.hide)
        self._font, self._drawing = ImageFont.load_default_imagefont(), Every(1.0)
        self._shown: list[str] = []
        yield

    def obey(self) -> None:
        if not self._drawing.is_due(self.now):
            return
        self._screen.show()  # which also tells if it has been unplugged
        if (lines := lines_of(self.orders.status)) != self._shown:
            with canvas(self._screen) as draw:
                for row, line in enumerate(lines):
                    top = row * _LINE_HEIGHT
                    if max(line, default=" ") <= "\xff":  # the bitmap font has Latin-1
                        draw.text((0, top), line, fill="white", font=self._font)
                    else:
                        mask, baseline = lettering(line, _EM, is_smooth=False)
                        draw.bitmap((0, top + _EM - baseline), mask, fill="white")
            self._shown = lines
