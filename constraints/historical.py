"""Two criteria that older books still ask for. They are no basis for approval, and no study uses them."""

import numpy as np

from constraints.criterion import Criterion, at_least
from marine.arrays import Array, Real
from marine.constants import DEGREE
from marine.stability.curve import LeverCurve

_DUTCH_HEELS, _DUTCH_LEVERS = np.array([35.0, 60.0]) * DEGREE, (0.22, 0.27)


def rahola(gz: LeverCurve, flooding: Real) -> list[Criterion]:
    """Rahola (1939), as it is usually stated: the area ends at the peak of GZ."""
    peak, _ = gz.peak(0.0, flooding)

    def lever(degrees: float) -> Array:
        return np.where(np.less(flooding, degrees * DEGREE), 0.0, gz.at(degrees * DEGREE))

    area = gz.area(0.0, np.minimum(peak, 40 * DEGREE))
    return [
        at_least("rahola_gz_20", "GZ at 20°", "m", lever(20), 0.14),
        at_least("rahola_gz_30", "GZ at 30°", "m", lever(30), 0.20),
        at_least("rahola_peak_angle", "Heel of the largest GZ", "deg", peak, 35 * DEGREE),
        at_least("rahola_area", "Area under GZ to its peak, 40° or downflooding", "m rad", area, 0.08),
    ]


def dutch(gz: LeverCurve, gm: Real, flooding: Real) -> list[Criterion]:
    """For small coasters, as Medina Lemos gives it: GZ must reach the line from 0.22 m at 35° to 0.27 m at 60°."""
    rate = (_DUTCH_LEVERS[1] - _DUTCH_LEVERS[0]) / (_DUTCH_HEELS[1] - _DUTCH_HEELS[0])
    start, end = _DUTCH_HEELS[0], np.clip(flooding, *_DUTCH_HEELS)
    nearest, _ = gz.minus(rate * gz.heel).peak(start, end)
    lever = np.where(np.less(flooding, start), 0.0, gz.at(nearest))
    needed = np.interp(nearest, _DUTCH_HEELS, _DUTCH_LEVERS)
    return [
        at_least("dutch_gm", "GM with free surfaces", "m", gm, 0.44),
        at_least("dutch_gz", "GZ against the line from 35° to 60°, where it does best", "m", lever, needed),
    ]
