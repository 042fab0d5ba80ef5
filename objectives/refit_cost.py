"""The cost of repowering. Every weight that is paid for is the weight that is floated."""

from dataclasses import dataclass

from marine.arrays import Array
from marine.refit.refitted import Refitted
from marine.refit.weights import rated_torque
from objectives.itemised import Itemised


@dataclass(frozen=True)
class RefitPrices:
    engine_price: Array
    gear_price: Array
    shaft_price: Array
    propeller_price: Array
    nozzle_price: Array
    ballast_price: Array
    installation_price: Array
    yard_price: Array
    ship_price: Array
    tax: Array


@dataclass(frozen=True)
class RefitCost(Itemised):
    engines: Array
    gears: Array
    shafts: Array
    propellers: Array  # with any nozzles
    ballast: Array
    installation: Array
    yard: Array
    tax: Array


def refit_cost(tug: Refitted, prices: RefitPrices) -> RefitCost:
    weights = tug.lightship
    items = {
        "engines": prices.engine_price * tug.plan.machinery.engine_power,
        "gears": prices.gear_price * rated_torque(tug.plan),
        "shafts": prices.shaft_price * weights.shafts.mass,
        "propellers": prices.propeller_price * weights.propellers.mass + prices.nozzle_price * weights.nozzles.mass,
        "ballast": prices.ballast_price * weights.ballast.mass,
        "installation": prices.installation_price * weights.plant,
        "yard": prices.yard_price,
    }
    return RefitCost(**items, tax=prices.tax * sum(items.values()))
