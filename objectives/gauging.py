"""What is wanted of a tank gauge: a small error at any fill, trim and heel, and a low cost."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from marine.arrays import Array, Real, quotient
from marine.gauging.sensors import Sensor, surface_from
from marine.gauging.service import Service, States

PRICED_ACCURACY = 0.0025  # of full scale
_CLIMBERS = (12, 6, 3, 2, 2)  # in each round; every round halves the step
# In trim, heel and fill. A tilt moves the fill at which the surface meets a step, so the ridges run aslant.
_MOVES = (((0, 0, -1), (0, 0, 1)), tuple(product((-1, 1), (0,), (-1, 0, 1))), tuple(product((0,), (-1, 1), (-1, 0, 1))))
_STATES_AT_ONCE = 20_000


@dataclass(frozen=True)
class Gauges:
    """A batch of gauges with equally many sensors. Each array has the shape (gauges, 1, 1)."""

    sensors: Sequence[Sensor]
    tolerance: Array  # on each head
    ripple: Array  # on each head too, but independent from sensor to sensor
    gain: Array  # the liquid's true density over the one that the gauge was set for
    is_dipstick: bool = False  # it measures along the tank's own vertical

    def __getitem__(self, rows: slice) -> "Gauges":
        sensors = [Sensor(sensor.x[rows], sensor.y[rows], sensor.z[rows]) for sensor in self.sensors]
        return Gauges(sensors, self.tolerance[rows], self.ripple[rows], self.gain[rows], self.is_dipstick)


def errors(service: Service, gauges: Gauges, states: States) -> Array:
    """Of each gauge in each state, as a share of the capacity. A dry sensor feels no head.

    Every sensor is off by its whole tolerance, in the worst mix of directions. The ripple comes on top, as the root of
    the sum of the squares of what it does through each sensor.
    """
    scale = gauges.gain * (states.surface.secant if gauges.is_dipstick else 1.0)
    heads = [scale * np.maximum(sensor.depth(states.surface), 0) for sensor in gauges.sensors]
    signs = np.array(list(product((-1.0, 1.0), repeat=len(heads)))).T[..., None, None, None]
    read = [head + sign * gauges.tolerance for head, sign in zip(heads, signs, strict=True)]
    shown = service.fill_under(surface_from(gauges.sensors, read))
    effects = [sum(sign * shown) / len(shown) for sign in signs]  # of each sensor's tolerance
    ripple = quotient(gauges.ripple, gauges.tolerance) * np.sqrt(sum(effect**2 for effect in effects))
    return np.abs(shown - states.fill).max(axis=0) + ripple


def worst_error(service: Service, gauges: Gauges, climb: bool = True) -> Array:
    """Of each gauge, over a grid of states; and with `climb`, between its points, where a search would hide a peak."""
    size, parts = max(_STATES_AT_ONCE // service.on_grid.fill.size, 1), []
    for start in range(0, len(gauges.tolerance), size):
        part = gauges[start : start + size]
        on_grid = errors(service, part, service.on_grid)
        parts.append(_climbed(service, part, on_grid) if climb else on_grid.max(axis=(1, 2)))
    return np.concatenate(parts)


def _climbed(service: Service, gauges: Gauges, on_grid: Array) -> Array:
    """From the highest peaks along the fills, step to whichever neighbour is higher. The lowest drop out in turn."""
    beside = np.pad(on_grid, ((0, 0), (0, 0), (1, 1)))
    is_peak = on_grid >= np.maximum(beside[..., :-2], beside[..., 2:])
    error = np.where(is_peak | np.isnan(on_grid), on_grid, 0.0).reshape(len(on_grid), -1)
    shares = np.broadcast_to(service.grid.reshape(-1, 3), (*error.shape, 3))
    rows, steps = np.arange(len(error))[:, None], service.steps
    for climbers in _CLIMBERS:
        kept = np.argsort(-error, axis=-1, kind="stable")[:, : climbers * service.resolution]
        error, shares, steps = error[rows, kept], shares[rows, kept], steps / 2
        for moves in _MOVES:
            tried = np.clip(shares[:, :, None] + np.multiply(moves, steps), 0, 1)
            found = errors(service, gauges, service.states(tried))
            best = np.take_along_axis(tried, found.argmax(axis=-1)[..., None, None], axis=2)[:, :, 0]
            shares = np.where((found.max(axis=-1) > error)[..., None], best, shares)
            error = np.maximum(error, found.max(axis=-1))
    return error.max(axis=-1)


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
