"""The design spiral: hull, weights, loading conditions, stability, roll and propulsion, closed on each other."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from marine.arrays import Array, Real, given_or
from marine.hydrostatics import Hydrostatics, on_level_keel
from marine.propulsion.working_point import WorkingPoint
from marine.roll.u_tank import UTank
from marine.validity import Validity
from marine.vessel.arrangement import Arrangement, arrange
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
        return roll_tank_steel(self.tank, self.arrangement, self.lightship)

    @cached_property
    def light_weight(self) -> Weight:
        """All that is built, fixed ballast included."""
        return total(self.lightship.total, self.roll_tank_steel)

    @property
    def fuel_level(self) -> Array:
        return self.arrangement.wing_tank.fill(self.bunkers / (2 * self.specification.voyage.fuel_density))[0]

    @property
    def validity(self) -> list[Validity]:
        """Of the weights, which no published method bounds."""
        light, ballast, lines = self.light_weight, self.lightship.ballast, self.specification.lines
        bare_kg = (light.mass * light.z - ballast.mass * ballast.z) / (light.mass - ballast.mass)
        low = "that is lower than an inclined tug had it, so stability may be overstated; see kg_margin"
        checks = [
            Validity("low_lightship_kg", "lightship KG without ballast / D", bare_kg / lines.depth, 0.84, np.inf, low)
        ]
        if fishing := self.specification.fishing:
            spare = self.hold_volume * fishing.stowage_density / fishing.catch
            unchecked = "stability is checked for the catch asked, not for a hold filled beyond it"
            checks.append(
                Validity("oversize_hold", "catch that the hold takes / that asked", spare, -np.inf, 1.1, unchecked)
            )
        return checks

    @property
    def hold_volume(self) -> Array:
        """Inside its insulation."""
        fishing, hold = self.specification.fishing, self.arrangement.hold
        return fishing.hold_efficiency * hold.volume if fishing and hold else np.zeros_like(self.bunkers)

    @cached_property
    def fuel_per_metre(self) -> Array:
        return fuel_per_metre(self.powering.propulsion, self.powering.service)

    @property
    def fuel_needed(self) -> Array:
        return fuel_needed(self.specification.voyage, self.fuel_per_metre)

    @property
    def range(self) -> Array:
        """On the fuel aboard, keeping the reserve."""
        return self.bunkers * (1 - self.specification.voyage.fuel_reserve) / self.fuel_per_metre


def fuel_per_metre(propulsion: Propulsion, service: WorkingPoint) -> Array:
    """At the service speed with the sea margin: the mean of the loading conditions, which span a voyage."""
    rate = propulsion.fuel_rate(service)
    return rate.mean(axis=-1, keepdims=True) / propulsion.specification.voyage.service_speed


def fuel_needed(voyage: Voyage, per_metre: Array) -> Array:
    return per_metre * voyage.design_range / (1 - voyage.fuel_reserve)


class _Afloat(NamedTuple):
    """On level keel."""

    loading: Loading
    level: Hydrostatics
    propulsion: Propulsion

    def draught_for(self, volume: Array) -> Array:
        """As if the sides were upright."""
        return self.level.draught + (volume - self.level.volume) / self.level.waterplane_area


@dataclass(frozen=True)
class _Launch:
    """A lightship in its hull, ready to be loaded."""

    specification: Specification
    arrangement: Arrangement
    lightship: Lightship

    def afloat(self, bunkers: Array, tank: UTank, before: _Afloat | None = None) -> _Afloat:
        """How it floated `before`, with nearly the same load, shortens the searches."""
        specification, body = self.specification, self.arrangement.hull.body
        fixed, slack = self._fixed
        fixed = total(fixed, roll_tank_steel(tank, self.arrangement, self.lightship))
        fuel_level = before.loading.fuel_level if before else np.nan
        loading = load(specification, self.arrangement, fixed, slack, bunkers, tank, fuel_level)
        volume = loading.weight.mass / specification.water.density
        level = on_level_keel(body, volume, before.draught_for(volume) if before else np.nan)
        return _Afloat(loading, level, Propulsion.of(specification, self.arrangement.stern.propeller, level))

    def settle(self, period_error: Real = 0.0, duct: Array | None = None) -> tuple[Array, UTank, _Afloat | None]:
        """Fuel follows from resistance and the tank's tuning from GM; both then change the weight."""
        specification = self.specification
        most_fuel = self.arrangement.fuel_space * specification.voyage.fuel_density
        bunkers = np.minimum(_FIRST_FUEL * self.lightship.total.mass, most_fuel)
        frequency = np.ones_like(bunkers)
        tank = tune_tank(specification, self.arrangement, frequency, duct)
        turn = None
        for _ in range(_TURNS):
            turn = self.afloat(bunkers, tank, turn)
            needed = fuel_needed(specification.voyage, fuel_per_metre(turn.propulsion, at_service(turn.propulsion)))
            bunkers = np.minimum(given_or(_FUEL_ALLOWANCE * needed, bunkers), most_fuel)
            frequency = given_or(roll_frequency(specification, turn.level, turn.loading, period_error), frequency)
            tank = tune_tank(specification, self.arrangement, frequency, duct)
        return bunkers, tank, turn

    @cached_property
    def _fixed(self) -> tuple[Weight, Array]:
        deadweight, slack = fixed_load(self.specification, self.arrangement)
        return total(self.lightship.total, deadweight), slack


def build(specification: Specification) -> Vessel:
    """Close the design. Whatever cannot be worked out, as for a hull that sinks, comes back as NaN."""
    arrangement, allowances = arrange(specification), specification.allowances
    launch = _Launch(specification, arrangement, weigh(specification, arrangement))
    bunkers, tank, last_turn = launch.settle()

    share = given_or(allowances.weight_error, allowances.weight_margin)
    rise = given_or(allowances.kg_error, allowances.kg_margin)
    differs = (share != allowances.weight_margin) | (rise != allowances.kg_margin) | (allowances.roll_period_error != 0)
    if differs.any():  # The steel is as drawn, the duct too; the crew can still bunker and fill the tank to suit.
        launch = replace(launch, lightship=replace(launch.lightship, extra_share=share, extra_kg=rise))
        new_bunkers, refilled, _ = launch.settle(allowances.roll_period_error, tank.duct_height)
        bunkers = np.where(differs, new_bunkers, bunkers)
        tank = replace(tank, water_height=np.where(differs, refilled.water_height, tank.water_height))

    loading, _, propulsion = launch.afloat(bunkers, tank, last_turn)
    stability = float_and_heel(specification, arrangement, loading)
    seakeeping = roll_in_waves(specification, arrangement, loading, stability, tank)
    powering = run_trials(propulsion)
    return Vessel(specification, arrangement, launch.lightship, tank, bunkers, loading, stability, seakeeping, powering)
