"""What the designer chooses. Every field is a column in SI units, and NaN where it is left to be sized.

A `position` is a share of the waterline length from the transom. The study files' inputs have the same names, and
say what each one means.
"""

from dataclasses import dataclass

import numpy as np

from marine.arrays import Array
from marine.constants import Water
from marine.geometry.parent import Parent

HOLTROP, VAN_OORTMERSSEN = range(2)
SHAFT, AZIMUTH = range(2)
AT_BOLLARD, RUNNING_FREE = range(2)


@dataclass(frozen=True)
class Lines:
    length: Array
    beam: Array
    depth: Array
    block_coefficient: Array
    midship_coefficient: Array
    waterplane_coefficient: Array
    lcb: Array
    lines_draught: Array
    sheer_aft: Array
    sheer_forward: Array
    bilge_keel_height: Array
    bilge_keel_length: Array

    def x_at(self, position: Array | float) -> Array:
        return (position - 0.5) * self.length

    @property
    def keel_length(self) -> Array:
        """Of one bilge keel [m]."""
        return self.bilge_keel_length * self.length

    @property
    def keel_area(self) -> Array:
        """Of one face of both bilge keels."""
        return 2 * self.bilge_keel_height * self.keel_length


@dataclass(frozen=True)
class Layout:
    bay_aft: Array
    bay_forward: Array
    fuel_tank_width: Array
    ballast_height: Array
    ballast_density: Array
    ballast_forward: Array
    engine_floor: Array
    bulwark_height: Array
    deckhouse_length: Array
    deckhouse_height: Array
    opening_position: Array
    opening_offset: Array
    opening_height: Array


@dataclass(frozen=True)
class RollControl:
    roll_tank_length: Array
    roll_tank_span: Array
    roll_tank_width: Array
    roll_tank_floor: Array
    roll_tank_tuning: Array
    roll_tank_damping: Array
    roll_tank_fill_range: Array
    roll_tank_density: Array
    gyradius: Array
    wave_height: Array
    wave_period: Array
    wave_peakedness: Array


@dataclass(frozen=True)
class Machinery:
    engine_power: Array
    engine_rpm: Array
    propeller_count: Array
    drive: Array
    gear_ratio: Array
    gear_match: Array
    propeller: Array
    propeller_diameter: Array
    pitch_ratio: Array
    area_ratio: Array
    blades: Array
    disc_loading: Array
    propeller_position: Array
    propeller_protrusion: Array
    rudder_area: Array
    resistance_method: Array
    specific_consumption: Array

    @property
    def shaft_power(self) -> Array:
        """Brake power of one engine."""
        return self.engine_power / self.propeller_count

    @property
    def transmission_efficiency(self) -> Array:
        return np.where(self.drive == AZIMUTH, 0.95, 0.97)

    @property
    def bollard_deduction(self) -> Array:
        """Thrust lost on the hull at rest. That of azimuth units, housing included, was fitted to two real tugs."""
        return np.where(self.drive == AZIMUTH, 0.08, 0.05)


@dataclass(frozen=True)
class Scantlings:
    steel_factor: Array
    steel_slenderness: Array
    outfit_factor: Array
    machinery_factor: Array
    steel_height: Array
    outfit_height: Array
    machinery_height: Array
    steel_position: Array
    outfit_position: Array
    machinery_position: Array


@dataclass(frozen=True)
class Allowances:
    """A margin is designed for. An error is how the ship turns out, and where given it takes the margin's place."""

    weight_margin: Array
    kg_margin: Array
    weight_error: Array
    kg_error: Array
    roll_period_error: Array


@dataclass(frozen=True)
class Voyage:
    service_speed: Array
    towing_speed: Array
    design_range: Array
    sea_margin: Array
    hotel_load: Array
    fuel_density: Array
    fuel_reserve: Array
    crew: Array
    fresh_water: Array
    stores: Array


@dataclass(frozen=True)
class Fishing:
    """With this, the bay is the hold and the engine room lies forward of it."""

    catch: Array
    stowage_density: Array
    hold_efficiency: Array
    fishing_gear: Array
    engine_room_forward: Array


@dataclass(frozen=True)
class Condition:
    """A loading condition, as shares of the full consumables and of the full catch."""

    name: str
    consumables: float
    catch: float = 0.0


@dataclass(frozen=True)
class Specification:
    lines: Lines
    layout: Layout
    roll: RollControl
    machinery: Machinery
    scantlings: Scantlings
    allowances: Allowances
    voyage: Voyage
    conditions: tuple[Condition, ...]
    fishing: Fishing | None
    water: Water
    resolution: int = 1  # multiplies the numbers of stations, points, heel angles and wave frequencies
    parent: Parent | None = None  # the hull to scale, in place of one that is drawn

    @property
    def consumables(self) -> Array:
        return np.array([condition.consumables for condition in self.conditions])

    @property
    def catch(self) -> Array:
        """Mass aboard in each condition."""
        return np.array([condition.catch for condition in self.conditions]) * (
            self.fishing.catch if self.fishing else 0.0
        )
