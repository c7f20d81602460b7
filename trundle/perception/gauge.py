"""A pack's charge from its voltage, which sags under load by an amount that is not known."""

import math

import numpy as np

from trundle.hardware.power import Power

_CELL_NOISE = 0.03  # volts, over a second; most of it is what the model leaves out
_DRAIN_DOUBT = 1.5e-3  # of the charge, over a second
_SAG_DOUBT, _FIRST_SAG_DOUBT = 1e-3, 0.3  # volts a cell, over a second and at first
_SLOW_SECONDS = 15.0
_SLOPE_STEP = 0.02


class Gauge:
    """An extended Kalman filter. Its state is the charge and two sags at full load: one that comes
    at once, and one that builds up. They can be told apart because the load changes in moments and
    the charge does not."""

    def __init__(self, power: Power, volts: float) -> None:
        self._power = power
        self._state = np.array([power.charge_at(volts), 0.0, 0.0])
        self._covariance = np.diag([0.03, *[_FIRST_SAG_DOUBT * power.cells] * 2]) ** 2
        self._doubt = np.diag([_DRAIN_DOUBT, *[_SAG_DOUBT * power.cells] * 2]) ** 2
        self._loads = np.zeros(2)

    @property
    def charge(self) -> float:
        return float(self._state[0])

    @property
    def quick_sag(self) -> float:
        """What the voltage would rise by at once, if the load went."""
        return float(self._state[1] * self._loads[0])

    def update(self, volts: float, load: float, drained: float, dt: float) -> None:
        """`load` is 1 at full speed. `drained` is the charge that the work should have cost."""
        power, state, slow = self._power, self._state, self._loads[1]
        self._loads[:] = load, slow - (load - slow) * math.expm1(-dt / _SLOW_SECONDS)
        state[0] -= drained
        self._covariance += self._doubt * dt
        low, high = max(self.charge - _SLOPE_STEP, 0.0), min(self.charge + _SLOPE_STEP, 1.0)
        slope = (power.volts_at(high) - power.volts_at(low)) / (high - low)
        row = np.array([slope, *-self._loads])
        shared = self._covariance @ row
        gain = shared / (row @ shared + (_CELL_NOISE * power.cells) ** 2 / dt)
        state += gain * (volts + state[1:] @ self._loads - power.volts_at(self.charge))
        self._covariance -= np.outer(gain, shared)
        np.clip(state, 0.0, (1.0, math.inf, math.inf), out=state)
