"""The `power` section of a profile: packs that are known by their voltages, and switched rails."""

from itertools import pairwise
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, field_validator

from trundle.core.formats.schema import Section
from trundle.core.units import Share, Voltage

MAIN, BACKUP, CHARGER = "main", "backup", "charger"  # names of voltages

# A lithium-polymer cell at rest.
_CURVE = [(3.2, 0), (3.6, 0.05), (3.7, 0.15), (3.79, 0.4), (3.87, 0.6), (4.02, 0.8), (4.2, 1)]

Load = Literal["drive", "lidar", "gyro", "sonar", "cliff", "light", "gps"]


class Rail(Section):
    """A power rail that can be switched off, and the loads that it feeds."""

    volts: Voltage = 5.0
    feeds: list[Load] = Field(default=[])


class Power(Section):
    """A robot's battery packs, whose charge is known from their voltage, and its power rails.

    `curve` and `cut_off` are of one cell. `sag` is the simulated pack's drop at full speed.
    """

    cells: int = Field(ge=1, le=12)
    curve: list[tuple[Voltage, Share]] = Field(default=_CURVE, min_length=2)
    cut_off: Voltage = 3.2
    sag: Annotated[Voltage, Field(ge=0)] = 0.0
    backup: bool = False
    rails: dict[str, Rail] = Field(default={})

    @field_validator("curve")
    @classmethod
    def _rises(cls, curve: list[tuple[float, float]]) -> list[tuple[float, float]]:
        if any(a[0] >= b[0] or a[1] >= b[1] for a, b in pairwise(curve)):
            raise ValueError("both voltage and charge must rise from each point to the next")
        return curve

    @property
    def cell_names(self) -> list[str]:
        """The names of the single cells' voltages, from `cell 1` on."""
        return [f"cell {number + 1}" for number in range(self.cells)]

    @property
    def voltages(self) -> list[str]:
        """The names of all the voltages that can be measured."""
        return [MAIN, *[BACKUP] * self.backup, CHARGER, *self.cell_names, *self.rails]

    def volts_at(self, charge: float) -> float:
        """A pack's voltage at rest, at a state of charge from 0 to 1."""
        volts, charges = zip(*self.curve, strict=True)
        return self.cells * float(np.interp(charge, charges, volts))

    def charge_at(self, volts: float) -> float:
        """The state of charge, from 0 to 1, of a pack that has this voltage at rest."""
        known_volts, charges = zip(*self.curve, strict=True)
        return float(np.interp(volts / self.cells, known_volts, charges))

    def unpowered(self, rails_off: frozenset[str]) -> set[str]:
        """The loads that lose power when those rails are off."""
        return {load for name in rails_off for load in self.rails[name].feeds}
