"""Tug dimensions by Arnaldos, after Rodríguez Díaz."""

import numpy as np

from marine.arrays import Array
from marine.constants import HORSEPOWER, TONNE_FORCE
from marine.sizing.particulars import Dimensions


def dimensions(pull: Array, draught_over_depth: float) -> Dimensions:
    """The method has no draught of its own."""
    bhp = 67 * pull / TONNE_FORCE
    length = np.sqrt(bhp / 3 + 334) - 0.833
    depth = 0.14 * length
    return Dimensions(bhp * HORSEPOWER, length, 0.285 * length, depth, draught_over_depth * depth)
