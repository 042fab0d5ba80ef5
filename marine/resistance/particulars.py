"""What the resistance methods need to know of a hull."""

from dataclasses import dataclass

import numpy as np

from marine.arrays import Array, Real
from marine.constants import SEA, Water


@dataclass(frozen=True)
class Particulars:
    """On the waterline that the hull floats at."""

    length: Array
    beam: Array
    draught: Array  # mean
    volume: Array
    wetted_area: Array  # of the bare hull
    midship_area: Array
    waterplane: Array  # coefficient
    entrance_angle: Array  # half angle [rad]
    lcb: Array  # forward of the middle of the waterline, as a share of its length
    transom_area: Real = 0.0
    stern_trim: Real = 0.0  # aft draught less forward draught
    bulb_area: Real = 0.0
    bulb_height: Real = 0.0  # of its centre above the keel
    stern_shape: Real = 0.0  # Holtrop's Cstern: -25 pram with gondola, -10 V sections, 0 normal, +10 U sections
    appendage_area: Real = 0.0
    appendage_factor: Real = 1.0  # 1 + k2, the mean by area
    water: Water = SEA

    @property
    def block(self) -> Array:
        return self.volume / (self.length * self.beam * self.draught)

    @property
    def midship(self) -> Array:
        return self.midship_area / (self.beam * self.draught)

    @property
    def prismatic(self) -> Array:
        return self.volume / (self.midship_area * self.length)

    @property
    def weight(self) -> Array:
        return self.water.density * self.water.gravity * self.volume

    def froude(self, speed: Real) -> Array:
        return speed / np.sqrt(self.water.gravity * self.length)

    def speed_at(self, froude: Real) -> Array:
        return froude * np.sqrt(self.water.gravity * self.length)

    def friction_coefficient(self, speed: Real) -> Array:
        """The ITTC 1957 line."""
        return 0.075 / (np.log10(under_way(speed) * self.length / self.water.viscosity) - 2) ** 2

    def dynamic_pressure(self, speed: Real) -> Real:
        return 0.5 * self.water.density * speed**2


def under_way(speed: Real) -> Array:
    """A speed that the formulas can divide by. At this one every wave term has vanished, so rest gives zero."""
    return np.maximum(speed, 1e-2)
