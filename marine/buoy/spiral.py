"""From a specification to a buoy on its mooring: weighed, floated, and loaded in calm, working and survival weather."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from marine.arrays import Array
from marine.buoy.afloat import Floating, Tilted, Upright
from marine.buoy.loads import AIR_DENSITY, Weather, drag, load_at
from marine.buoy.published import PublishedMooring, published_mooring
from marine.buoy.specification import Specification
from marine.buoy.weights import Weights, weigh
from marine.mooring.catenary import Catenary, hang
from marine.mooring.tackle import weight_in_water
from marine.validity import Validity

_CHAIN_DRAG = 2.6  # on the bar's diameter, for stud-link chain across the flow


@dataclass(frozen=True)
class Buoy:
    specification: Specification
    weights: Weights
    free: Floating
    calm: Upright
    working: Tilted
    survival: Tilted
    published: PublishedMooring

    @cached_property
    def storm_chain(self) -> Catenary:
        """In the survival weather, upright or tilted, whichever pulls harder. Tilt lifts the eye."""
        tilted = self.survival.chain
        return Catenary(tilted.line, tilted.load, np.maximum(tilted.pull, self.survival.upright.chain.pull))

    @property
    def safety_factor(self) -> Array:
        return self.specification.chain.breaking_load / self.storm_chain.tension

    @property
    def storm_reserve(self) -> Array:
        return self.free.reserve - self.storm_chain.pull

    @cached_property
    def storm_freeboard(self) -> Array:
        """Upright, under that pull."""
        height = self.specification.hull.height
        draught = np.where(self.storm_reserve <= 0, height, self.free.draught_under(self.storm_chain.pull))
        return height - np.maximum(draught, self.survival.upright.draught)

    @cached_property
    def crest_chain(self) -> Catenary:
        """As it would hang if the buoy rose from there with the crest of a wave."""
        chain = self.storm_chain
        return hang(chain.line, chain.load, chain.height + self.specification.site.wave_crest)

    @cached_property
    def watch_circle(self) -> Array:
        """The radius that the eye reaches under the survival load: upright and at low water, when it is greatest."""
        chain = self.survival.upright.chain
        return hang(chain.line, chain.load, np.maximum(chain.height - self.specification.site.tide_range, 0.0)).reach

    @property
    def bottom_clearance(self) -> Array:
        """In the survival weather, upright or tilted, at low water, in a trough as deep as the crest is high."""
        site, hull, state = self.specification.site, self.specification.hull, self.survival
        sin, cos = np.sin(state.tilt), np.cos(state.tilt)
        corner = np.maximum(hull.bottom_diameter / 2 * sin, hull.diameter / 2 * sin - hull.cone_height * cos)
        at_eye = np.minimum(state.upright.chain.height, state.chain.height)
        return np.minimum(at_eye, site.water_depth - state.level - corner) - site.tide_range - site.wave_crest

    @property
    def panel_side(self) -> Array:
        """Of a square with the panels' windage."""
        return np.sqrt(self.specification.equipment.panel_windage * self.specification.supply.panel_power)

    @property
    def panel_clearance(self) -> Array:
        """Of that square's lowest corner above still water, at the survival tilt."""
        sin, cos, half = np.sin(self.survival.tilt), np.cos(self.survival.tilt), self.panel_side / 2
        return (self.weights.tower.z - half) * cos - half * sin - self.survival.level

    @property
    def sinker_weight(self) -> Array:
        sinker = self.specification.sinker
        return weight_in_water(sinker.mass, sinker.density, self.specification.water)

    @property
    def sinker_holding(self) -> Array:
        return self.specification.sinker.holding(self.storm_chain.uplift, self.specification.water)

    @property
    def wetted_area(self) -> Array:
        """In the working weather, which the anodes are sized for."""
        return self.specification.hull.wetted_area(self.working.upright.draught)

    @property
    def validity(self) -> list[Validity]:
        specification, chain = self.specification, self.storm_chain
        hull, bar = specification.hull, specification.chain.diameter
        current = specification.site.survival_current
        on_chain = drag(specification.water.density, _CHAIN_DRAG, current, bar * chain.height)
        # fmt: off
        return [
            Validity("lies_over", "the tilt [deg]", np.degrees(np.maximum(self.working.tilt, self.survival.tilt)),
                     -np.inf, 89.9, "the levers do not balance, so the buoy capsizes and is shown as lying at 90°"),
            Validity("follows_waves", "the hull's diameter over its height", hull.diameter / hull.height, -np.inf, 2,
                     "a disc tilts with the slope of every wave, often by 10° or more, which working_tilt leaves out"),
            Validity("short_scope", "the chain's length over the depth",
                     specification.chain.length / specification.site.water_depth, 2, np.inf,
                     "it may snatch in waves, which the tension leaves out: have the mooring checked dynamically"),
            Validity("chain_size", "the chain's bar [mm]", 1000 * bar, 12, 32,
                     "its mass and strength are scaled far from the two listed sizes"),
            Validity("chain_drag", "the current's drag on the chain over the load on the buoy", on_chain / chain.load,
                     -np.inf, 0.2, "it is left out, so the chain and the sinker bear more than is shown"),
            Validity("plate_span", "the diameter over the plate's thickness",
                     hull.diameter / specification.structure.plate_thickness, -np.inf, 500,
                     "plates so wide need stiffeners, which are neither weighed nor priced"),
            Validity("panel_power", "the panels' rating [W]", specification.supply.panel_power, -np.inf, 400,
                     "the tower is not made any larger to carry them"),
            Validity("anode_depth", "the anodes' depth in a calm [m]", self.calm.draught - self.weights.anodes.z,
                     0, np.inf, "they are taken to work, but must be fitted lower than half way up the cone"),
        ]
        # fmt: on


def build(specification: Specification) -> Buoy:
    site, weights = specification.site, weigh(specification)
    free = Floating(specification, specification.hull.body(specification.resolution), weights.total)
    storm = Weather(site.survival_wind, site.spray_density, site.survival_current, site.design_load)
    unmoored_load = load_at(specification, storm, free.draught).force
    return Buoy(
        specification=specification,
        weights=weights,
        free=free,
        calm=free.upright_in(Weather(0.0, AIR_DENSITY, 0.0)),
        working=free.tilted_in(Weather(site.working_wind, AIR_DENSITY, site.working_current)),
        survival=free.tilted_in(storm),
        published=published_mooring(
            specification.chain, specification.sinker, unmoored_load, specification.water.gravity
        ),
    )
