"""A ship known by its tables: hydrostatics and cross curves. Rows are joined by straight lines, and never extended."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from marine.arrays import Array
from marine.constants import DEGREE, TONNE
from marine.errors import InputError

_WALL_SIDED_TO = 15 * DEGREE
# How far KN may lie above the wall-sided value, and below it, in metres and as a share. It is lowered by a deck edge
# that goes under, or a bilge that comes out.
_ABOVE, _BELOW = (0.015, 0.02), (0.02, 0.12)


def _within(place: str, what: str, value: float, values: Array, unit: str, scale: float = 1.0) -> None:
    if not values[0] * (1 - 1e-9) <= value <= values[-1] * (1 + 1e-9):
        raise InputError(
            f"{place}: "
            f"a {what} of {value / scale:g} {unit} is outside the table, which runs from {values[0] / scale:g} "
            f"to {values[-1] / scale:g} {unit}. Tables are not extrapolated: add rows that cover it."
        )


@dataclass(frozen=True)
class HydrostaticTable:
    """On level keel. Columns are in SI units and ascend by draught; one that the table lacks is NaN."""

    place: str
    columns: Mapping[str, Array]

    def at_mass(self, mass: float) -> dict[str, float]:
        _within(self.place, "displacement", mass, self.columns["displacement"], "t", TONNE)
        return self._at(mass, "displacement")

    def at_draught(self, draught: float) -> dict[str, float]:
        _within(self.place, "draught", draught, self.columns["draught"], "m")
        return self._at(draught, "draught")

    def in_water(self, ratio: float) -> "HydrostaticTable":
        """For water that is `ratio` times as dense."""
        heavier = {name: self.columns[name] * ratio for name in ("displacement", "moment_to_trim")}
        return replace(self, columns={**self.columns, **heavier})

    def _at(self, value: float, by: str) -> dict[str, float]:
        found = {}
        for name, values in self.columns.items():
            keys, values = self.columns[by][~np.isnan(values)], values[~np.isnan(values)]
            covered = keys.size and keys[0] * (1 - 1e-9) <= value <= keys[-1] * (1 + 1e-9)
            found[name] = float(np.interp(value, keys, values)) if covered else math.nan
        return found


def from_midships(row: Mapping[str, float], length: float) -> float:
    """The centre of flotation, forward of midships. A table that puts it far from zero counts from an end."""
    return row["lcf"] - math.copysign(length / 2, row["lcf"]) * (abs(row["lcf"]) > 0.25 * length)


@dataclass(frozen=True)
class CrossCurves:
    place: str
    displacement: Array
    heel: Array  # ascending from zero
    kn: Array  # (displacements, heels)

    def at_mass(self, mass: float) -> Array:
        _within(self.place, "displacement", mass, self.displacement, "t", TONNE)
        return np.array([np.interp(mass, self.displacement, levers) for levers in self.kn.T])

    def disagreement(self, mass: float, km: float, bm: float) -> list[str]:
        """At a small heel, KN must be close to (KM + BM tan²φ / 2) sin φ."""
        heel, kn = self.heel[1], self.at_mass(mass)[1]
        if heel > _WALL_SIDED_TO + 1e-9:
            return [
                f"{self.place} starts at {heel / DEGREE:g}°, too late to check it against KM or to trust GZ below that."
            ]
        expected = (km + (0.5 * km if math.isnan(bm) else bm) * math.tan(heel) ** 2 / 2) * math.sin(heel)
        if -_BELOW[0] - _BELOW[1] * expected <= kn - expected <= _ABOVE[0] + _ABOVE[1] * expected:
            return []
        side = "too high, which is the unsafe side" if kn > expected else "too low"
        return [
            "The KN table and KM disagree. "
            f"At {mass / TONNE:.1f} t and {heel / DEGREE:g}°, KN is {kn:.3f} m, where a KM of "
            f"{km:.3f} m gives {expected:.3f} m. If KM is right, GZ is {side}, and no criterion on it can be trusted. "
            "Check that both tables are for one hull, and are measured from one baseline."
        ]
