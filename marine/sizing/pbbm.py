"""Tug dimensions by Alvariño, Azpíroz and Meizoso, "El proyecto básico del buque mercante", after Rodríguez Díaz."""

import numpy as np

from marine.arrays import Array, Real
from marine.constants import HORSEPOWER, KNOT, TONNE, TONNE_FORCE
from marine.sizing.particulars import Dimensions
from marine.validity import Validity

_KILOWATTS_A_TONNE = 55.0  # twin azimuth units in nozzles
_K2 = ((1000, 2000, 4000, 8000), (0.95, 1.03, 1.11, 1.23))  # by kW
_K3 = ((600, 1000, 1800, 2600), (64, 64, 68, 71))  # by tonnes
# Our limit. The depth formula turns and rises again below 1,540 hp, and the draught is negative below 1,420 hp.
_LEAST_HORSEPOWER = 2000.0


def power(pull: Array) -> Array:
    return 1000 * _KILOWATTS_A_TONNE * pull / TONNE_FORCE


def displacement(pull: Array, speed: Real) -> Array:
    """Δ = K2 P^1.5 / v², in tonnes, kW and knots. The method takes its length from this."""
    kilowatts = power(pull) / 1000
    return TONNE * np.interp(kilowatts, *_K2) * kilowatts**1.5 / (speed / KNOT) ** 2


def dimensions(pull: Array, speed: Real, /) -> Dimensions:
    tonnes, bhp = displacement(pull, speed) / TONNE, power(pull) / HORSEPOWER
    known = np.where(bhp >= _LEAST_HORSEPOWER, 1.0, np.nan)
    return Dimensions(
        power=power(pull),
        length=np.cbrt(np.interp(tonnes, *_K3) * tonnes),
        beam=known * (6.2 + 8.1e-4 * bhp + 1393 / bhp),
        depth=known * (7.8 - 15050 / bhp + 1.16e7 / bhp**2),
        draught=known * (5.7 - 4115 / bhp - 5.63e6 / bhp**2),
    )


def validity(pull: Array, speed: Real) -> list[Validity]:
    held = "is held at the end of its table"
    return [
        Validity("pbbm_k2", "the power [MW]", power(pull) / 1e6, _K2[0][0] / 1e3, _K2[0][-1] / 1e3, f"K2 {held}"),
        Validity(
            "pbbm_k3",
            "the displacement [thousand t]",
            displacement(pull, speed) / TONNE / 1e3,
            _K3[0][0] / 1e3,
            _K3[0][-1] / 1e3,
            f"K3 {held}",
        ),
        Validity(
            "pbbm_section",
            "the power [thousand hp]",
            power(pull) / HORSEPOWER / 1e3,
            _LEAST_HORSEPOWER / 1e3,
            np.inf,
            "its formulas for beam, depth and draught break down, so these are not given",
        ),
    ]
