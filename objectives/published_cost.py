"""A tug's build cost exactly as Rodríguez Díaz publishes it, faults included. For the `tug-sizing` study alone.

It pays for less steel and outfit than the same source floats. `price` therefore takes the two masses from outside.
"""

from dataclasses import dataclass

from marine.arrays import Array
from marine.constants import TONNE
from marine.sizing.particulars import Dimensions

_PROFILES, _SCRAP, _NON_STRUCTURAL = 1.1, 1.15, 1.1
AS_PRINTED, AS_MEANT = 1 / 3, 1.3  # the power of length in the outfit; the second is our reading of a misprint


@dataclass(frozen=True)
class Rates:
    steel_price: Array
    labour_rate: Array
    labour_hours: Array
    outfit_price: Array
    berth_price: Array
    machinery_price: Array
    overhead: Array
    crew: Array


@dataclass(frozen=True)
class Cost:
    steel: Array  # the masses that are paid for
    outfit: Array
    material: Array
    labour: Array
    equipment: Array
    overhead: Array

    @property
    def total(self) -> Array:
        return self.material + self.labour + self.equipment + self.overhead


def costed_steel(size: Dimensions, block: Array) -> Array:
    shape = (size.length / 10) ** 1.376 * (size.beam * size.depth / 100) ** 0.7449
    return 1000 * TONNE * shape * (0.0542 - 0.0017 * block)


def costed_outfit(size: Dimensions, length_power: float) -> Array:
    return 0.045 * TONNE * size.length**length_power * size.beam**0.8 * size.depth**0.3


def price(steel: Array, outfit: Array, power: Array, rates: Rates) -> Cost:
    material = _PROFILES * _SCRAP * _NON_STRUCTURAL * rates.steel_price * steel
    labour = rates.labour_rate * rates.labour_hours * steel
    equipment = rates.machinery_price * power + rates.berth_price * rates.crew + rates.outfit_price * outfit
    overhead = (material + labour + equipment) * rates.overhead / (1 - rates.overhead)
    return Cost(steel, outfit, material, labour, equipment, overhead)
