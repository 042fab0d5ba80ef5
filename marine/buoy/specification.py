"""What is chosen about a buoy and what is given, in SI units. Heights are above the bottom of the hull."""

from dataclasses import dataclass

from marine.arrays import Array
from marine.buoy.anodes import Anodes
from marine.buoy.hull import Hull
from marine.buoy.power import Supply
from marine.constants import Water
from marine.mooring.tackle import Chain, Sinker


@dataclass(frozen=True)
class Structure:
    plate_thickness: Array
    weld_allowance: Array
    well_width: Array
    ballast_height: Array
    ballast_density: Array
    eye_depth: Array
    weight_error: Array
    kg_error: Array


@dataclass(frozen=True)
class Equipment:
    tower_mass: Array
    tower_height: Array
    tower_windage: Array
    panel_mass: Array
    panel_windage: Array
    electronics_mass: Array
    battery_mass: Array


@dataclass(frozen=True)
class Site:
    water_depth: Array
    tide_range: Array
    wave_crest: Array
    working_wind: Array
    working_current: Array
    survival_wind: Array
    survival_current: Array
    spray_density: Array
    wind_drag: Array
    current_drag: Array
    design_load: Array  # NaN where it is left to follow from wind and current


@dataclass(frozen=True)
class Specification:
    hull: Hull
    structure: Structure
    equipment: Equipment
    supply: Supply
    anodes: Anodes
    chain: Chain
    sinker: Sinker
    site: Site
    water: Water
    resolution: int = 1
