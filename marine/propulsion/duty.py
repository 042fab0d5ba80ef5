"""What is asked of one propeller, where it then works, and how hard its blades are loaded."""

from dataclasses import dataclass

import numpy as np

from marine.arrays import Array, Real
from marine.constants import SEA, Water
from marine.propulsion import cavitation
from marine.propulsion.cavitation import BurrillLine
from marine.propulsion.series import Propeller
from marine.propulsion.working_point import WorkingPoint, at_full_throttle, at_thrust
from marine.roots import find_root
from marine.validity import Validity

KELLER = "keller"
BURRILL_LINES = {
    "burrill-2.5": BurrillLine.TWO_AND_A_HALF_PERCENT,
    "burrill-5": BurrillLine.FIVE_PERCENT,
    "burrill-10": BurrillLine.TEN_PERCENT,
    "burrill-tug": BurrillLine.TUGS_AND_TRAWLERS,
}
_TIP_SPEEDS = (1e-2, 1e3)  # m/s, between which a rate is sought


@dataclass(frozen=True)
class Duty:
    """A thrust or a power, or a rate alone. A power with a rate is an engine's rating."""

    advance_speed: float
    thrust: float | None = None
    power: float | None = None
    rate: float | None = None
    water: Water = SEA

    def point(self, propeller: Propeller) -> WorkingPoint:
        """An engine gives no more than its rated rate, and no more than its rated torque."""
        if self.thrust is None and self.rate is not None:
            torque = np.inf if self.power is None else self.power / (2 * np.pi * self.rate)
            return at_full_throttle(propeller, self.advance_speed, torque, self.rate, self.water)
        return self.at_any_rate(propeller)

    def at_any_rate(self, propeller: Propeller) -> WorkingPoint:
        """Turning as fast as it must to give the thrust, or to take the power."""
        if self.thrust is not None:
            return at_thrust(propeller, self.advance_speed, self.thrust, self.water)

        def turning(rate: Array) -> WorkingPoint:
            return at_full_throttle(propeller, self.advance_speed, np.inf, rate, self.water)

        power = self.power or np.nan
        low, high = (speed / (np.pi * propeller.diameter) for speed in _TIP_SPEEDS)
        return turning(find_root(lambda rate: np.cbrt(turning(rate).power / power) - 1, low, high, 1e-11))


@dataclass(frozen=True)
class Loaded:
    """A propeller at work at some depth. `screws` is how many the ship has."""

    propeller: Propeller
    point: WorkingPoint
    shaft_depth: Real
    screws: Real = 1
    water: Water = SEA

    @property
    def cavitation_number(self) -> Array:
        return cavitation.cavitation_number(self.propeller, self.point, self.shaft_depth, self.water)

    @property
    def tip_speed(self) -> Array:
        return np.pi * self.point.rate * self.propeller.diameter

    def area_ratio_for(self, limit: str) -> Array:
        """The least that meets `KELLER` or one of `BURRILL_LINES`, at this rate, pitch and thrust."""
        where = self.propeller, self.point, self.shaft_depth
        if limit == KELLER:
            return cavitation.keller_area_ratio(*where, np.where(np.equal(self.screws, 1), 0.2, 0.1), self.water)
        return cavitation.burrill_area_ratio(*where, BURRILL_LINES[limit], self.water)

    def overload(self, power: Real, where: str = "") -> list[Validity]:
        """The signs that cavitation takes thrust away. `power` is that of the engine; `where` names the point."""
        overstated = "the propeller series allows for no loss to cavitation, so the thrust may be overstated"
        back = self.area_ratio_for("burrill-10") / self.propeller.area_ratio
        loading = power / self.propeller.disc_area / 1000
        return [
            Validity(name, quantity, value, -np.inf, most, overstated)
            for name, quantity, value, most in (
                (
                    "back_cavitation",
                    f"the blade area for 10 % back cavitation{where} [times that fitted]",
                    back,
                    1 + 1e-9,
                ),
                ("disc_loading", "the power over disc area [kW/m²]", loading, 500.0),
                ("tip_speed", f"the tip speed{where} [m/s]", self.tip_speed, 35.0),
            )
        ]

    def on_the_chart(self, where: str = "") -> Validity:
        low_side = "Burrill's allowed blade loading is taken on the low side"
        quantity = f"the cavitation number{where}"
        return Validity("burrill_chart", quantity, self.cavitation_number, *cavitation.CHART_RANGE, low_side)
