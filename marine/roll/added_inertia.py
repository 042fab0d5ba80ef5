"""The water's added inertia in roll, with sway free: our own fit to a panel code, on 32 hulls afloat.

A skeg that stands out below the hull adds a plate's added mass. The shares in which that counts are fitted to the same
code, on 13 tugs drawn at random.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from marine.arrays import Array, Real
from marine.validity import Validity

_RANGES = {"bm": ("BM/B", 0.20, 0.40), "gm": ("GM/B", 0.04, 0.34), "midship": ("Cm", 0.77, 0.93)}
_SKEG_INERTIA, _SKEG_MOMENT, _SKEG_PIVOT = 0.53, 0.42, 0.47
_PIVOT = 0.25  # of GM


@dataclass(frozen=True)
class AddedInertia:
    beam: Array  # on the waterline
    bm: Array
    gm: Array  # with no free surfaces
    midship: Array
    skeg_mass: Real = 0.0  # its added mass in sway, over the ship's mass
    skeg_arm: Real = 0.0  # of that mass, below G

    @property
    def per_mass(self) -> Array:
        """a / m [m²]."""
        return self._of_hull + _SKEG_INERTIA * self.skeg_mass * self.skeg_arm**2

    @property
    def diffracting(self) -> Array:
        """The a / m that takes from the waves' moment. A wave turns an upright plate the other way from a level one."""
        return self._of_hull - _SKEG_MOMENT * self.skeg_mass * self.skeg_arm**2

    @property
    def pivot(self) -> Array:
        """The height above G at which rolling moves the ship neither way."""
        return _PIVOT * self.gm - _SKEG_PIVOT * self.skeg_mass * self.skeg_arm

    @property
    def least_gm(self) -> Array:
        """That the fit covers."""
        return _RANGES["gm"][1] * self.beam

    def validity(self) -> list[Validity]:
        held = "the added inertia in roll, and its effect on the waves' moment, are taken at the nearest limit"
        return [
            Validity(f"added_inertia_{name}", _RANGES[name][0], value, *_RANGES[name][1:], held)
            for name, value in self._ratios.items()
        ]

    @cached_property
    def _of_hull(self) -> Array:
        bm, gm, midship = (np.clip(value, *_RANGES[name][1:]) for name, value in self._ratios.items())
        return self.beam**2 * (-0.062 + 0.045 * bm + 0.20 * gm**2 + 0.0735 * midship)

    @property
    def _ratios(self) -> dict[str, Array]:
        return {"bm": self.bm / self.beam, "gm": self.gm / self.beam, "midship": self.midship}
