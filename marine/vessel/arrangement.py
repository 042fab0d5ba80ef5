"""The hull, and where everything goes in it.

Between two bulkheads lies the bay. The roll tank takes a slice of it, right across the ship, at its forward end. Along
the rest, a wing fuel tank fills each side, from the shell in to a flat bulkhead. Between those stand a tug's engines,
or a fishing vessel's hold. Ballast fills the bottom, and tanks, hold and engines all stand on top of it.
"""

from dataclasses import dataclass

import numpy as np

from marine.arrays import Array, given_or, lowest
from marine.geometry.body import Body, Cut
from marine.geometry.lines import HullForm, HullLines
from marine.geometry.parametric import draw_hull, standard_sheer
from marine.geometry.parent import Parent
from marine.propulsion.series import NOZZLE_DIAMETER, Propeller, Series
from marine.vessel.specification import Lines, Specification

_FULL_TANK = 0.98
_TIP_CLEARANCE, _NOZZLE_CLEARANCE = 0.2, 0.05  # to the hull, over the propeller's diameter
_ENGINE_SIZE = (0.028, 0.016, 0.0175)  # length, width and height of a fast diesel [m], over the cube root of its watts


@dataclass(frozen=True)
class Span:
    aft: Array
    fore: Array

    @property
    def length(self) -> Array:
        return self.fore - self.aft

    @property
    def middle(self) -> Array:
        return (self.aft + self.fore) / 2


@dataclass(frozen=True)
class EngineRoom:
    span: Span
    floor: Array
    breadth: Array  # clear, at the floor, where the engines stand
    engine_aft: Array
    engine_length: Array
    engine_width: Array
    engine_height: Array


@dataclass(frozen=True)
class RollTankSpace:
    span: Span
    floor: Array
    height: Array
    breadth: Array  # of the hull at the floor, at the narrower end


@dataclass(frozen=True)
class Stern:
    """The propellers under the raised stern."""

    propeller: Propeller
    x: Array
    z: Array  # of the shaft
    outer_diameter: Array  # over the nozzle, if there is one
    breadth: Array  # of the hull above them

    @property
    def lowest(self) -> Array:
        return self.z - self.outer_diameter / 2


@dataclass(frozen=True)
class Arrangement:
    hull: HullLines
    ballast: Cut
    wings: Span
    wing_tank: Body  # the port one, up to the deck
    fuel_space: Array  # volume that the two can be filled with
    hold: Body | None
    engine_room: EngineRoom
    roll_tank: RollTankSpace
    stern: Stern


def hull_form(lines: Lines) -> HullForm:
    """The waterplane coefficient, where unset, follows the prismatic coefficient as in a tug."""
    prismatic = lines.block_coefficient / lines.midship_coefficient
    sheer_aft, sheer_forward = standard_sheer(lines.length)
    return HullForm(
        length=lines.length,
        beam=lines.beam,
        depth=lines.depth,
        draught=lines.lines_draught * lines.depth,
        prismatic=prismatic,
        midship=lines.midship_coefficient,
        waterplane=given_or(lines.waterplane_coefficient, 1 - 0.3 * (1 - prismatic)),
        lcb=lines.lcb,
        sheer_aft=lines.sheer_aft * sheer_aft,
        sheer_forward=lines.sheer_forward * sheer_forward,
    )


def hull_lines(lines: Lines, parent: Parent | None, resolution: int) -> HullLines:
    if parent is None:
        return draw_hull(hull_form(lines), resolution)
    size = lines.length, lines.beam, lines.depth, lines.lines_draught * lines.depth
    return parent.scaled(*size, lines.block_coefficient, lines.lcb, resolution)


def arrange(specification: Specification) -> Arrangement:
    lines, layout = specification.lines, specification.layout
    hull = hull_lines(lines, specification.parent, specification.resolution)
    bay = Span(lines.x_at(layout.bay_aft), lines.x_at(layout.bay_forward))
    roll_tank = _roll_tank_space(specification, hull, bay)

    wings = Span(bay.aft, np.maximum(roll_tank.span.aft, bay.aft))
    bulkhead = np.maximum(lines.beam / 2 - layout.fuel_tank_width, 0.0)
    beside_wings = hull.part(wings.aft, wings.fore)
    wing_tank = beside_wings.port_side.above(layout.ballast_height).port_of(bulkhead)

    if specification.fishing:
        hold = beside_wings.above(layout.ballast_height).starboard_of(bulkhead).port_of(-bulkhead)
        room = Span(bay.fore, lines.x_at(specification.fishing.engine_room_forward))
        engine_room = _engine_room(specification, hull, room, lines.beam)
    else:
        hold, engine_room = None, _engine_room(specification, hull, wings, 2 * bulkhead)

    bottom = hull.part(bay.aft, np.maximum(lines.x_at(layout.ballast_forward), bay.aft), panels=11)
    return Arrangement(
        hull=hull,
        ballast=bottom.cut(np.where(layout.ballast_height > 0, layout.ballast_height, -lines.depth)),
        wings=wings,
        wing_tank=wing_tank,
        fuel_space=2 * _FULL_TANK * wing_tank.cut(lines.depth).volume,
        hold=hold,
        engine_room=engine_room,
        roll_tank=roll_tank,
        stern=_stern(specification, hull),
    )


def _least_breadth(hull: HullLines, z: Array, *stations: Array) -> Array:
    return lowest(hull.sections(np.hstack(stations)).breadths(z))


def _roll_tank_space(specification: Specification, hull: HullLines, bay: Span) -> RollTankSpace:
    roll, depth = specification.roll, specification.lines.depth
    span = Span(bay.fore - roll.roll_tank_length, bay.fore)
    floor = np.maximum(roll.roll_tank_floor * depth, specification.layout.ballast_height)
    floor = np.minimum(floor, 0.9 * depth)  # ballast that high leaves no room for the engines either
    return RollTankSpace(span, floor, depth - floor, _least_breadth(hull, floor, span.aft, span.fore))


def _engine_room(specification: Specification, hull: HullLines, span: Span, between_walls: Array) -> EngineRoom:
    length, width, height = (factor * np.cbrt(specification.machinery.shaft_power) for factor in _ENGINE_SIZE)
    layout = specification.layout
    floor = np.maximum(layout.engine_floor * specification.lines.depth, layout.ballast_height)
    # In a room at the bow the engine stands as far aft as its gearbox allows, where the hull is widest.
    aft = span.aft + length / 3 if specification.fishing else span.middle - length / 2
    shell = _least_breadth(hull, floor, aft, aft + length)
    return EngineRoom(span, floor, np.minimum(shell, between_walls), aft, length, width, height)


def _stern(specification: Specification, hull: HullLines) -> Stern:
    """A propeller sits just above the baseline if there is room, and otherwise as close under the hull as it may."""
    machinery = specification.machinery
    x = specification.lines.x_at(machinery.propeller_position)
    ducted = machinery.propeller != Series.B
    outer, clearance = np.where(ducted, NOZZLE_DIAMETER, 1.0), np.where(ducted, _NOZZLE_CLEARANCE, _TIP_CLEARANCE)
    roof = hull.keel_height(x)

    by_loading = np.sqrt(4 / np.pi * machinery.shaft_power / machinery.disc_loading)
    by_room = np.floor(1000 * (roof + machinery.propeller_protrusion) / (outer + clearance)) / 1000
    diameter = given_or(machinery.propeller_diameter, np.clip(by_room, 0.5 * by_loading, by_loading))

    propeller = Propeller.of(
        machinery.propeller, diameter, machinery.pitch_ratio, machinery.area_ratio, machinery.blades
    )
    z = np.minimum(roof - (clearance + outer / 2) * diameter, (outer / 2 + 0.03) * diameter)
    return Stern(propeller, x, z, outer * diameter, _least_breadth(hull, hull.form.draught, x))
