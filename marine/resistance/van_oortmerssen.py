"""Resistance of tugs and trawlers by van Oortmerssen (1971), with the misprinted c3 coefficient of L/B corrected.

Even within its stated limits the regression can give a residuary resistance that is negative or that falls with
speed. Such a hull is outside the method: see `soundness`.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from marine.arrays import Array, Real
from marine.coefficients import read_coefficients
from marine.resistance.particulars import Particulars, under_way
from marine.validity import Validity

TRIAL_ALLOWANCE = 0.00051  # on CF: roughness, steering, bilge keels and air
_CHECKED_FROUDES = np.linspace(0.15, 0.5, 15)


@cache
def _table() -> dict[str, Array]:
    rows = read_coefficients("marine.resistance", "van_oortmerssen.csv")
    return {row["term"]: np.array([float(row[f"c{i}_x1000"]) for i in (1, 2, 3, 4)]) / 1000 for row in rows}


@dataclass(frozen=True)
class VanOortmerssen:
    """The waterline length stands for the method's mean of that and the length between perpendiculars."""

    hull: Particulars
    allowance: float = TRIAL_ALLOWANCE

    def resistance(self, speed: Real) -> Array:
        """Appendages, which the models did not have, are added as Holtrop adds them."""
        hull, friction = self.hull, self.hull.friction_coefficient(speed)
        drag_area = (
            hull.wetted_area * (friction + self.allowance) + hull.appendage_area * hull.appendage_factor * friction
        )
        return self.residuary(speed) + hull.dynamic_pressure(speed) * drag_area

    def residuary(self, speed: Real) -> Array:
        c1, c2, c3, c4 = self.coefficients
        f = self.hull.froude(under_way(speed)) ** -2
        return self.hull.weight * (
            c1 * np.exp(-self.m * f / 9) + np.exp(-self.m * f) * (c2 + c3 * np.sin(f) + c4 * np.cos(f))
        )

    @cached_property
    def m(self) -> Array:
        return 0.14347 * self.hull.prismatic**-2.1976

    @cached_property
    def coefficients(self) -> list[Array]:
        hull, slenderness = self.hull, self.hull.length / self.hull.beam
        terms = {"one": np.ones_like(slenderness), "CM": hull.midship}
        for name, square, value in (
            ("lcb", "lcb^2", 100 * hull.lcb),
            ("CP", "CP^2", hull.prismatic),
            ("LD/B", "(LD/B)^2", slenderness),
            ("CE", "CE^2", np.degrees(hull.entrance_angle) * slenderness),
            ("B/T", "(B/T)^2", hull.beam / hull.draught),
        ):
            terms |= {name: value, square: value**2}
        total = np.asarray(sum(np.multiply.outer(terms[name], row) for name, row in _table().items()))
        return list(np.moveaxis(total, -1, 0))

    @cached_property
    def soundness(self) -> Array:
        """The least rise of residuary resistance from rest to Fn 0.15, and on in steps to 0.5, over the weight."""
        froude = _CHECKED_FROUDES.reshape(-1, *[1] * np.ndim(self.coefficients[0]))
        return np.diff(self.residuary(self.hull.speed_at(froude)), axis=0, prepend=0.0).min(axis=0) / self.hull.weight

    def validity(self, consequence: str) -> list[Validity]:
        hull = self.hull
        ranges = (
            ("length_beam", "L/B", hull.length / hull.beam, 3.0, 6.2),
            ("beam_draught", "B/T", hull.beam / hull.draught, 1.9, 4.0),
            ("prismatic", "Cp", hull.prismatic, 0.5, 0.725),
            ("midship", "Cm", hull.midship, 0.73, 0.97),
            ("lcb", "LCB [% of L]", 100 * hull.lcb, -8.0, 2.8),
            ("entrance", "half angle of entrance [deg]", np.degrees(hull.entrance_angle), 10.0, 46.0),
            ("length", "L [m]", hull.length, 8.0, 80.0),
            ("volume", "displaced volume [m³]", hull.volume, 5.0, 3000.0),
            ("unsound", "least rise of residuary resistance / weight", self.soundness, 0.0, np.inf),
        )
        return [
            Validity(f"van_oortmerssen_{name}", quantity, value, low, high, consequence)
            for name, quantity, value, low, high in ranges
        ]
