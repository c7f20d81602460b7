"""The voltages of a simulated robot that has a `power` section."""

import math

import numpy as np

from trundle.hardware.backend import Readings
from trundle.hardware.power import BACKUP, CHARGER, MAIN, Power
from trundle.sim.body import Body

_NOISE, _IMBALANCE = 0.01, 0.01  # volts; of a reading, and between cells
_SLOW_SHARE, _SLOW_SECONDS = 0.3, 10.0  # part of the sag builds up and fades slowly
_BRUSH_LOAD, _CHARGING_LOAD = 0.5, -0.2  # of the load at full speed
_CHARGER_CELL = 4.6  # the charger's volts for each cell of the pack
_EMPTY = 0.97  # share of the curve's lowest voltage to which an empty pack collapses


class Supply:
    """A model of the packs, cells, charger and rails. `volts` holds the true voltages by name."""

    def __init__(self, power: Power, rng: np.random.Generator) -> None:
        self._power, self._rng = power, rng
        imbalance = rng.normal(0, _IMBALANCE, power.cells)
        self.imbalance = (imbalance - imbalance.mean()).tolist()
        self._slow_load = 0.0
        self.volts: dict[str, float] = {}

    def sense(self, body: Body, readings: Readings) -> None:
        """Update the voltages for this tick's load, and report them in place of a battery gauge."""
        power, switches = self._power, body.switches
        load = float(np.abs(body.wheels["speed"]).mean()) / body.profile.drive.max_speed
        load += _BRUSH_LOAD * body.brush + _CHARGING_LOAD * body.is_charging
        self._slow_load += (load - self._slow_load) * -math.expm1(-body.profile.dt / _SLOW_SECONDS)
        sag = power.sag * (load + _SLOW_SHARE * (self._slow_load - load))
        packs = self._at_rest(body.charge) - sag, self._at_rest(body.spare_charge)
        main, backup = reversed(packs) if switches.on_backup else packs
        volts = {MAIN: main, BACKUP: backup, CHARGER: _CHARGER_CELL * power.cells * body.on_charger}
        for name, offset in zip(power.cell_names, self.imbalance, strict=True):
            volts[name] = main / power.cells + offset
        for name, rail in power.rails.items():
            volts[name] = 0.0 if name in switches.rails_off else rail.volts
        self.volts = {name: volts[name] for name in power.voltages}
        readings.battery = None
        readings.volts = {n: v + self._rng.normal(0, _NOISE) for n, v in self.volts.items()}

    def _at_rest(self, charge: float) -> float:
        return self._power.volts_at(charge) * (1.0 if charge > 0 else _EMPTY)
