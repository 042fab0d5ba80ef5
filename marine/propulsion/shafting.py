"""The least diameter of a propeller shaft, by the Bureau Veritas formula as Medina Lemos (2011) gives it."""

import numpy as np

from marine.arrays import Array, Real

SHAFT_FACTORS = {
    "carbon-steel": 126.0,
    "austenitic-stainless": 91.0,
    "manganese-bronze": 92.0,
    "martensitic-stainless": 88.0,
}


def least_shaft_diameter(power: Real, rate: Real, factor: Real) -> Array:
    """d [mm] = K (P [kW] / rpm)^(1/3), here in SI units."""
    return factor * np.cbrt(power / 1000 / (60 * rate)) / 1000
