"""The inclining test: GM from how the heel follows a known moment."""

import math
from dataclasses import dataclass

import numpy as np

from marine.arrays import Array


@dataclass(frozen=True)
class Inclining:
    """Readings of heeling moment [kg m] and tan θ, each from the starting position, with the line that fits them."""

    moment: Array
    tangent: Array
    slope: float
    offset: float
    slope_error: float  # its standard error; NaN without readings to spare

    @classmethod
    def fitted(cls, moment: Array, tangent: Array) -> "Inclining":
        """By least squares. With three moments or more, the line need not pass through the start."""
        free = np.unique(moment).size >= 3
        centre = (moment.mean(), tangent.mean()) if free else (0.0, 0.0)
        spread = np.sum((moment - centre[0]) ** 2)
        slope = float(np.sum((moment - centre[0]) * (tangent - centre[1])) / spread)
        offset, spare = float(centre[1] - slope * centre[0]), moment.size - 1 - free
        scatter = np.sum((tangent - offset - slope * moment) ** 2) / spare if spare else math.nan
        return cls(moment, tangent, slope, offset, math.sqrt(scatter / spread))

    @property
    def residuals(self) -> Array:
        return self.tangent - self.offset - self.slope * self.moment

    def gm(self, mass: float) -> float:
        """As it was measured: with the free surfaces of the day. GM = w d / (Δ tan θ)."""
        return 1 / (mass * abs(self.slope))
