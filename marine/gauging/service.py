"""The states that a tank is found in: any fill within a range, at any trim and heel within theirs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import map_coordinates

from marine.arrays import Array, Real, stacked
from marine.gauging.tank import Surface, Tank

_TILT_STEPS, _FILL_STEPS, _TABLE_STEPS = 2, 20, 400
_KNOWN_TILTS = 8  # steps each way between the tilts at which the surface is solved for


@dataclass(frozen=True)
class Duty:
    """Fills are shares of the net capacity, and structure of the gross."""

    lowest_fill: float
    highest_fill: float
    head_trim: float
    stern_trim: float
    heel: float
    structure: float


@dataclass(frozen=True)
class States:
    surface: Surface
    fill: Array


@dataclass(frozen=True, eq=False)
class Service:
    """A state is named by three shares, from 0 to 1: of the range of trim, of heel, and of the list of `fills`."""

    tank: Tank
    duty: Duty
    resolution: int = 1

    @property
    def capacity(self) -> float:
        return self.tank.capacity * (1 - self.duty.structure)

    @property
    def steps(self) -> Array:
        """Of the grid, in each share."""
        return 1 / (self.resolution * np.array([_TILT_STEPS, _TILT_STEPS, _FILL_STEPS]))

    @cached_property
    def grid(self) -> Array:
        """Shares, of shape (tilts, fills, 3)."""
        trim, heel, fill = (np.linspace(0, 1, round(1 / step) + 1) for step in self.steps)
        return stacked(trim[:, None, None], heel[:, None], fill).reshape(-1, fill.size, 3)

    @cached_property
    def on_grid(self) -> States:
        return self.states(self.grid)

    def states(self, shares: Array) -> States:
        """The surface is interpolated, and the fill is then cut afresh: the two always agree."""
        where = np.moveaxis(shares * (np.array(self._heights.shape) - 1), -1, 0)
        height = map_coordinates(self._heights, where, order=1, mode="nearest")
        x, y = self.tank.mean_centroid
        surface = Surface.through(x, y, height, *self._angles(shares[..., 0], shares[..., 1]))
        return States(surface, self.fill_under(surface))

    def fill_under(self, surface: Surface) -> Array:
        return np.interp(self.tank.cut(surface).volume, *self._gross_and_net) / self.capacity

    @cached_property
    def fills(self) -> Array:
        """Closest where the free surface changes fastest, at a step or the roof: the error peaks sharply there."""
        duty, ends = self.duty, np.array([0.0, 1.0])
        even = np.linspace(duty.lowest_fill, duty.highest_fill, 8 * _FILL_STEPS + 1)
        area = self.tank.cut(self._holding(even, ends[:, None, None], ends[:, None])).plane_area.reshape(-1, even.size)
        change = np.abs(np.diff(area / area.max(), prepend=area[:, :1] / area.max())).mean(axis=0).cumsum()
        distance = np.linspace(0, 1, even.size) + 2 * change
        return np.interp(np.linspace(0, distance[-1], self.grid.shape[1]), distance, even)

    @cached_property
    def _heights(self) -> Array:
        """Of the surface over the mean centroid, where a tilt changes it least: by trim, heel and fill."""
        shares = np.linspace(0, 1, max(_KNOWN_TILTS, _TILT_STEPS * self.resolution) + 1)
        return self._holding(self.fills, shares[:, None, None], shares[:, None]).at(*self.tank.mean_centroid)

    def _angles(self, trim: Real, heel: Real) -> tuple[Real, Real]:
        duty = self.duty
        return trim * (duty.head_trim + duty.stern_trim) - duty.head_trim, (2 * heel - 1) * duty.heel

    def _holding(self, fills: Array, trim: Array, heel: Array) -> Surface:
        gross, net = self._gross_and_net
        volumes = np.minimum(np.interp(fills * self.capacity, net, gross), (1 - 1e-9) * self.tank.capacity)
        return self.tank.holding(volumes, *self._angles(trim, heel))

    @cached_property
    def _gross_and_net(self) -> tuple[Array, Array]:
        tank = self.tank
        gross = tank.cut(Surface(tank.datum + np.linspace(0, tank.height, _TABLE_STEPS * self.resolution + 1))).volume
        return gross, tank.net(gross, self.duty.structure * tank.capacity)
