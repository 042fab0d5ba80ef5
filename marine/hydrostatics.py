"""Particulars of a hull floating upright."""

from dataclasses import dataclass

import numpy as np

from marine.arrays import Array, Real, quotient
from marine.geometry.body import Body

ENTRANCE_RUN = 0.1  # the entrance angle is that of the chord over this share of the waterline


@dataclass(frozen=True)
class Hydrostatics:
    """Each of shape (designs, waterlines). Positions are in the hull's own axes."""

    draught: Array  # at the middle of the waterline
    volume: Array
    lcb: Array
    kb: Array
    waterplane_area: Array
    lcf: Array
    bm: Array
    bm_longitudinal: Array
    wetted_area: Array  # flat ends included
    waterline_length: Array
    waterline_middle: Array
    waterline_beam: Array
    midship_area: Array  # of the largest section
    transom_area: Array
    entrance_angle: Array  # half angle

    @property
    def km(self) -> Array:
        return self.kb + self.bm

    @property
    def block(self) -> Array:
        return self.volume / (self.waterline_length * self.waterline_beam * self.draught)

    @property
    def midship(self) -> Array:
        return self.midship_area / (self.waterline_beam * self.draught)

    @property
    def prismatic(self) -> Array:
        return self.volume / (self.midship_area * self.waterline_length)

    @property
    def waterplane(self) -> Array:
        return self.waterplane_area / (self.waterline_length * self.waterline_beam)


@dataclass(frozen=True)
class SideArea:
    """Part of a vessel's profile, with the height of its centre above the baseline."""

    area: Array
    height: Array

    def __add__(self, other: "SideArea") -> "SideArea":
        area = self.area + other.area
        return SideArea(area, quotient(self.area * self.height + other.area * other.height, area))


def hydrostatics(hull: Body, level: Real, slope: Real = 0.0) -> Hydrostatics:
    """At the waterline z = level + slope x."""
    cut = hull.cut(level, slope)
    x, water = hull.x[:, None], _water_heights(hull, level, slope)
    area, breadth = hull.section_cuts(water)

    immersion = water - hull.bottom[:, None]
    aft, fore = _wet_end(x, immersion), _wet_end(x[..., ::-1], immersion[..., ::-1])
    run = ENTRANCE_RUN * (fore - aft)
    return Hydrostatics(
        draught=level + slope * (aft + fore) / 2,
        volume=cut.volume,
        lcb=cut.x,
        kb=cut.z,
        waterplane_area=cut.plane_area * np.hypot(1, slope),
        lcf=cut.plane_x,
        bm=quotient(cut.transverse_inertia, cut.volume),
        bm_longitudinal=quotient(cut.longitudinal_inertia, cut.volume),
        wetted_area=cut.shell_area + area[..., 0] + area[..., -1],
        waterline_length=fore - aft,
        waterline_middle=(aft + fore) / 2,
        waterline_beam=breadth.max(axis=-1),
        midship_area=area.max(axis=-1),
        transom_area=area[..., 0],
        entrance_angle=np.arctan2(_interpolate(x, breadth, fore - run) / 2, run),
    )


def side_areas(hull: Body, level: Real, slope: Real = 0.0) -> tuple[SideArea, SideArea]:
    """The hull's profile below the waterline, and above it."""
    bottom, top, weight = hull.bottom[:, None], hull.top[:, None], hull.weight[:, None]
    water = np.clip(_water_heights(hull, level, slope), bottom, top)

    def between(low: Array, high: Array) -> SideArea:
        strips = weight * (high - low)
        area = strips.sum(axis=-1)
        return SideArea(area, quotient(np.sum(strips * (high + low) / 2, axis=-1), area))

    return between(bottom, water), between(water, top)


def _water_heights(hull: Body, level: Real, slope: Real) -> Array:
    planes = hull.each(level, slope)
    return planes[..., :1] + planes[..., 1:] * hull.x[:, None]


def _at(values: Array, index: np.ndarray) -> Array:
    return np.take_along_axis(values, index[..., None], axis=-1)[..., 0]


def _wet_end(x: Array, immersion: Array) -> Array:
    """Where the keel line first goes under, going along the last axis."""
    wet = np.argmax(immersion > 0, axis=-1)
    dry = np.maximum(wet - 1, 0)
    depth, inner = _at(immersion, wet), _at(x, wet)
    return inner + (_at(x, dry) - inner) * quotient(depth, depth - _at(immersion, dry))


def _interpolate(x: Array, values: Array, where: Array) -> Array:
    after = np.clip(np.sum(x < where[..., None], axis=-1), 1, x.shape[-1] - 1)
    x0, value0 = _at(x, after - 1), _at(values, after - 1)
    return value0 + (_at(values, after) - value0) * quotient(where - x0, _at(x, after) - x0)
