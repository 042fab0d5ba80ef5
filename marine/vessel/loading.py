"""What is aboard in each loading condition, and the free surfaces that go with it (IS Code B 3.1 and 3.4)."""

from dataclasses import dataclass

from marine.arrays import Array, Real, highest
from marine.roll.u_tank import UTank
from marine.vessel.arrangement import Arrangement
from marine.vessel.specification import Specification
from marine.vessel.weights import Weight, total

_PERSON = 125.0  # kg, with effects
_WATER_TANK_HEIGHT = 0.4  # of the depth
_GEAR_POSITION, _GEAR_HEIGHT = 0.15, 1.0  # the net pile: a share of the length, and metres above the deck


@dataclass(frozen=True)
class Loading:
    """Shape (designs, conditions)."""

    weight: Weight
    fuel: Weight
    fuel_level: Array
    slack_rise: Array  # the GM lost to slack fuel and fresh water [m]
    roll_tank_rise: Array  # the GM lost to the roll tank [m]

    @property
    def free_surface_rise(self) -> Array:
        return self.slack_rise + self.roll_tank_rise


def fixed_load(specification: Specification, arrangement: Arrangement) -> tuple[Weight, Array]:
    """The deadweight that the design spiral does not change, and the free-surface moment of the fresh water.

    Fresh water lies in a pair of square tanks forward of the bay, over the engine floor.
    """
    lines, voyage, share = specification.lines, specification.voyage, specification.consumables
    forward = lines.x_at(specification.layout.bay_forward + 0.1)
    tank_height = _WATER_TANK_HEIGHT * lines.depth
    tank_plan = voyage.fresh_water / 1000 / (2 * tank_height)
    items = [
        Weight(_PERSON * voyage.crew, forward, lines.depth + 1.0),
        Weight(voyage.stores * share, forward, lines.depth),
        Weight(voyage.fresh_water * share, forward, arrangement.engine_room.floor + share * tank_height / 2),
    ]
    if specification.fishing and arrangement.hold:
        # Wells are filled to the top, one at a time: any catch lies at the hold's centre, and has no free surface.
        fishing, stowed = specification.fishing, arrangement.hold.cut(3 * lines.depth)
        gear_x = lines.x_at(_GEAR_POSITION)
        items += [
            Weight(specification.catch, stowed.x, stowed.z),
            Weight(fishing.fishing_gear, gear_x, arrangement.hull.deck_height(gear_x) + _GEAR_HEIGHT),
        ]
    return total(*items), 2 * 1000 * tank_plan**2 / 12


def load(
    specification: Specification,
    arrangement: Arrangement,
    fixed: Weight,
    fixed_slack: Array,
    bunkers: Array,
    tank: UTank,
    level_guess: Real,
) -> Loading:
    """Add `bunkers` of fuel, of which each condition has its share, and the roll tank's water.

    Both wing tanks count as slack in every condition, at the worst of their levels.
    """
    density, wing = specification.voyage.fuel_density, arrangement.wing_tank
    mass = bunkers * specification.consumables
    level, filled = wing.fill(mass / (2 * density), level_guess)
    fuel = Weight(mass, filled.x, filled.z)
    slack = fixed_slack + 2 * density * highest(filled.transverse_inertia)

    space = arrangement.roll_tank
    tank_water = Weight(tank.water_mass, space.span.middle, space.floor + tank.water_centre)
    weight = total(fixed, fuel, tank_water)
    return Loading(weight, fuel, level, slack / weight.mass, tank.free_surface_moment / weight.mass)
