"""The states that a tank is found in: every fill within a range, at every trim and heel within theirs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from marine.arrays import Array
from marine.gauging.tank import Surface, Tank

_FILL_STEPS, _TILT_STEPS, _TABLE_STEPS = 48, 2, 400


@dataclass(frozen=True)
class Duty:
    """Fills are shares of the net capacity, and structure of the gross."""

    lowest_fill: float
    highest_fill: float
    head_trim: float
    stern_trim: float
    heel: float
    structure: float


@dataclass(frozen=True, eq=False)
class Service:
    tank: Tank
    duty: Duty
    resolution: int = 1

    @cached_property
    def fills(self) -> Array:
        return np.linspace(self.duty.lowest_fill, self.duty.highest_fill, _FILL_STEPS * self.resolution + 1)

    @cached_property
    def tilts(self) -> Array:
        """Rows of trim and heel."""
        duty, shares = self.duty, np.linspace(0, 1, _TILT_STEPS * self.resolution + 1)
        trims, heels = shares * (duty.head_trim + duty.stern_trim) - duty.head_trim, (2 * shares - 1) * duty.heel
        return np.unique(np.stack(np.meshgrid(trims, heels), axis=-1).reshape(-1, 2) + 0.0, axis=0)

    @cached_property
    def table(self) -> tuple[Array, Array, Array]:
        """Upright: levels, with the gross and the net volume at each."""
        tank = self.tank
        levels = np.linspace(0, tank.height, _TABLE_STEPS * self.resolution + 1)
        gross = tank.cut(Surface(tank.datum + levels)).volume
        return levels, gross, tank.net(gross, self.duty.structure * tank.capacity)

    @property
    def capacity(self) -> float:
        return self.tank.capacity * (1 - self.duty.structure)

    @cached_property
    def surfaces(self) -> Surface:
        """A row for each tilt, and a column for each fill."""
        _, gross, net = self.table
        volumes = np.minimum(np.interp(self.fills * self.capacity, net, gross), (1 - 1e-9) * self.tank.capacity)
        return self.tank.holding(volumes, self.tilts[:, :1], self.tilts[:, 1:])

    def fill_under(self, surface: Surface) -> Array:
        _, gross, net = self.table
        return np.interp(self.tank.cut(surface).volume, gross, net) / self.capacity
