"""The lightship, by groups.

Steel, outfit and machinery follow the regressions that Rodríguez Díaz gives for tugs. The parts that a search can
change by themselves (tanks, keels, propellers, nozzles, ballast) are weighed from their geometry and added.
"""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from marine.arrays import Array, Real, given_or, quotient
from marine.geometry.parametric import standard_sheer
from marine.roll.u_tank import UTank
from marine.vessel.arrangement import Arrangement
from marine.vessel.specification import Specification

_TANK_PLATE = 0.007 * 7850 * 1.2  # kg/m²: 7 mm steel, and a fifth more for stiffeners
_KEEL_PLATE = 0.012 * 7850 * 1.5  # kg/m²: 12 mm, with its ground bar and edge bar
_PARENT_BLOCK = 0.54  # of the tug that the steel factor belongs to
_STEEL_BY_BLOCK = 0.5  # share more steel for each unit more of Cb
_STEEL_BY_SLENDERNESS = 0.42  # the source's other estimate, L^1.376 (B D)^0.7449, at constant L B D
_PROPELLER = 160.0  # kg over (area ratio * D³)
_NOZZLE = 500.0  # kg over D²: two skins of 15 mm, half a diameter long, and ribs


@dataclass(frozen=True)
class Weight:
    """A mass on the centreline."""

    mass: Array
    x: Real
    z: Real


def total(*weights: Weight) -> Weight:
    mass = sum((weight.mass for weight in weights[1:]), weights[0].mass)
    return Weight(
        mass,
        quotient(sum(weight.mass * weight.x for weight in weights), mass),
        quotient(sum(weight.mass * weight.z for weight in weights), mass),
    )


@dataclass(frozen=True)
class Lightship:
    steel: Weight
    outfit: Weight
    machinery: Weight
    propellers: Weight
    nozzles: Weight
    fuel_tanks: Weight
    bilge_keels: Weight
    ballast: Weight
    extra_share: Real = 0.0  # of the three groups that come from regressions
    extra_kg: Real = 0.0

    @cached_property
    def allowance(self) -> Weight:
        estimated = total(self.steel, self.outfit, self.machinery)
        return replace(estimated, mass=self.extra_share * estimated.mass)

    @cached_property
    def total(self) -> Weight:
        """Without the roll tank's own steel, which is known only once the tank is tuned."""
        groups = total(self.allowance, *(getattr(self, group.name) for group in fields(self) if group.type is Weight))
        return replace(groups, z=groups.z + self.extra_kg)


def weigh(specification: Specification, arrangement: Arrangement) -> Lightship:
    lines, factors, machinery = specification.lines, specification.scantlings, specification.machinery
    form, stern, wings = arrangement.hull.form, arrangement.stern, arrangement.wings
    volume = lines.length * lines.beam * lines.depth
    extra_sheer = form.sheer_aft + form.sheer_forward - sum(standard_sheer(lines.length))
    shape = (1 + _STEEL_BY_BLOCK * (given_or(lines.block_coefficient, form.block) - _PARENT_BLOCK)) * (
        1 + extra_sheer / (6 * lines.depth)
    )
    slenderness = lines.length / np.sqrt(lines.beam * lines.depth)
    shape = shape * (slenderness / factors.steel_slenderness) ** _STEEL_BY_SLENDERNESS

    tank = arrangement.wing_tank
    wall = np.sum(tank.weight * (tank.top - tank.bottom), axis=-1, keepdims=True)
    crown = wings.length * np.minimum(specification.layout.fuel_tank_width, lines.beam / 2)
    propeller, count, ballast = stern.propeller, machinery.propeller_count, arrangement.ballast
    return Lightship(
        steel=Weight(
            factors.steel_factor * volume * shape,
            lines.x_at(factors.steel_position),
            factors.steel_height * lines.depth,
        ),
        outfit=Weight(
            factors.outfit_factor * volume, lines.x_at(factors.outfit_position), factors.outfit_height * lines.depth
        ),
        machinery=Weight(
            factors.machinery_factor * machinery.engine_power,
            lines.x_at(factors.machinery_position),
            arrangement.engine_room.floor + factors.machinery_height * lines.depth,
        ),
        propellers=Weight(count * _PROPELLER * propeller.area_ratio * propeller.diameter**3, stern.x, stern.z),
        nozzles=Weight(count * propeller.ducted * _NOZZLE * propeller.diameter**2, stern.x, stern.z),
        fuel_tanks=Weight(2 * _TANK_PLATE * (wall + crown), wings.middle, 0.6 * lines.depth),
        bilge_keels=Weight(_KEEL_PLATE * lines.keel_area, 0.0, 0.2 * form.draught),
        ballast=Weight(specification.layout.ballast_density * ballast.volume, ballast.x, ballast.z),
        extra_share=specification.allowances.weight_margin,
        extra_kg=specification.allowances.kg_margin,
    )


def roll_tank_steel(tank: UTank, arrangement: Arrangement, lightship: Lightship) -> Weight:
    space = arrangement.roll_tank
    return Weight(
        _TANK_PLATE * tank.plate_area, space.span.middle, space.floor + 0.4 * space.height + lightship.extra_kg
    )
