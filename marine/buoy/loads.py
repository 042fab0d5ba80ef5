"""Steady wind and current on an upright buoy, by the formulas of Calderón Cangalaya (2012)."""

from dataclasses import dataclass

import numpy as np

from marine.arrays import Array, Real, given_or, quotient
from marine.buoy.specification import Specification

AIR_DENSITY = 1.225


@dataclass(frozen=True)
class Weather:
    wind: Real
    air_density: Real
    current: Real
    given_load: Real = np.nan  # if known: the three forces are scaled to add up to it


@dataclass(frozen=True)
class Load:
    force: Array
    moment: Array  # about the mooring eye, upright


def drag(density: Real, coefficient: Real, speed: Real, area: Real) -> Array:
    return 0.5 * density * coefficient * np.square(speed) * area


def load_at(specification: Specification, weather: Weather, draught: Array) -> Load:
    """Wind acts on what is seen above the water. The current's coefficient belongs to the wetted surface."""
    hull, equipment, site = specification.hull, specification.equipment, specification.site
    (whole, whole_moment), (under, under_moment) = hull.profile_below(hull.height), hull.profile_below(draught)
    aloft = equipment.tower_windage + equipment.panel_windage * specification.supply.panel_power
    pressure = drag(weather.air_density, site.wind_drag, weather.wind, 1.0)
    current = drag(specification.water.density, site.current_drag, weather.current, hull.wetted_area(draught))
    force = pressure * (whole - under + aloft) + current
    moment = pressure * (whole_moment - under_moment + aloft * (hull.height + equipment.tower_height))
    moment += current * quotient(under_moment, under) + force * specification.structure.eye_depth
    in_force = given_or(weather.given_load, force)
    return Load(in_force, moment * quotient(in_force, force))
