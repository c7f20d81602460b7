"""A pack's charge from its voltage, which sags under load by an amount that is not known."""

import math

import numpy as np

from trundle.hardware.power import Power

_CELL_NOISE = 0.03  # volts, over a second; most of it is what the model leaves out
_DRAIN_NOISE = 1.5e-3  # standard deviation of the state of charge, over a second
_SAG_NOISE, _FIRST_SAG_SPREAD = 1e-3, 0.3  # volts a cell, over a second and at first
_SLOW_SECONDS = 15.0  # time constant of the sag that builds up
_SLOPE_STEP = 0.02  # state of charge to either side, for the voltage curve's slope


class Gauge:
    """An extended Kalman filter for one pack's state of charge.

    Its state is the charge and two sags at full load: one that comes at once, and one that builds
    up. They can be told apart because the load changes quickly and the charge does not.
    """

    def __init__(self, power: Power, volts: float) -> None:
        self._power = power
        self._state = np.array([power.charge_at(volts), 0.0, 0.0])
        self._covariance = np.diag([0.03, *[_FIRST_SAG_SPREAD * power.cells] * 2]) ** 2
        self._process_noise = np.diag([_DRAIN_NOISE, *[_SAG_NOISE * power.cells] * 2]) ** 2
        self._loads = np.zeros(2)

    @property
    def charge(self) -> float:
        """The estimated state of charge, from 0 to 1."""
        return float(self._state[0])

    @property
    def quick_sag(self) -> float:
        """The volts by which the pack would recover at once if the load were removed."""
        return float(self._state[1] * self._loads[0])

    def update(self, volts: float, load: float, drained: float, dt: float) -> None:
        """Take in a voltage reading.

        `load` is 1 at full speed. `drained` is the share of the charge that the last `dt` seconds
        should have cost.
        """
        power, state, slow = self._power, self._state, self._loads[1]
        self._loads[:] = load, slow - (load - slow) * math.expm1(-dt / _SLOW_SECONDS)
        state[0] -= drained
        self._covariance += self._process_noise * dt
        low, high = max(self.charge - _SLOPE_STEP, 0.0), min(self.charge + _SLOPE_STEP, 1.0)
        slope = (power.volts_at(high) - power.volts_at(low)) / (high - low)
        jacobian = np.array([slope, *-self._loads])
        shared = self._covariance @ jacobian
        gain = shared / (jacobian @ shared + (_CELL_NOISE * power.cells) ** 2 / dt)
        state += gain * (volts + state[1:] @ self._loads - power.volts_at(self.charge))
        self._covariance -= np.outer(gain, shared)
        np.clip(state, 0.0, (1.0, math.inf, math.inf), out=state)
