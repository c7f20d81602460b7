"""The two forms in which an RPLIDAR streams its samples."""

from typing import NamedTuple

import numpy as np

from trundle.core.kernels import Array
from trundle.hardware.drivers.serial_line import xor_of

_NODE, _CAPSULE, _PER_CAPSULE = 5, 84, 32  # bytes of a node and a capsule; samples in a capsule
_CABIN = np.dtype([("a", "<u2"), ("b", "<u2"), ("c", "u1")])  # two samples, and their angle offsets
_WIDEST_STEP, _WIDEST_CAPSULE = 4.0, 60.0  # degrees from one node, or capsule, to the next


class Samples(NamedTuple):
    """Lidar samples as arrays: clockwise angles in degrees, ranges in metres, times in seconds.

    `spun` is the head's angle, and `degrees` the beam's, which differs by an offset in express
    scans.
    """

    spun: Array
    degrees: Array
    metres: Array
    times: Array


class Nodes:
    """A decoder of standard scans, which have one sample to each five-byte node.

    There is no checksum, and garbage passes for a node one time in four. So a node is accepted only
    between two others whose angles lead up to it and on from it.
    """

    def __init__(self, sample_seconds: float) -> None:
        self._sample_seconds = sample_seconds

    def take(self, received: bytearray, now: float) -> Samples | None:
        """Use up the received bytes, and return their samples, dated back from `now`, if any."""
        if len(received) < 3 * _NODE:
            return None
        data = np.array(received, np.int32)
        del received[: 1 - 3 * _NODE]
        flags, low, high = data[:-4], data[1:-3], data[2:-2]  # of a node at every offset
        degrees = (low >> 1 | high << 7) / 64
        valid = ((flags ^ flags >> 1) & low & 1 == 1) & (degrees < 360)
        steps = (degrees[_NODE:] - degrees[:-_NODE]) % 360
        leads_on = valid[:-_NODE] & valid[_NODE:] & (steps > 0) & (steps < _WIDEST_STEP)
        at = np.flatnonzero(leads_on[:-_NODE] & leads_on[_NODE:]) + _NODE
        if not len(at):
            return None
        times = now - (len(data) - at - _NODE) / _NODE * self._sample_seconds
        return Samples(degrees[at], degrees[at], (data[at + 3] | data[at + 4] << 8) / 4000, times)


class Capsules:
    """A decoder of express scans, which have 32 samples to each capsule.

    A capsule's angles need the start of the next, so one capsule is always held back.
    """

    def __init__(self, sample_seconds: float) -> None:
        self._sample_seconds = sample_seconds
        self._held: bytes | None = None

    def take(self, received: bytearray, now: float) -> Samples | None:
        """Use up the whole capsules, and return their samples, dated back from `now`, if any."""
        capsules, spans, ends, at = [], [], [], 0
        while at + _CAPSULE <= len(received):
            if not _is_capsule(received, at):
                self._held, at = None, at + 1
                continue
            capsule = bytes(received[at : at + _CAPSULE])
            if self._held and not capsule[3] & 0x80:
                span = (start_of(capsule) - start_of(self._held)) % 360
                if span < _WIDEST_CAPSULE:
                    capsules.append(self._held)
                    spans.append(span)
                    ends.append(at)
            self._held, at = capsule, at + _CAPSULE
        # A capsule is sent once it is full, so on average half of another has been sampled.
        later = ((len(received) - np.array(ends)) / _CAPSULE + 0.5) * _PER_CAPSULE
        del received[:at]
        if not capsules:
            return None
        ago = later[:, None] + np.arange(_PER_CAPSULE - 1, -1, -1)
        return Samples(*decode(capsules, spans), now - ago.ravel() * self._sample_seconds)


def start_of(capsule: bytes) -> float:
    """The angle at which a capsule starts, in degrees."""
    return (capsule[2] | (capsule[3] & 0x7F) << 8) / 64


def _is_capsule(data: bytearray, at: int) -> bool:
    if data[at] >> 4 != 0xA or data[at + 1] >> 4 != 0x5:
        return False
    return xor_of(data[at + 2 : at + _CAPSULE]) == data[at] & 15 | (data[at + 1] & 15) << 4


def decode(capsules: list[bytes], spans: list[float]) -> tuple[Array, Array, Array]:
    """Each sample's angle in degrees, before and after its unsigned offset, and its range in m."""
    cabins = np.frombuffer(b"".join(capsule[4:] for capsule in capsules), _CABIN)
    words, nibbles = np.empty((2, 2 * len(cabins)), np.int32)
    words[::2], words[1::2] = cabins["a"], cabins["b"]
    nibbles[::2], nibbles[1::2] = cabins["c"] & 15, cabins["c"] >> 4
    starts = np.array([start_of(capsule) for capsule in capsules])
    spun = (starts[:, None] + np.outer(spans, np.arange(_PER_CAPSULE) / _PER_CAPSULE)).ravel() % 360
    return spun, (spun - ((words & 3) * 16 + nibbles) / 8) % 360, (words >> 2) / 1000
