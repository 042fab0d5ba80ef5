"""Particulars for the resistance methods: from a hull that is afloat, or by Holtrop's estimates where there is none."""

import numpy as np

from marine.arrays import Array
from marine.constants import SEA, Water
from marine.hydrostatics import Hydrostatics
from marine.resistance.holtrop import Holtrop
from marine.resistance.particulars import Particulars


def measured(afloat: Hydrostatics, water: Water = SEA) -> Particulars:
    """Of the bare hull."""
    return Particulars(
        length=afloat.waterline_length,
        beam=afloat.waterline_beam,
        draught=afloat.draught,
        volume=afloat.volume,
        wetted_area=afloat.wetted_area,
        midship_area=afloat.midship_area,
        waterplane=afloat.waterplane,
        entrance_angle=afloat.entrance_angle,
        lcb=(afloat.lcb - afloat.waterline_middle) / afloat.waterline_length,
        transom_area=afloat.transom_area,
        water=water,
    )


def wetted_area(hull: Particulars) -> Array:
    """S (Holtrop and Mennen 1982)."""
    cb, cm = hull.block, hull.midship
    fullness = 0.453 + 0.4425 * cb - 0.2862 * cm - 0.003467 * hull.beam / hull.draught + 0.3696 * hull.waterplane
    return hull.length * (2 * hull.draught + hull.beam) * np.sqrt(cm) * fullness + 2.38 * hull.bulb_area / cb


def entrance_angle(hull: Particulars) -> Array:
    """iE [rad] (Holtrop and Mennen 1982). NaN for a hull that is too full forward for the formula."""
    fineness = (
        (hull.length / hull.beam) ** 0.80856
        * (1 - hull.waterplane) ** 0.30484
        * (1 - hull.prismatic - 2.25 * hull.lcb) ** 0.6367
        * (Holtrop(hull).run_length / hull.beam) ** 0.34574
        * (100 * hull.volume / hull.length**3) ** 0.16302
    )
    return np.radians(1 + 89 * np.exp(-fineness))
