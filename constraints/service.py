"""Whether the vessel makes its speed and range, with propellers that do not cavitate too much."""

import numpy as np

from constraints.criterion import Criterion, at_least, at_most
from marine.arrays import Array
from marine.constants import HORSEPOWER, TONNE_FORCE
from marine.propulsion import cavitation
from marine.propulsion.cavitation import BurrillLine
from marine.propulsion.working_point import WorkingPoint
from marine.validity import Validity
from marine.vessel.specification import AZIMUTH
from marine.vessel.spiral import Vessel


def speed_and_range(vessel: Vessel, service_rating: Array) -> list[Criterion]:
    """The service speed, with the sea margin, must be within the engines' power, torque and rpm."""
    powering = vessel.powering
    load = powering.propulsion.engine_load(powering.service)
    asked = vessel.specification.voyage.design_range
    rate = powering.service.rate / powering.rated_rate
    return [
        at_most("service_power", "Share of rated power for the service speed", "", load, service_rating),
        at_most("service_rpm", "Share of rated rpm for the service speed", "", rate, 1.0),
        at_most("service_torque", "Share of rated torque for the service speed", "", load / rate, 1.0),
        at_least("range", "Range on the fuel aboard", "nmi", vessel.range, asked),
    ]


def cavitation_under_way(vessel: Vessel) -> Criterion:
    """Burrill's 5 % line, in service and at full speed."""
    needed = np.maximum(
        *(
            _burrill(vessel, point, BurrillLine.FIVE_PERCENT)
            for point in (vessel.powering.service, vessel.powering.running_free)
        )
    )
    return at_least(
        "cavitation",
        "Area ratio against that for 5 % back cavitation under way",
        "",
        vessel.arrangement.stern.propeller.area_ratio,
        needed,
    )


def cavitation_at_bollard(vessel: Vessel) -> Criterion:
    """Keller's criterion. Burrill's lines for running free would reject tugs that exist."""
    propeller, specification = vessel.arrangement.stern.propeller, vessel.specification
    allowance = np.where(specification.machinery.propeller_count == 1, 0.2, 0.1)
    needed = cavitation.keller_area_ratio(
        propeller, vessel.powering.bollard, _shaft_depth(vessel), allowance, specification.water
    )
    return at_least(
        "bollard_cavitation", "Area ratio against Keller's at the bollard", "", propeller.area_ratio, needed
    )


def validity(vessel: Vessel) -> list[Validity]:
    powering, propeller = vessel.powering, vessel.arrangement.stern.propeller
    overstated = "the polynomials hold no loss to cavitation, so the bollard pull may be overstated"
    number = cavitation.cavitation_number(
        propeller, powering.running_free, _shaft_depth(vessel), vessel.specification.water
    )
    machinery = vessel.specification.machinery
    usual = np.where(propeller.ducted, np.where(machinery.drive == AZIMUTH, 1.45, 1.6), 1.35)  # t for 100 hp, at most
    pull_ratio = powering.bollard_pull / machinery.engine_power / (usual * TONNE_FORCE / (100 * HORSEPOWER))
    return [
        Validity(
            "pull_per_power", "pull for the power / the most that is usual", pull_ratio, -np.inf, 1.0, "it is unproven"
        ),
        Validity(
            "bollard_back_cavitation",
            "area ratio for 10 % back cavitation at the bollard / that fitted",
            _burrill(vessel, powering.bollard, BurrillLine.TEN_PERCENT) / propeller.area_ratio,
            -np.inf,
            1.0,
            overstated,
        ),
        Validity(
            "disc_loading",
            "power over disc area [kW/m²]",
            machinery.shaft_power / propeller.disc_area / 1000,
            -np.inf,
            500.0,
            overstated,
        ),
        Validity(
            "tip_speed",
            "tip speed at the bollard [m/s]",
            np.pi * powering.bollard.rate * propeller.diameter,
            -np.inf,
            35.0,
            overstated,
        ),
        Validity(
            "burrill_chart",
            "cavitation number at full speed",
            number,
            *cavitation.CHART_RANGE,
            "the allowed blade loading is taken on the low side",
        ),
    ]


def _burrill(vessel: Vessel, point: WorkingPoint, line: BurrillLine) -> Array:
    propeller = vessel.arrangement.stern.propeller
    return cavitation.burrill_area_ratio(propeller, point, _shaft_depth(vessel), line, vessel.specification.water)


def _shaft_depth(vessel: Vessel) -> Array:
    stern = vessel.arrangement.stern
    return vessel.stability.water_at(stern.x) - stern.z
