"""Pressure sensors: the head that each feels, and the surface that a gauge makes of one, two or three readings."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from marine.arrays import Array, Real
from marine.gauging.tank import Surface

STANDARD_GRAVITY = 9.80665  # m/s², by which instruments are calibrated
_GREATEST_SECANT = 2.0  # a gauge that makes out a tilt of over 60° has readings that no surface gives


@dataclass(frozen=True)
class Sensor:
    x: Array
    y: Array
    z: Array

    def depth(self, surface: Surface) -> Array:
        """Along the true vertical, and not along the tank's own. Negative where the sensor is dry."""
        return (surface.at(self.x, self.y) - self.z) / surface.secant


def head_of(pressure: Real, density: Real) -> Array:
    """Of a pressure above that of the air in the tank."""
    return np.divide(pressure, density * STANDARD_GRAVITY)


def pressure_of(volts: Array, at_zero: float, at_full_scale: float, full_scale: float) -> Array:
    return full_scale * (volts - at_zero) / (at_full_scale - at_zero)


def surface_from(sensors: Sequence[Sensor], heads: Sequence[Array]) -> Surface:
    """The least tilted surface that gives these heads.

    One sensor takes it to be level. Two find its slope along the line between them, and three find it whole. At each
    the surface stands at z + s head, where s² = 1 + |slope|² and the slope is linear in s: a quadratic.
    """
    fixed_x, fixed_y = _slope(sensors, [sensor.z for sensor in sensors])
    read_x, read_y = _slope(sensors, heads)
    a, b, c = 1 - read_x**2 - read_y**2, fixed_x * read_x + fixed_y * read_y, 1 + fixed_x**2 + fixed_y**2
    secant = c / np.maximum(np.sqrt(np.maximum(b * b + a * c, 0)) - b, c / _GREATEST_SECANT)
    by_x, by_y, first = fixed_x + secant * read_x, fixed_y + secant * read_y, sensors[0]
    return Surface(first.z + secant * heads[0] - by_x * first.x - by_y * first.y, by_x, by_y)


def _slope(sensors: Sequence[Sensor], values: Sequence[Array]) -> tuple[Real, Real]:
    """Along x and y, of the flattest plane that has these values at the sensors."""
    steps = [
        (sensor.x - sensors[0].x, sensor.y - sensors[0].y, value - values[0])
        for sensor, value in zip(sensors[1:], values[1:], strict=True)
    ]
    if not steps:
        return 0.0, 0.0
    if len(steps) == 1:
        ((x, y, rise),) = steps
        return rise * (x / (x * x + y * y)), rise * (y / (x * x + y * y))
    (x1, y1, rise1), (x2, y2, rise2) = steps
    twice_area = x1 * y2 - x2 * y1
    return (rise1 * y2 - rise2 * y1) / twice_area, (rise2 * x1 - rise1 * x2) / twice_area
