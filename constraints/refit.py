"""What a refitted tug must meet: the stability rules in each loading condition, cavitation limits, and fit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from constraints import rule_sets, service
from constraints.criterion import Criterion, at_least, at_most, only_where
from constraints.rule_sets import Findings
from constraints.stability import least_freeboard
from marine.arrays import Array
from marine.hydrostatics import SideArea
from marine.refit.refitted import Refitted
from marine.stability.fittings import Fittings, Towline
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
        rules = [criterion for found in self.findings.values() for criterion in found.criteria]
        return [
            *rules,
            least_freeboard(self.tug.stability, self.rules.min_freeboard),
            *self._cavitation(),
            *self._fit(),
        ]

    def validity(self) -> list[Validity]:
        tug, powering = self.tug, self.tug.powering
        house, rate = tug.plan.topsides.superstructure_length, powering.bollard.rate / powering.rated_rate
        shut = "it must be kept shut weathertight"
        lugging = "a turbocharged engine may not give its rated torque there, so the pull may be overstated"
        at_bollard, running_free = tug.blades_at(powering.bollard), tug.blades_at(powering.running_free)
        return [
            Validity.unless_zero("buoyant_superstructure", "GZ counts the superstructure's buoyancy", house, shut),
            *powering.propulsion.validity(powering.top_speed),
            *service.pull_validity(powering.bollard_pull, tug.plan.machinery, at_bollard, running_free),
            Validity(
                "bollard_rpm", "the share of rated rpm at the bollard", rate, _LEAST_RPM_AT_FULL_TORQUE, np.inf, lugging
            ),
            *(check for found in self.findings.values() for check in found.validity),
        ]

    @cached_property
    def findings(self) -> dict[str, Findings]:
        plan, afloat, rules = self.tug.plan, self.tug.stability, self.rules
        windage = afloat.topsides + SideArea(plan.topsides.wind_area, plan.topsides.wind_height)
        hook = plan.x_at(rules.aft_tow_position)
        fittings = Fittings(
            wind_area=windage.area,
            wind_height=windage.height,
            keel_area=rules.keel_area,
            bollard_pull=self.tug.powering.bollard_pull,
            towlines=(Towline("aft", plan.hull.deck_height(hook) + rules.tow_height, hook - afloat.aft_perpendicular),),
            propeller_height=plan.installation.shaft_height,
            propeller_from_stern=plan.propeller_x - afloat.aft_perpendicular,
            drive=plan.machinery.drive,
            wide_hull=rules.stability_rule > 0,
        )
        sets = {"general": True, "weather": rules.weather_rule > 0, "towing": rules.towing_rule > 0}
        return rule_sets.apply(sets, afloat, fittings)  # type: ignore[arg-type]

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
