"""What a buoy and its mooring cost to build. Instruments, laying and upkeep are left out."""

from dataclasses import dataclass

from marine.arrays import Array
from marine.buoy.spiral import Buoy
from objectives.itemised import Itemised


@dataclass(frozen=True)
class BuoyPrices:
    steel_price: Array
    ballast_price: Array
    tower_price: Array
    panel_price: Array
    battery_price: Array
    anode_price: Array
    chain_price: Array
    sinker_price: Array


@dataclass(frozen=True)
class BuoyCost(Itemised):
    hull: Array
    ballast: Array
    tower: Array
    panels: Array
    batteries: Array
    anodes: Array
    chain: Array
    sinker: Array


def buoy_cost(buoy: Buoy, prices: BuoyPrices) -> BuoyCost:
    specification, weights = buoy.specification, buoy.weights
    return BuoyCost(
        hull=prices.steel_price * weights.steel.total.mass,
        ballast=prices.ballast_price * weights.ballast.mass,
        tower=prices.tower_price * specification.equipment.tower_mass,
        panels=prices.panel_price * specification.supply.panel_power,
        batteries=prices.battery_price * specification.supply.batteries * specification.equipment.battery_mass,
        anodes=prices.anode_price * weights.anodes.mass,
        chain=prices.chain_price * specification.chain.mass,
        sinker=prices.sinker_price * specification.sinker.mass,
    )
