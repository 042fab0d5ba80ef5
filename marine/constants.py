"""Physical constants and the SI values of the units that the trade uses."""

import math
from dataclasses import dataclass

GRAVITY = 9.81  # m/s², as the stability rules take it

DEGREE = math.pi / 180
HOUR = 3600.0
NAUTICAL_MILE = 1852.0
KNOT = NAUTICAL_MILE / HOUR
TONNE = 1000.0
TONNE_FORCE = 9806.65
HORSEPOWER = 745.7
US_GALLON = 3.78541184e-3


@dataclass(frozen=True)
class Water:
    """The water that a vessel floats in; by default the sea at 15 °C."""

    density: float = 1025.0  # kg/m³
    viscosity: float = 1.18831e-6  # kinematic, m²/s
    gravity: float = GRAVITY  # published check cases differ in the third digit


SEA = Water()
