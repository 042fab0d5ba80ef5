"""The design spiral: hull, weights, loading conditions, stability, roll and propulsion, closed on each other."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from marine.arrays import Array, given_or
from marine.hydrostatics import Hydrostatics, hydrostatics
from marine.roll.u_tank import UTank
from marine.vessel.arrangement import FULL_TANK, Arrangement, arrange
from marine.vessel.loading import Loading, fixed_load, load
from marine.vessel.powering import Powering, Propulsion, at_service, run_trials
from marine.vessel.seakeeping import Seakeeping, roll_frequency, roll_in_waves, tune_tank
from marine.vessel.specification import Specification, Voyage
from marine.vessel.stability import Stability, float_and_heel
from marine.vessel.weights import Lightship, Weight, roll_tank_steel, total, weigh

_TURNS = 3
_FUEL_ALLOWANCE = 1.003  # covers what the turns leave unsettled; the range is then worked out from the fuel aboard
_FIRST_FUEL = 0.1  # of the lightship


@dataclass(frozen=True)
class Vessel:
    specification: Specification
    arrangement: Arrangement
    lightship: Lightship
    tank: UTank
    bunkers: Array  # the fuel aboard on departure
    loading: Loading
    stability: Stability
    seakeeping: Seakeeping
    powering: Powering

    @property
    def roll_tank_steel(self) -> Weight:
        return roll_tank_steel(self.tank, self.arrangement)

    @cached_property
    def light_weight(self) -> Weight:
        """All that is built, fixed ballast included."""
        return total(self.lightship.total, self.roll_tank_steel)

    @property
    def fuel_tank_top(self) -> Array:
        volume = self.bunkers / (2 * FULL_TANK * self.specification.voyage.fuel_density)
        wing = self.arrangement.wing_tank
        return wing.level_holding(np.minimum(volume, wing.volume))

    @property
    def hold_volume(self) -> Array:
        """Inside its insulation."""
        fishing, hold = self.specification.fishing, self.arrangement.hold
        return fishing.hold_efficiency * hold.volume if fishing and hold else np.zeros_like(self.bunkers)

    @cached_property
    def fuel_per_metre(self) -> Array:
        return fuel_per_metre(self.powering.propulsion)

    @property
    def fuel_needed(self) -> Array:
        return fuel_needed(self.specification.voyage, self.fuel_per_metre)

    @property
    def range(self) -> Array:
        """On the fuel aboard, keeping the reserve."""
        return self.bunkers * (1 - self.specification.voyage.fuel_reserve) / self.fuel_per_metre


def fuel_per_metre(propulsion: Propulsion) -> Array:
    """At the service speed with the sea margin: the mean of the loading conditions, which span a voyage."""
    rate = propulsion.fuel_rate(at_service(propulsion))
    return rate.mean(axis=-1, keepdims=True) / propulsion.specification.voyage.service_speed


def fuel_needed(voyage: Voyage, per_metre: Array) -> Array:
    return per_metre * voyage.design_range / (1 - voyage.fuel_reserve)


def build(specification: Specification) -> Vessel:
    """Close the design. Whatever cannot be worked out, as for a hull that sinks, comes back as NaN."""
    arrangement = arrange(specification)
    lightship = weigh(specification, arrangement)
    deadweight, slack = fixed_load(specification, arrangement)
    fixed = total(lightship.total, deadweight)
    body, propeller = arrangement.hull.body, arrangement.stern.propeller
    most_fuel = arrangement.fuel_space * specification.voyage.fuel_density

    def launch(bunkers: Array, tank: UTank) -> tuple[Loading, Hydrostatics, Propulsion]:
        loading = load(specification, arrangement, fixed, slack, bunkers, tank)
        level = hydrostatics(body, body.level_holding(loading.weight.mass / specification.water.density))
        return loading, level, Propulsion.of(specification, propeller, level)

    # Fuel follows from resistance and the tank's tuning from GM; both then change the weight.
    bunkers = np.minimum(_FIRST_FUEL * lightship.total.mass, most_fuel)
    frequency = np.ones_like(fixed.mass)
    tank = tune_tank(specification, arrangement, frequency)
    for _ in range(_TURNS):
        loading, level, propulsion = launch(bunkers, tank)
        needed = fuel_needed(specification.voyage, fuel_per_metre(propulsion))
        bunkers = np.minimum(given_or(_FUEL_ALLOWANCE * needed, bunkers), most_fuel)
        frequency = given_or(roll_frequency(specification, level, loading), frequency)
        tank = tune_tank(specification, arrangement, frequency)

    loading, _, propulsion = launch(bunkers, tank)
    stability = float_and_heel(specification, arrangement, loading)
    seakeeping = roll_in_waves(specification, arrangement, loading, stability, tank)
    return Vessel(
        specification, arrangement, lightship, tank, bunkers, loading, stability, seakeeping, run_trials(propulsion)
    )
