"""What is wanted of a tank gauge: a small error at any fill, trim and heel, and a low cost."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from marine.arrays import Array, Real
from marine.gauging.sensors import Sensor, surface_from
from marine.gauging.service import Service
from marine.gauging.tank import Surface

PRICED_ACCURACY = 0.0025  # of full scale
_STRIDE = 4  # fills between those of the first pass
_STATES_AT_ONCE = 40_000


@dataclass(frozen=True)
class Gauges:
    """A batch of gauges with equally many sensors. Each array has the shape (gauges, 1, 1)."""

    sensors: Sequence[Sensor]
    tolerance: Array  # on each head
    gain: Array  # the liquid's true density over the one that the gauge was set for
    is_dipstick: bool = False  # it measures along the tank's own vertical

    def __getitem__(self, rows: slice) -> "Gauges":
        sensors = [Sensor(sensor.x[rows], sensor.y[rows], sensor.z[rows]) for sensor in self.sensors]
        return Gauges(sensors, self.tolerance[rows], self.gain[rows], self.is_dipstick)


def errors(service: Service, gauges: Gauges, fills: NDArray[np.intp]) -> Array:
    """By gauge, tilt and fill, as a share of the capacity. `fills` are indices into those of the service.

    Every sensor is off by its whole tolerance, in the worst mix of directions. A dry one reads no head.
    """
    states = service.surfaces
    true = Surface(np.asarray(states.height)[np.arange(len(service.tilts))[:, None], fills], states.by_x, states.by_y)
    scale = gauges.gain * (true.secant if gauges.is_dipstick else 1.0)
    heads = [scale * np.maximum(sensor.depth(true), 0) for sensor in gauges.sensors]
    worst = np.zeros(heads[0].shape)
    for signs in product((-1, 1), repeat=len(heads)):
        read = [head + sign * gauges.tolerance for head, sign in zip(heads, signs, strict=True)]
        shown = service.fill_under(surface_from(gauges.sensors, read))
        worst = np.maximum(worst, np.abs(shown - service.fills[fills]))
    return worst


def worst_error(service: Service, gauges: Gauges) -> Array:
    """Of each gauge. At each tilt, every fourth fill is tried, and then those on either side of the worst."""
    coarse, near = np.arange(0, service.fills.size, _STRIDE), np.setdiff1d(np.arange(1 - _STRIDE, _STRIDE), 0)
    size = max(_STATES_AT_ONCE // (coarse.size * len(service.tilts)), 1)
    worst = np.empty(len(gauges.tolerance))
    for start in range(0, worst.size, size):
        rows = slice(start, start + size)
        first = errors(service, gauges[rows], coarse)
        around = np.clip(coarse[np.argmax(first, axis=-1)][..., None] + near, 0, coarse[-1])
        worst[rows] = np.maximum(first.max(axis=(1, 2)), errors(service, gauges[rows], around).max(axis=(1, 2)))
    return worst


@dataclass(frozen=True)
class GaugePrices:
    sensor_price: Array
    accuracy_exponent: Array
    fitting_cost: Array
    display_cost: Array
    computer_cost: Array


def installed_cost(sensors: Array, accuracy: Real, prices: GaugePrices) -> Array:
    """One sensor needs only a display with a table. More need a computer that finds the surface."""
    each = prices.sensor_price * (PRICED_ACCURACY / accuracy) ** prices.accuracy_exponent + prices.fitting_cost
    return sensors * each + prices.display_cost + (sensors > 1) * prices.computer_cost
