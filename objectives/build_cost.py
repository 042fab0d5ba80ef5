"""Build cost, by the breakdown of Rodríguez Díaz. Every weight that is paid for is the weight that is floated."""

from dataclasses import dataclass

from marine.arrays import Array
from marine.vessel.spiral import Vessel
from objectives.itemised import Itemised

_STEEL_BOUGHT = 1.1 * 1.15 * 1.1  # over the steel that is floated: profiles, scrap, and non-structural parts


@dataclass(frozen=True)
class Prices:
    steel_price: Array
    labour_rate: Array
    labour_hours: Array
    outfit_price: Array
    berth_price: Array
    machinery_price: Array
    shafting_price: Array
    propeller_price: Array
    nozzle_price: Array
    ballast_price: Array
    roll_tank_fittings: Array
    overhead: Array


@dataclass(frozen=True)
class BuildCost(Itemised):
    hull: Array
    outfit: Array
    machinery: Array
    shafting: Array
    propellers: Array
    nozzles: Array
    ballast: Array
    fuel_tanks: Array
    roll_tank: Array
    bilge_keels: Array
    overhead: Array


def worked_steel_price(prices: Prices) -> Array:
    """Material and labour for a kilogram in the ship."""
    return _STEEL_BOUGHT * prices.steel_price + prices.labour_rate * prices.labour_hours


def build_cost(vessel: Vessel, prices: Prices) -> BuildCost:
    weights, machinery, steel = vessel.lightship, vessel.specification.machinery, worked_steel_price(prices)
    items = {
        "hull": steel * (weights.steel.mass + weights.allowance.mass),
        "outfit": prices.outfit_price * weights.outfit.mass + prices.berth_price * vessel.specification.voyage.crew,
        "machinery": prices.machinery_price * machinery.engine_power,
        "shafting": prices.shafting_price * machinery.propeller_count * vessel.powering.rated_torque,
        "propellers": prices.propeller_price * weights.propellers.mass,
        "nozzles": prices.nozzle_price * weights.nozzles.mass,
        "ballast": prices.ballast_price * weights.ballast.mass,
        "fuel_tanks": steel * weights.fuel_tanks.mass,
        "roll_tank": steel * vessel.roll_tank_steel.mass + prices.roll_tank_fittings * (vessel.tank.length > 0),
        "bilge_keels": steel * weights.bilge_keels.mass,
    }
    return BuildCost(**items, overhead=sum(items.values()) * prices.overhead / (1 - prices.overhead))
