"""Wake, thrust deduction and relative rotative efficiency (Holtrop 1984).

They were fitted to open propellers running free. For nozzles and azimuth units they are a guess.
"""

from dataclasses import dataclass

import numpy as np

from marine.arrays import Array, Real
from marine.resistance.holtrop import Holtrop


@dataclass(frozen=True)
class Interaction:
    wake: Array
    thrust_deduction: Array
    rotative_efficiency: Array


def single_screw(method: Holtrop, speed: Real, diameter: Real, area_ratio: Real) -> Interaction:
    """Behind a conventional stern."""
    hull, cv = method.hull, method.viscous_coefficient(speed)
    length, beam, cp, lcb = hull.length, hull.beam, hull.prismatic, 100 * hull.lcb
    aft, surface = hull.draught + hull.stern_trim / 2, hull.wetted_area + hull.appendage_area
    fineness = 1 - (1.45 * cp - 0.315 - 0.0225 * lcb)  # 1 - CP1
    flatness = np.maximum(beam / aft, 5.0)
    c8 = surface / (length * diameter) * np.where(beam / aft < 5, beam / aft, (7 * flatness - 25) / (flatness - 3))
    c9 = np.where(c8 < 28, c8, 32 - 16 / (np.maximum(c8, 28.0) - 24))
    c11 = np.where(aft / diameter < 2, aft / diameter, 0.0833333 * (aft / diameter) ** 3 + 1.33333)
    c19 = np.where(
        cp < 0.7,
        0.12997 / (0.95 - hull.block) - 0.11056 / (0.95 - cp),
        0.18567 / (1.3571 - hull.midship) - 0.71276 + 0.38648 * cp,
    )
    viscous = c9 * cv * length / aft * (0.050776 + 0.93405 * c11 * cv / fineness)
    shape = (beam / length) ** 0.28956 * (np.sqrt(beam * hull.draught) / diameter) ** 0.2624
    return Interaction(
        wake=(1 + 0.015 * hull.stern_shape) * (viscous + 0.27915 * np.sqrt(beam / (length * fineness)) + c19),
        thrust_deduction=0.25014 * shape / (1 - cp + 0.0225 * lcb) ** 0.01762 + 0.0015 * hull.stern_shape,
        rotative_efficiency=0.9922 - 0.05908 * area_ratio + 0.07424 * (cp - 0.0225 * lcb),
    )


def twin_screw(method: Holtrop, speed: Real, diameter: Real, pitch_ratio: Real) -> Interaction:
    hull = method.hull
    size = diameter / np.sqrt(hull.beam * hull.draught)
    return Interaction(
        wake=hull.block * (0.3095 + 10 * method.viscous_coefficient(speed)) - 0.23 * size,
        thrust_deduction=0.325 * hull.block - 0.1885 * size,
        rotative_efficiency=0.9737 + 0.111 * (hull.prismatic - 2.25 * hull.lcb) - 0.06325 * pitch_ratio,
    )
