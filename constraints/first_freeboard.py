"""What the Load Line Convention will ask of a flush-decked tug that has no lines yet."""

from dataclasses import dataclass, replace

import numpy as np

from constraints.load_line import SHORTEST, STANDARD_SHEER, LoadLine
from marine.arrays import Array
from marine.sizing.particulars import Particulars

_FORWARD_WATERPLANE = 0.70  # our estimate, on the fine side, which asks for a higher bow


@dataclass(frozen=True)
class FirstFreeboard:
    """NaN below 24 m, where the Convention does not apply, and above 60 m, where our table of it ends."""

    without_sheer: Array
    with_standard_sheer: Array
    bow_height: Array


def first_freeboard(tug: Particulars) -> FirstFreeboard:
    """The length is taken as the rule length."""
    length, depth = tug.size.length, tug.size.depth
    standard = STANDARD_SHEER * (length / 3 + 10)
    plane = np.full_like(length, _FORWARD_WATERPLANE)
    sheered = LoadLine(length, depth, tug.block_at(0.85 * depth), plane, standard, length / 2)
    applies = np.where((length >= SHORTEST) & np.isfinite(sheered.tabular), 1.0, np.nan)
    flat = replace(sheered, sheer=0 * standard)
    return FirstFreeboard(applies * flat.freeboard, applies * sheered.freeboard, applies * sheered.bow_height)
