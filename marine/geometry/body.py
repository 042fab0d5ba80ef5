"""A batch of solids, each described by closed sections along x. Hulls, tanks and holds are all bodies."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from marine.arrays import Array, Real, highest, lowest, quotient, spread, stacked
from marine.geometry import kernel, outlines


@dataclass(frozen=True)
class Cut:
    """What lies below a plane. Centres are in the body's axes, and are zero where there is no volume."""

    volume: Array
    x: Array
    y: Array
    z: Array
    plane_area: Array  # as projected along the body's x axis
    plane_x: Array
    transverse_inertia: Array  # of the plane, about its own centre
    longitudinal_inertia: Array
    shell_area: Array  # without the flat ends


@dataclass(frozen=True)
class Body:
    x: Array  # (bodies, stations), ascending
    weight: Array  # of each station in an integral along x
    y: Array  # (bodies, stations, points), anticlockwise in (y, z)
    z: Array

    @cached_property
    def packed(self) -> tuple[Array, Array, Array]:
        """The body as the kernel takes it."""
        x, weight = spread(self.x, self.y.shape[:2]), spread(self.weight, self.y.shape[:2])
        y, z = np.ascontiguousarray(self.y), np.ascontiguousarray(self.z)
        return x, weight, kernel.accumulate(y, z, outlines.shell_per_length(x, y, z))

    @cached_property
    def volume(self) -> Array:
        _, weight, outline = self.packed
        return np.sum(weight * outline[:, :, -1, kernel.AREA], axis=-1, keepdims=True)

    @property
    def bottom(self) -> Array:
        """Height of the lowest point of each section."""
        return self._heights[0]

    @property
    def top(self) -> Array:
        return self._heights[1]

    @cached_property
    def _heights(self) -> Array:
        return outlines.height_ranges(np.ascontiguousarray(self.z))

    def each(self, *values: Real) -> Array:
        """Values of shape (bodies, k), or less, as one array of shape (bodies, k, len(values)) for the kernel."""
        return stacked(np.zeros((len(self.y), 1)) + values[0], *values[1:])

    def cut(self, level: Real, slope: Real = 0.0, heel: Real = 0.0) -> Cut:
        """Cut with the plane y sin(heel) + z cos(heel) = level + slope x. Heel is positive starboard down."""
        sums = kernel.cuts(*self.packed, self.each(level, slope, heel))
        volume, plane = sums[..., 0], sums[..., 4]
        x, across, height = np.moveaxis(quotient(sums[..., 1:4], volume[..., None]), -1, 0)
        plane_x, plane_across = np.moveaxis(quotient(sums[..., 5:7], plane[..., None]), -1, 0)
        sin, cos = np.sin(heel), np.cos(heel)
        return Cut(
            volume=volume,
            x=x,
            y=across * cos + height * sin,
            z=height * cos - across * sin,
            plane_area=plane,
            plane_x=plane_x,
            transverse_inertia=sums[..., 9] - plane * plane_across**2,
            longitudinal_inertia=sums[..., 7] - plane * plane_x**2,
            shell_area=sums[..., 10],
        )

    def level_holding(self, volume: Real, guess: Real = np.nan) -> Array:
        """Height of the level plane with this volume below it; NaN if the body is too small."""
        return kernel.levels(*self.packed, self.each(volume, guess, lowest(self.bottom), highest(self.top)))

    def section_cuts(self, levels: Array) -> tuple[Array, Array]:
        """Area below, and breadth at, a height for each section. `levels` has shape (bodies, k, stations)."""
        shape = (len(self.y), levels.shape[1], self.y.shape[1])
        area, breadth = kernel.section_cuts(self.packed[2], spread(levels, shape))
        return area, breadth

    def above(self, z: Real) -> "Body":
        return self._clipped(0.0, -1.0, -z)

    def below(self, z: Real) -> "Body":
        return self._clipped(0.0, 1.0, z)

    def port_of(self, y: Real) -> "Body":
        return self._clipped(-1.0, 0.0, -y)

    def starboard_of(self, y: Real) -> "Body":
        return self._clipped(1.0, 0.0, y)

    def _clipped(self, a: float, b: float, c: Real) -> "Body":
        half_planes = self.each(a, b, c)[:, 0].copy()
        y, z = outlines.clip(np.ascontiguousarray(self.y), np.ascontiguousarray(self.z), half_planes)
        return Body(self.x, self.weight, y, z)


def simpson_stations(edges: ArrayLike, panels: int = 1) -> tuple[Array, Array]:
    """Stations and weights of Simpson's rule, with `panels` equal panels between neighbouring edges."""
    edges = np.asarray(edges, dtype=float)
    intervals = 2 * panels * (len(edges) - 1)
    x = np.interp(np.arange(intervals + 1) / (2 * panels), np.arange(len(edges)), edges)
    sixth = (x[2::2] - x[:-2:2]) / 6
    weight = np.zeros_like(x)
    weight[:-2:2] += sixth
    weight[1::2] += 4 * sixth
    weight[2::2] += sixth
    return x, weight
