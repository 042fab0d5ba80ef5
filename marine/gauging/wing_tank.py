"""A tank given by a few dimensions: one upright side, and one that leans out up to a knuckle."""

from dataclasses import dataclass

import numpy as np

from marine.geometry.lofting import loft
from marine.geometry.mending import mend, weld
from marine.geometry.solid import Solid

_TAPERED_SECTIONS = 9  # a tapered leaning side is twisted, and flat triangles must follow it


@dataclass(frozen=True)
class WingTank:
    """The origin is at the foot of the upright side, aft, and the tank lies to port of it."""

    length: float
    height: float
    bottom_width: float
    top_width: float
    knuckle_height: float
    taper: float = 1.0  # widths at the fore end, as a share of those aft
    bottom_rise: float = 0.0  # at the fore end, where the section is squeezed up under the same top

    @property
    def solid(self) -> Solid:
        y = np.array([0.0, self.bottom_width, self.top_width, self.top_width, 0.0])
        z = np.array([0.0, 0.0, self.knuckle_height, self.height, self.height])
        shares = np.linspace(0, 1, 2 if (self.taper, self.bottom_rise) == (1, 0) else _TAPERED_SECTIONS)
        outlines = [
            np.column_stack([y * (1 + share * (self.taper - 1)), z + share * self.bottom_rise * (1 - z / self.height)])
            for share in shares
        ]
        return mend(weld(loft((shares * self.length).tolist(), outlines, halves=False))).solid
