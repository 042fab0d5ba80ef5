"""First dimensions of a U-tank in closed form (Zárate Encalada 1997)."""

from dataclasses import dataclass

import numpy as np

from marine.arrays import Array, Real, given_or
from marine.constants import GRAVITY
from marine.roll.u_tank import UTank

_USUAL_DUCT = 0.2  # of the tank's height: our choice, since a lower duct makes a very long tank


@dataclass(frozen=True)
class Wanted:
    frequency: Real
    moment: Real  # Q_t: the share of GM given up, times the ship's mass and GM
    water_mass: Real
    height: Real = np.nan  # unset, it is five times the duct's
    density: Real = 1000.0


def closed_form_tank(wanted: Wanted, span: Array) -> UTank:
    """The tank of this span that has the wanted frequency, moment and mass; NaN where there is none.

    It is filled by the source's rule, h_r = (h_t + h_d) / 2, and h_r is the smaller root of

        4 ω² Q h_r² - (4 Q g + m ω² w²) h_r + w² (g m - ω² Q) = 0

    The source's main text has a sign slip in the middle term; its appendix and its tables agree with this.
    """
    square, q, mass = wanted.frequency**2, wanted.moment, wanted.water_mass
    a = 4 * square * q
    b = 4 * q * GRAVITY + mass * square * span**2
    c = span**2 * (GRAVITY * mass - square * q)
    water = 2 * c / (b + np.sqrt(b**2 - 4 * a * c))
    height = given_or(wanted.height, 2 * water / (1 + _USUAL_DUCT))
    duct = np.where((height > 0) & (2 * water > height) & (water < height), 2 * water - height, np.nan)
    width = 2 * duct * (GRAVITY - water * square) / (span * square)
    length = 2 * q / (wanted.density * width * span**2)
    return UTank(span, width, duct, length, height + 0 * duct, water, density=wanted.density)
