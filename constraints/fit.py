"""Whether everything goes into the hull, and the hull's proportions are those of its kind.

Ballast, tanks, hold and engine room cannot overlap, because each is laid out in what the others leave. These criteria
check that what is left is enough.
"""

from dataclasses import dataclass

import numpy as np

from constraints.criterion import Criterion, at_least, at_most, only_where
from marine.arrays import Array, highest
from marine.roll.ikeda import bilge_radius
from marine.vessel.spiral import Vessel

_WALKWAY, _HEADROOM = 0.6, 0.9  # m: beside each engine, and above it to lift a piston
_ENGINE_ROOM_LENGTH = (1.8, 1.5)  # engine lengths (gear and generators included), and metres for access
_PROPELLER_SPACING = 1.3  # breadth that each takes up, over its outer diameter
_MOST_TANK_WATER = 0.10  # of the displacement


@dataclass(frozen=True)
class Proportions:
    min_length_beam: Array
    max_length_beam: Array
    min_beam_depth: Array
    max_beam_depth: Array
    min_length_depth: Array
    max_length_depth: Array
    max_diameter_draught: Array


def proportions(vessel: Vessel, limits: Proportions) -> list[Criterion]:
    lines, criteria = vessel.specification.lines, []
    for name, meaning, value, low, high in (
        ("length_beam", "Length over beam", lines.length / lines.beam, limits.min_length_beam, limits.max_length_beam),
        ("beam_depth", "Beam over depth", lines.beam / lines.depth, limits.min_beam_depth, limits.max_beam_depth),
        (
            "length_depth",
            "Length over depth",
            lines.length / lines.depth,
            limits.min_length_depth,
            limits.max_length_depth,
        ),
    ):
        criteria += [
            at_least(f"{name}_low", meaning, "", value, low),
            at_most(f"{name}_high", meaning, "", value, high),
        ]
    return criteria


def hull_fit(vessel: Vessel) -> list[Criterion]:
    specification, arrangement = vessel.specification, vessel.arrangement
    lines, form, room = specification.lines, arrangement.hull.form, arrangement.engine_room
    heaviest = highest(vessel.loading.weight.mass)
    count = specification.machinery.propeller_count
    bilge_corner = (np.sqrt(2) - 1) * bilge_radius(form.beam, form.draught, form.midship)
    criteria = [
        at_most(
            "afloat",
            "Heaviest displacement against that with the deck under",
            "t",
            heaviest,
            arrangement.hull.body.volume * specification.water.density,
        ),
        at_least(
            "fuel_space",
            "Fuel that the wing tanks can take, against that for the range",
            "t",
            arrangement.fuel_space * specification.voyage.fuel_density,
            vessel.fuel_needed,
        ),
        at_least(
            "engine_room_length",
            "Length of the engine room",
            "m",
            room.span.length,
            _ENGINE_ROOM_LENGTH[0] * room.engine_length + _ENGINE_ROOM_LENGTH[1],
        ),
        at_least(
            "engine_room_breadth",
            "Clear breadth at the engines, inside tanks and shell",
            "m",
            room.breadth,
            count * (room.engine_width + _WALKWAY) + _WALKWAY,
        ),
        at_least(
            "engine_room_height",
            "Height from the floor, or the ballast, to the deck",
            "m",
            lines.depth - room.floor,
            room.engine_height + _HEADROOM,
        ),
        at_most(
            "bilge_keel_fit",
            "Bilge keel height, within the lines of side and bottom",
            "m",
            lines.bilge_keel_height,
            bilge_corner,
            0.5,
        ),
    ]
    if specification.fishing:
        criteria.append(
            at_least(
                "hold_capacity",
                "Catch that the hold can take",
                "t",
                vessel.hold_volume * specification.fishing.stowage_density,
                specification.fishing.catch,
                np.maximum(specification.fishing.catch, 1000.0),
            )
        )
    return criteria


def propeller_fit(vessel: Vessel, limits: Proportions) -> list[Criterion]:
    machinery, stern = vessel.specification.machinery, vessel.arrangement.stern
    diameter = stern.propeller.diameter
    draught = vessel.stability.water_at(stern.x) - np.minimum(stern.lowest, 0.0)
    return [
        at_most(
            "propeller_aperture",
            "Reach of the propeller below the baseline, when clear of the hull",
            "m",
            -stern.lowest,
            machinery.propeller_protrusion,
            diameter,
        ),
        at_most(
            "propeller_spacing",
            "Breadth that the propellers need, against the stern's",
            "m",
            machinery.propeller_count * _PROPELLER_SPACING * stern.outer_diameter,
            stern.breadth,
        ),
        at_most(
            "propeller_immersion",
            "Propeller diameter against its share of the draught aft",
            "m",
            diameter,
            limits.max_diameter_draught * draught,
            diameter,
        ),
    ]


def roll_tank_fit(vessel: Vessel) -> list[Criterion]:
    tank, space = vessel.tank, vessel.arrangement.roll_tank
    criteria = [
        at_most(
            "roll_tank_breadth",
            "Breadth over the reservoirs, against the hull's at the tank's floor",
            "m",
            tank.span + tank.reservoir_width,
            space.breadth,
            vessel.specification.lines.beam,
        ),
        at_least(
            "roll_tank_gap",
            "Span of the roll tank, against two reservoir widths",
            "m",
            tank.span,
            2 * tank.reservoir_width,
        ),
        at_most(
            "roll_tank_mass",
            "Water in the roll tank",
            "t",
            tank.water_mass,
            _MOST_TANK_WATER * vessel.loading.weight.mass,
        ),
        at_most(
            "roll_tank_saturation",
            "Significant motion of the tank's water, against its travel",
            "deg",
            2 * vessel.seakeeping.response.tank_angle,
            tank.travel,
        ),
    ]
    return only_where(tank.length > 0, criteria)
