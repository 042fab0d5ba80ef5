"""The general criteria of the 2008 IS Code (A 2.2), and its alternative for wide, shallow hulls (B 2.4.5).

GZ beyond the downflooding angle is ignored in every criterion.
"""

import numpy as np

from constraints.criterion import Criterion, at_least, only_where
from constraints.levers import late_peak
from marine.arrays import Array, Mask, Real
from marine.constants import DEGREE
from marine.stability.curve import LeverCurve
from marine.validity import Validity

GENERAL_GM, FISHING_GM = 0.15, 0.35  # m; the second for a single-deck fishing vessel (B 2.1.3)
_THIRTY, _FORTY = 30 * DEGREE, 40 * DEGREE


def general(
    gz: LeverCurve, gm: Real, flooding: Real, least_gm: Real = GENERAL_GM, wide_hull: Mask | bool = False
) -> list[Criterion]:
    """With `wide_hull`, an earlier peak of GZ is accepted in return for more area under it."""
    to_forty = np.minimum(flooding, _FORTY)
    peak_angle, _ = gz.peak(0.0, flooding)
    _, lever = gz.peak(_THIRTY, np.maximum(flooding, _THIRTY))
    to_peak = np.minimum(peak_angle, _THIRTY)
    return [
        at_least("area_0_30", "Area under GZ to 30°", "m rad", gz.area(0.0, np.minimum(flooding, _THIRTY)), 0.055),
        at_least("area_0_40", "Area under GZ to 40° or downflooding", "m rad", gz.area(0.0, to_forty), 0.090),
        at_least(
            "area_30_40", "Area under GZ from 30° to 40° or downflooding", "m rad", gz.area(_THIRTY, to_forty), 0.030
        ),
        at_least(
            "gz_beyond_30", "Largest GZ at 30° or more", "m", np.where(np.less(flooding, _THIRTY), 0.0, lever), 0.20
        ),
        late_peak("peak_angle", gz, flooding, np.where(wide_hull, 15.0, 25.0) * DEGREE),
        at_least("initial_gm", "GM with free surfaces", "m", gm, least_gm),
        at_least("flooding_angle", "Downflooding angle", "deg", flooding, _THIRTY),
        *only_where(
            np.asarray(wide_hull),
            [
                at_least(
                    "area_to_peak",
                    "Area under GZ to its peak (wide hull)",
                    "m rad",
                    gz.area(0.0, to_peak),
                    wide_hull_area(peak_angle),
                )
            ],
        ),
    ]


def wide_hull_area(peak_angle: Real) -> Array:
    return 0.055 + 0.001 * (30 - np.minimum(peak_angle / DEGREE, 30))


def simplified_fishing_gm(
    length: Real, beam: Real, depth: Real, freeboard: Real, superstructure: Real
) -> tuple[Real, list[Validity]]:
    """The least GM of B 2.1.5, for a decked fishing vessel that has no GZ curve; and the ranges that it holds in."""
    flatness, breadth, cover = freeboard / beam, beam / depth, superstructure / length
    least = 0.53 + 2 * beam * (0.075 - 0.37 * flatness + 0.82 * flatness**2 - 0.014 * breadth - 0.032 * cover)
    beyond = "the simplified GM does not hold there, and is not judged"
    return least, [
        Validity("simplified_gm_length", "L [m]", length, -np.inf, 30.0, beyond),
        Validity("simplified_gm_freeboard", "f/B", flatness, 0.02, 0.2, beyond),
        Validity("simplified_gm_beam", "B/D", breadth, 1.75, 2.15, beyond),
        Validity("simplified_gm_superstructure", "the superstructure's length [L]", cover, -np.inf, 0.6, beyond),
    ]
