"""A pack's charge from its voltage, which sags under load by an amount that is not known."""

import numpy as np

from trundle.hardware.power import Power

_CELL_NOISE = 0.03  # volts, over a second; most of it is what the model leaves out
_DRAIN_DOUBT = 2e-3  # of the charge, over a second
_SAG_DOUBT, _FIRST_SAG_DOUBT = 1e-3, 0.3  # volts a cell, over a second and at first
_SLOPE_STEP = 0.02


class Gauge:
    """An extended Kalman filter whose state is the charge and the sag at full load. The two can be
    told apart because the load changes in moments and the charge does not."""

    def __init__(self, power: Power, volts: float) -> None:
        self._power = power
        self._state = np.array([power.charge_at(volts), 0.0])
        self._covariance = np.diag([0.03, _FIRST_SAG_DOUBT * power.cells]) ** 2

    @property
    def charge(self) -> float:
        return float(self._state[0])

    def sag_at(self, load: float) -> float:
        return float(self._state[1]) * load

    def update(self, volts: float, load: float, drained: float, dt: float) -> None:
        """`load` is 1 at full speed. `drained` is the charge that the work should have cost."""
        power, state = self._power, self._state
        state[0] -= drained
        self._covariance += np.diag([_DRAIN_DOUBT, _SAG_DOUBT * power.cells]) ** 2 * dt
        low, high = max(self.charge - _SLOPE_STEP, 0.0), min(self.charge + _SLOPE_STEP, 1.0)
        row = np.array([(power.volts_at(high) - power.volts_at(low)) / (high - low), -load])
        shared = self._covariance @ row
        gain = shared / (row @ shared + (_CELL_NOISE * power.cells) ** 2 / dt)
        state += gain * (volts + self.sag_at(load) - power.volts_at(self.charge))
        self._covariance -= np.outer(gain, shared)
        state[:] = min(max(state[0], 0.0), 1.0), max(state[1], 0.0)
