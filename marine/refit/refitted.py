"""The tug after her refit: weighed, floated and heeled in each loading condition, and run on trials."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from marine.arrays import Array, quotient
from marine.constants import SEA
from marine.geometry.body import Body, simpson_stations
from marine.hydrostatics import SideArea, hydrostatics, side_areas
from marine.propulsion.duty import Loaded
from marine.propulsion.series import NOZZLE_DIAMETER, Propeller
from marine.propulsion.working_point import WorkingPoint
from marine.refit.plan import Plan
from marine.refit.weights import Lightship, loaded, weigh
from marine.resistance.estimates import measured
from marine.resistance.holtrop import Holtrop
from marine.stability.curve import LeverCurve
from marine.stability.righting import heel_freely, immersion_angle
from marine.vessel import specification as parts
from marine.vessel.powering import Powering, Propulsion, run_trials
from marine.vessel.stability import LAST_HEEL, Stability
from marine.vessel.weights import Weight

_HEEL_STEPS = 32  # a superstructure puts knuckles in the curve
_SUPERSTRUCTURE_PANELS = 3
_WAKE_FROUDE = 0.35  # at which wake and thrust deduction are taken; they hardly change with speed


@dataclass(frozen=True)
class Refitted:
    plan: Plan
    propeller: Propeller
    lightship: Lightship
    weight: Weight
    stability: Stability
    powering: Powering

    @property
    def outer_diameter(self) -> Array:
        return self.propeller.diameter * np.where(self.propeller.ducted, NOZZLE_DIAMETER, 1.0)

    @property
    def shaft_offset(self) -> Array:
        """From the centreline."""
        return (self.plan.machinery.propeller_count - 1) * self.plan.installation.shaft_spacing / 2

    @cached_property
    def shaft_depth(self) -> Array:
        return self.stability.water_at(self.plan.propeller_x) - self.plan.installation.shaft_height

    @cached_property
    def tip_clearance(self) -> Array:
        """To the nearest point of the hull's section at the propellers; negative where they cut into it."""
        y, z = (points[:, 0] for points in self.plan.hull.outlines(self.plan.propeller_x))
        y, z = y - self.shaft_offset, z - self.plan.installation.shaft_height
        dy, dz = np.roll(y, -1, axis=-1) - y, np.roll(z, -1, axis=-1) - z
        along = np.clip(quotient(-(y * dy + z * dz), dy**2 + dz**2), 0.0, 1.0)
        distance = np.hypot(y + along * dy, z + along * dz).min(axis=-1, keepdims=True)
        crossings = ((z > 0) != (np.roll(z, -1, axis=-1) > 0)) & (y - quotient(z * dy, dz) > 0)
        inside = crossings.sum(axis=-1, keepdims=True) % 2 == 1
        return np.where(inside, -distance, distance) - self.outer_diameter / 2

    def blades_at(self, point: WorkingPoint) -> Loaded:
        return Loaded(self.propeller, point, self.shaft_depth, self.plan.machinery.propeller_count)


def refit(plan: Plan) -> Refitted:
    """Whatever cannot be worked out, as for a hull that sinks, comes back as NaN."""
    machinery = plan.machinery
    propeller = Propeller.of(
        machinery.propeller, machinery.propeller_diameter, machinery.pitch_ratio, machinery.area_ratio, machinery.blades
    )
    lightship = weigh(plan, propeller)
    weight = loaded(plan, lightship)
    return Refitted(plan, propeller, lightship, weight, _float_and_heel(plan, weight), _trials(plan, propeller, weight))


def unset(kind: type, like: Array, **given: Array) -> Any:
    """A group of a new vessel's inputs, of which a refit has only those that are given."""
    return kind(**{field.name: given.get(field.name, np.full_like(like, np.nan)) for field in fields(kind)})


def superstructure(plan: Plan) -> Body:
    """A box that follows the sheer. It is nowhere wider than the deck, and ends where the deck ends."""
    hull, top = plan.hull, plan.topsides
    middle, half = plan.x_at(top.superstructure_position), top.superstructure_length / 2
    aft, fore = (np.clip(end, hull.body.x[:, :1], hull.body.x[:, -1:]) for end in (middle - half, middle + half))
    share, weight = simpson_stations([0, 1], _SUPERSTRUCTURE_PANELS * hull.resolution)
    x = aft + share * (fore - aft)
    y, z = hull.outlines(x)
    edge = y.shape[-1] // 2 - 1
    side = np.minimum(y[..., edge], top.superstructure_breadth * hull.form.beam / 2)[..., None]
    height = top.superstructure_height[..., None] * np.array([0, 1, 1, 0])
    return Body(x, weight * (fore - aft), side * np.array([1, 1, -1, -1]), z[..., edge, None] + height)


def _buoyant(plan: Plan) -> Body:
    """The kernel sums over stations, so those of the superstructure are simply added to the hull's."""
    hull, house = plan.hull.body, superstructure(plan)
    corners = np.minimum(np.arange(hull.y.shape[-1]), 3)

    def among(outer: Array, inner: Array) -> Array:
        return np.concatenate([outer[:, :-1], inner, outer[:, -1:]], axis=1)  # the hull's ends stay the ends

    x, weight = (np.broadcast_to(values, hull.y.shape[:2]) for values in (hull.x, hull.weight))
    return Body(
        among(x, house.x),
        among(weight, house.weight),
        among(hull.y, house.y[..., corners]),
        among(hull.z, house.z[..., corners]),
    )


def _float_and_heel(plan: Plan, weight: Weight) -> Stability:
    hull, top, body = plan.hull, plan.topsides, plan.hull.body
    heel = np.linspace(0, LAST_HEEL, _HEEL_STEPS * hull.resolution + 1)
    heeled = heel_freely(_buoyant(plan), weight.mass / SEA.density, (plan.midships + weight.x, 0.0, weight.z), heel)
    level, slope = heeled.level[..., 0], heeled.slope[..., 0]
    upright, rise = hydrostatics(body, level, slope), plan.load.free_surface_moment / weight.mass
    opening_x = plan.x_at(top.opening_position)
    opening = opening_x, -top.opening_offset * hull.form.beam, hull.deck_height(opening_x) + top.opening_height
    underwater, freeboard = side_areas(body, level, slope)
    return Stability(
        level=level,
        slope=slope,
        upright=upright,
        gm=upright.km - weight.z - rise,
        gz=LeverCurve(heel, heeled.gz - rise[..., None] * np.sin(heel)),
        deck_edge_angle=immersion_angle(heeled, body.x, body.y.min(axis=-1), body.top),
        flooding_angle=immersion_angle(heeled, *opening),
        least_freeboard=np.min(body.top[:, None] - slope[..., None] * body.x[:, None], axis=-1) - level,
        underwater=underwater,
        windage=freeboard + SideArea(top.wind_area, top.wind_height),
    )


def _trials(plan: Plan, propeller: Propeller, weight: Weight) -> Powering:
    """On level keel, with the powering of a new vessel, which reads only its machinery and its voyage."""
    body, fitted, like = plan.hull.body, plan.installation, plan.towing_speed
    bare = measured(hydrostatics(body, body.level_holding(weight.mass / SEA.density)))
    hull = replace(bare, appendage_area=fitted.appendage_area, appendage_factor=fitted.appendage_factor)
    speed = _WAKE_FROUDE * np.sqrt(SEA.gravity * plan.hull.form.length)
    specification = parts.Specification(
        lines=unset(parts.Lines, like),
        layout=unset(parts.Layout, like),
        roll=unset(parts.RollControl, like),
        machinery=plan.machinery,
        scantlings=unset(parts.Scantlings, like),
        allowances=unset(parts.Allowances, like),
        voyage=unset(parts.Voyage, like, service_speed=speed, sea_margin=0 * speed),
        conditions=plan.conditions,
        fishing=None,
        water=SEA,
    )
    return run_trials(Propulsion(specification, propeller, Holtrop(hull)))
