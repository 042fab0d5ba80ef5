"""The attitude and righting lever of a hull that is held at a heel and is free to sink and trim."""

from dataclasses import dataclass

import numpy as np

from marine.arrays import Array, Real, spread, stacked
from marine.compiling.jit import compiled
from marine.geometry import kernel
from marine.geometry.body import Body


@dataclass(frozen=True)
class Heeled:
    """Shape (designs, conditions, angles); NaN where there is no equilibrium."""

    heel: Array  # (angles,), positive starboard down
    level: Array  # the water is at y sin(heel) + z cos(heel) = level + slope x
    slope: Array  # positive bow down
    gz: Array  # of the solid weight: no free surfaces


def heel_freely(hull: Body, volume: Real, centre: tuple[Real, Real, Real], heel: Array, slack: float = 0.0) -> Heeled:
    """Float `volume` with its centre of gravity at `centre` (x, y, z), at each angle in turn."""
    loads = hull.each(volume, *centre)
    heel = spread(heel, np.shape(heel))
    level, slope, buoyancy_across = np.moveaxis(kernel.equilibria(*hull.packed, loads, heel, slack), -1, 0)
    gravity_across = loads[..., 2:3] * np.cos(heel) - loads[..., 3:4] * np.sin(heel)
    return Heeled(heel, level, slope, gravity_across - buoyancy_across)


def liquid_shift(tank: Body, volume: Array, heel: Array) -> Array:
    """How far the centre of a liquid moves to starboard, level, from where it would be if frozen upright.

    Shape (tanks, volumes, angles).
    """
    across, height = kernel.centres(*tank.packed, spread(volume, volume.shape), np.append(0.0, heel))
    return across[..., :1] * np.cos(heel) - height[..., :1] * np.sin(heel) - across[..., 1:]


def immersion_angle(heeled: Heeled, x: Real, y: Real, z: Real) -> Array:
    """The least heel at which any of a design's points goes under; the last angle of the curve if none does.

    The points have shape (designs, points), and the angles must ascend from upright.
    """
    points = stacked(np.zeros((len(heeled.level), 1)) + x, y, z)
    return _first_immersion(points, heeled.heel, stacked(heeled.level, heeled.slope))


@compiled
def _first_immersion(points: Array, heel: Array, planes: Array) -> Array:
    sin, cos = np.sin(heel), np.cos(heel)
    out = np.empty(planes.shape[:2])
    for design in range(planes.shape[0]):
        for condition in range(planes.shape[1]):
            least = heel[-1]
            for point in range(points.shape[1]):
                x, y, z = points[design, point, 0], points[design, point, 1], points[design, point, 2]
                before = 0.0
                for k in range(heel.size):
                    water = planes[design, condition, k, 0] + planes[design, condition, k, 1] * x
                    clear = y * sin[k] + z * cos[k] - water
                    if np.isnan(clear):
                        least = np.nan
                    elif clear <= 0 and k == 0:
                        least = heel[0]
                    elif clear <= 0:
                        # Between two angles the water turns about the line in which their planes meet.
                        step = heel[k] - heel[k - 1]
                        turn = np.arctan2(before * np.sin(step), before * np.cos(step) - clear)
                        least = min(least, heel[k - 1] + turn)
                    if not heel[k] < least:
                        break
                    before = clear
            out[design, condition] = least
    return out
