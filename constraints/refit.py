"""What a refitted tug must meet: the stability rules in each loading condition, cavitation limits, and fit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from constraints import intact, service, towing
from constraints.criterion import Criterion, at_least, at_most, only_where
from constraints.stability import WIDE_HULL, Towline
from constraints.weather import Weather
from marine.arrays import Array
from marine.refit.refitted import Refitted
from marine.validity import Validity

_TIP_CLEARANCE, _NOZZLE_CLEARANCE = 0.15, 0.05  # to the hull, over the propeller's diameter: the least that is usual
_BETWEEN_TIPS, _TIP_IMMERSION = 0.1, 0.2  # likewise; our own figures
_LEAST_RPM_AT_FULL_TORQUE = 0.7  # of the rating; our own figure for a turbocharged diesel


@dataclass(frozen=True)
class RefitRules:
    stability_rule: Array
    weather_rule: Array
    towing_rule: Array
    min_freeboard: Array
    keel_area: Array
    aft_tow_position: Array
    tow_height: Array


@dataclass(frozen=True)
class Survey:
    tug: Refitted
    rules: RefitRules

    def criteria(self) -> list[Criterion]:
        return [*self._stability(), *self._cavitation(), *self._fit()]

    def validity(self) -> list[Validity]:
        tug, powering = self.tug, self.tug.powering
        house, rate = tug.plan.topsides.superstructure_length, powering.bollard.rate / powering.rated_rate
        shut = "the stability holds only while that is shut weathertight"
        lugging = "a turbocharged engine may not give its rated torque there, so the pull may be overstated"
        at_bollard, running_free = tug.blades_at(powering.bollard), tug.blades_at(powering.running_free)
        return [
            Validity("buoyant_superstructure", "superstructure that GZ counts on [m]", house, -np.inf, 0.0, shut),
            *powering.propulsion.validity(powering.top_speed),
            *service.pull_validity(powering.bollard_pull, tug.plan.machinery, at_bollard, running_free),
            Validity("bollard_rpm", "rpm at the bollard / rated", rate, _LEAST_RPM_AT_FULL_TORQUE, np.inf, lugging),
            *(check.only_where(self.rules.weather_rule > 0) for check in self.weather.validity()),
        ]

    @cached_property
    def weather(self) -> Weather:
        afloat, upright = self.tug.stability, self.tug.stability.upright
        return Weather(
            gz=afloat.gz,
            gm=afloat.gm,
            flooding_angle=afloat.flooding_angle,
            deck_edge_angle=afloat.deck_edge_angle,
            mass=self.tug.weight.mass,
            kg=np.asarray(self.tug.weight.z),
            waterline_length=upright.waterline_length,
            beam=self.tug.plan.hull.form.beam,
            draught=upright.draught,
            block=upright.block,
            keel_area=self.rules.keel_area,
            wind_area=afloat.windage.area,
            wind_arm=afloat.windage.height - afloat.underwater.height,
        )

    @cached_property
    def towing_ship(self) -> towing.TowingShip:
        """The perpendiculars are taken at the ends of the waterline that the hull is described on."""
        afloat, form = self.tug.stability, self.tug.plan.hull.form
        return towing.TowingShip(
            gz=afloat.gz,
            flooding_angle=afloat.flooding_angle,
            mass=self.tug.weight.mass,
            length=form.length,
            beam=form.beam,
            draught=afloat.level,
            freeboard=form.depth - afloat.level,
            lateral_area=afloat.underwater.area,
        )

    @cached_property
    def towline(self) -> Towline:
        plan, x = self.tug.plan, self.tug.plan.x_at(self.rules.aft_tow_position)
        z, pull = plan.hull.deck_height(x) + self.rules.tow_height, self.tug.powering.bollard_pull
        arm = z - plan.installation.shaft_height
        lever = towing.self_tripping_lever(self.towing_ship, pull, towing.CONVENTIONAL_DRIVE, arm)
        return Towline("aft", lever, x - plan.x_at(0.0), z - self.tug.stability.water_at(x))

    def _stability(self) -> list[Criterion]:
        afloat, rules, ship, line = self.tug.stability, self.rules, self.towing_ship, self.towline
        stern = self.tug.plan.x_at(0.0)
        when_towing = [
            towing.stern_freeboard(ship, self.tug.plan.hull.deck_height(stern) - afloat.water_at(stern)),
            towing.self_tripping(ship, line.self_tripping_lever, line.point),
            towing.tow_tripping_reserve(ship, line.from_stern, line.height_above_water, line.point),
        ]
        meaning = "Least freeboard along the deck edge"
        return [
            *intact.general(afloat.gz, afloat.gm, afloat.flooding_angle, wide_hull=rules.stability_rule == WIDE_HULL),
            *only_where(rules.weather_rule > 0, self.weather.criteria()),
            *only_where(rules.towing_rule > 0, when_towing),
            at_least("least_freeboard", meaning, "m", afloat.least_freeboard, rules.min_freeboard, 1.0),
        ]

    def _cavitation(self) -> list[Criterion]:
        blades_at, powering = self.tug.blades_at, self.tug.powering
        return [service.burrill(blades_at(powering.running_free)), service.keller(blades_at(powering.bollard))]

    def _fit(self) -> list[Criterion]:
        tug, plan, outer, diameter = self.tug, self.tug.plan, self.tug.outer_diameter, self.tug.propeller.diameter
        clear = np.where(tug.propeller.ducted, _NOZZLE_CLEARANCE, _TIP_CLEARANCE) * diameter
        apart, immersed = plan.installation.shaft_spacing - outer, tug.shaft_depth - diameter / 2
        reach, ballast = 2 * tug.shaft_offset + outer, plan.ballast
        spacing = at_least("propeller_spacing", "Gap between the propellers", "m", apart, _BETWEEN_TIPS * diameter, 1.0)
        return [
            at_most("propeller_aperture", "Diameter over any nozzle", "m", outer, plan.installation.aperture),
            at_least("propeller_clearance", "From tips or nozzle to the hull", "m", tug.tip_clearance, clear, diameter),
            *only_where(plan.machinery.propeller_count > 1, [spacing]),
            at_most("propeller_breadth", "Breadth over the propellers", "m", reach, plan.hull.form.beam),
            at_least("propeller_immersion", "Water over the tips", "m", immersed, _TIP_IMMERSION * diameter, diameter),
            at_most("ballast_space", "Top of the ballast", "m", ballast.top, ballast.ballast_ceiling, 1.0),
        ]
