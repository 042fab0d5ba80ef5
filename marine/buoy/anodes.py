"""Zinc anodes on a steel hull, as Calderón Cangalaya (2012) sizes them."""

from dataclasses import dataclass

from marine.arrays import Array, Real
from marine.constants import HOUR

_CHARGE = 780 * HOUR  # C/kg
_DRIVING_VOLTAGE = 0.8


@dataclass(frozen=True)
class Anodes:
    anodes: Array
    anode_mass: Array
    anode_size: Array  # the mean of one's length and width
    anode_utilisation: Array
    protection_current: Array  # for each m² that is wet
    resistivity: Array

    @property
    def mass(self) -> Array:
        return self.anodes * self.anode_mass

    @property
    def resistance(self) -> Array:
        """Of one flat anode to the sea, ρ / 2S."""
        return self.resistivity / (2 * self.anode_size)

    @property
    def output(self) -> Array:
        return self.anodes * _DRIVING_VOLTAGE / self.resistance

    def demand(self, wetted_area: Real) -> Array:
        return self.protection_current * wetted_area

    def zinc_used(self, wetted_area: Real, time: Real) -> Array:
        return self.demand(wetted_area) * time / _CHARGE

    def life(self, wetted_area: Real) -> Array:
        return self.mass * self.anode_utilisation / self.zinc_used(wetted_area, 1.0)
