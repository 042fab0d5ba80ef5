"""A round-bilge hull with a raised stern, skeg, flared bow and sheer, drawn to meet given form coefficients.

The origin is on the baseline, at the middle of the design waterline, where the largest section also lies. Towards
either end every line fades by the same family of curves, whose one parameter is the fullness of that end. Two
fullnesses give the waterplane its area; two more, acting on the keel line and on the rise of floor and flare of the
sections, give the volume and its centre. They are solved on the very polygons that the kernel cuts.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from marine.arrays import Array, Mask, Real, quotient
from marine.geometry.body import Body, simpson_stations
from marine.geometry.lines import HullForm, HullLines, both_sides
from marine.roots import find_root, solve_pair

_PANEL_EDGES = (0.0, 0.3, 0.6, 0.8, 0.9, 1.0)  # from midships to either end, in half-lengths: closer where lines bend
_SKEG_END = (0.8, 0.9)  # its trailing edge rakes from the baseline up to the hull between these
_STEM_OVERHANG = 0.08  # of the deck beyond the waterline, in half-lengths
_KEEL_BREADTH = 0.03  # of keel and skeg, as a share of the local waterline breadth
_STERN_RISE = 0.92  # of the keel line at the transom, as a share of the draught
_FOREFOOT = 4.0  # how much fuller the keel line is than the sections, forward
_END_VEE = (0.25, 0.85)  # how far the sections go from the midship shape to a plain V, aft and forward
_BILGE_EDGES, _TOPSIDE_EDGES = 8, 3
_FULLNESS_LIMITS = (-2.5, 5.0)  # as logarithms; beyond them the lines are no longer fair
_TOLERANCE = 1e-9


def standard_sheer(length: Real) -> tuple[Real, Real]:
    """Sheer at the aft and forward perpendiculars [m] (Load Line Convention, regulation 38)."""
    return 0.025 * (length / 3 + 10), 0.050 * (length / 3 + 10)


def _fade(distance: Array, fullness: Real) -> Array:
    """From 0, and level, amidships to 1 at the end. A parabola at fullness 1; S-shaped below, bluff above."""
    square = distance * distance
    return square / (square + fullness * (1 - square))


@cache
def _bilge_basis(edges: int) -> Array:
    """Quadratic Bernstein polynomials at the points of a section, closer together round the bilge."""
    t = np.linspace(0, 1, edges + 1)
    t = t - 0.5 * np.sin(2 * np.pi * t) / (2 * np.pi)
    return np.array([(1 - t) ** 2, 2 * t * (1 - t), t**2])


def _conic(sharpness: Array, edges: int) -> tuple[Array, Array]:
    """Shares of the corner and of the end point in each point of a conic arc, whose weight is `sharpness`."""
    start, corner, end = _bilge_basis(edges)
    total = start + sharpness * corner + end
    return sharpness * corner / total, end / total


def _conic_fill(sharpness: Array, edges: int) -> Array:
    """The share of its control triangle that the polygon of a conic arc encloses."""
    corner, end = _conic(sharpness, edges)
    return np.sum(corner[:, :-1] * end[:, 1:] - corner[:, 1:] * end[:, :-1], axis=-1, keepdims=True)


@dataclass(frozen=True)
class ParametricHull(HullLines):
    """The lines of a batch of hulls. `position` runs from -1 at the transom to +1 at the stem on the waterline."""

    transom: Array  # waterline breadth at the stern, as a share of the beam
    deadrise: Array  # amidships, as a share of the draught
    bilge_fill: Array
    waterline_fullness: tuple[Array, Array]  # aft, forward
    body_fullness: tuple[Array, Array]

    @cached_property
    def body(self) -> Body:
        position, weight = _stations(self.resolution, with_stem=True)
        half_length = self.form.length / 2
        return Body(position * half_length, weight * half_length, *self._sections(position[None]))

    @cached_property
    def met(self) -> Mask:
        area, volume, moment = self._integrals()
        form = self.form
        misses = (area - form.waterplane, volume - form.prismatic, moment / volume - form.lcb)
        return np.all(np.abs(misses) < 1e-6, axis=0) & np.isfinite(self._sharpness) & (form.draught < form.depth)

    def outlines(self, x: Array) -> tuple[Array, Array]:
        return self._sections(2 * x / self.form.length)

    def keel_height(self, x: Array) -> Array:
        return self.form.draught * self._lines(2 * x / self.form.length)[1]

    def deck_height(self, x: Array) -> Array:
        form = self.form
        return form.depth + np.where(x < 0, form.sheer_aft, form.sheer_forward) * (2 * x / form.length) ** 2

    @cached_property
    def _sharpness(self) -> Array:
        edges = _BILGE_EDGES * self.resolution
        ends = np.full_like(self.bilge_fill, -3.0), np.full_like(self.bilge_fill, 8.0)
        return np.exp(find_root(lambda u: _conic_fill(np.exp(u), edges) - self.bilge_fill, *ends, _TOLERANCE))

    def _lines(self, position: Array) -> tuple[Array, Array, Array, Array]:
        """Waterline breadth (of the beam), heights of keel line and skeg (of the draught), and how V-shaped."""
        aft, distance = position < 0, np.minimum(np.abs(position), 1.0)
        breadth = 1 - np.where(aft, 1 - self.transom, 1.0) * _fade(distance, np.where(aft, *self.waterline_fullness))
        fade = _fade(distance, np.where(aft, *self.body_fullness))
        keel = np.where(aft, _STERN_RISE * fade, _fade(distance * distance, _FOREFOOT * self.body_fullness[1]))
        skeg = keel * np.where(aft, np.interp(distance, _SKEG_END, (0.0, 1.0)), 1.0)
        return breadth, keel, skeg, np.where(aft, *_END_VEE) * fade

    def _integrals(self) -> tuple[Array, Array, Array]:
        """Waterplane and prismatic coefficients, and the latter times the centre of buoyancy, of these lines."""
        position, weight = _stations(self.resolution, with_stem=False)
        breadth, keel, skeg, vee = self._lines(position)
        fill = 0.5 + 0.5 * self.bilge_fill * (1 - self.deadrise) * (1 - vee)
        area = breadth * (_KEEL_BREADTH * (1 - skeg) + (1 - _KEEL_BREADTH) * (1 - keel) * fill) / self.form.midship
        plane, volume, moment = (
            np.sum(weight / 2 * values, axis=-1, keepdims=True) for values in (breadth, area, area * position / 2)
        )
        return plane, volume, moment

    def _deck_breadth(self, position: Array) -> Array:
        """As a share of the beam: fuller than the waterline, which gives the ends their flare."""
        fullness_aft, fullness_forward = self.waterline_fullness
        aft = 1 - 0.6 * (1 - self.transom) * _fade(np.minimum(np.abs(position), 1.0), fullness_aft)
        forward = 1 - _fade(np.clip(position / (1 + _STEM_OVERHANG), 0.0, 1.0), 1.5 * fullness_forward)
        return np.where(position < 0, aft, forward)

    def _sections(self, position: Array) -> tuple[Array, Array]:
        form = self.form
        breadth, keel, skeg, vee = self._lines(position)
        deck_y, deck_z = self._deck_breadth(position) * form.beam / 2, self.deck_height(position * form.length / 2)
        stem = np.maximum(position - 1, 0.0) / _STEM_OVERHANG * (deck_z - form.draught)
        water_y, water_z = breadth * form.beam / 2, form.draught + stem
        keel_y, keel_z = _KEEL_BREADTH * water_y, keel * form.draught + stem

        # Below the waterline, a conic from the keel, about a corner that rise of floor and flare move inwards.
        inset = 0.5 * (1 - self.deadrise) * vee
        corner_y = water_y - inset * (water_y - keel_y)
        corner_z = keel_z + (self.deadrise + inset) * (water_z - keel_z)
        # Above it, a parabola that leaves on the same tangent and ends at the deck edge.
        reach = np.minimum(
            quotient(deck_y - water_y, water_y - corner_y, np.inf),
            quotient(0.5 * (deck_z - water_z), water_z - corner_z),
        )
        knee_y, knee_z = water_y + reach * (water_y - corner_y), water_z + reach * (water_z - corner_z)

        sharpness = np.nan_to_num(self._sharpness, nan=1.0)
        corner, end = (share[:, None] for share in _conic(sharpness, _BILGE_EDGES * self.resolution))
        t = np.linspace(0, 1, _TOPSIDE_EDGES * self.resolution + 1)[1:]

        def side(*controls: Array) -> Array:
            foot, start, bilge, water, knee, deck = (control[..., None] for control in controls)
            under = start + corner * (bilge - start) + end * (water - start)
            over = water + 2 * t * (1 - t) * (knee - water) + t**2 * (deck - water)
            return np.concatenate([foot, under, over], axis=-1)

        y = side(keel_y, keel_y, corner_y, water_y, knee_y, deck_y)
        z = side(skeg * form.draught + stem, keel_z, corner_z, water_z, knee_z, deck_z)
        return both_sides(y, z)


@cache
def _stations(resolution: int, with_stem: bool) -> tuple[Array, Array]:
    edges = [*(-edge for edge in _PANEL_EDGES[:0:-1]), *_PANEL_EDGES]
    return simpson_stations([*edges, 1 + _STEM_OVERHANG] if with_stem else edges, resolution)


def _fullness_giving(mean_fade: Array, resolution: int) -> Array:
    position, weight = simpson_stations(_PANEL_EDGES, resolution)

    def miss(logarithm: Array) -> Array:
        return np.sum(weight * _fade(position, np.exp(logarithm)), axis=-1, keepdims=True) - mean_fade

    low, high = (np.full_like(mean_fade, limit) for limit in _FULLNESS_LIMITS)
    root = find_root(miss, low, high, _TOLERANCE)
    return np.exp(np.where(np.isnan(root), np.where(miss(low) < 0, low, high), root))


def draw_hull(form: HullForm, resolution: int = 1) -> ParametricHull:
    """Find the lines that meet `form`. `resolution` multiplies the numbers of stations and of points."""
    # Working boats carry their waterplane aft, the more so the fuller it is; it also leans towards the buoyancy.
    room = 0.8 * (1 - form.waterplane)
    lean = np.clip(0.42 * np.maximum(form.waterplane - 0.68, 0.0) - 2.0 * form.lcb, -room, room)
    plane_aft, plane_forward = form.waterplane + lean, form.waterplane - lean
    transom = np.clip(2.6 * (plane_aft - 0.66), 0.05, 0.9)
    deadrise = 0.9 * (1 - form.midship)
    fill = (form.midship - _KEEL_BREADTH) / (1 - _KEEL_BREADTH)
    one = np.ones_like(lean)
    hull = ParametricHull(
        form,
        resolution,
        transom,
        deadrise,
        bilge_fill=(2 * fill - 1) / (1 - deadrise),
        waterline_fullness=(
            _fullness_giving((1 - plane_aft) / (1 - transom), resolution),
            _fullness_giving(1 - plane_forward, resolution),
        ),
        body_fullness=(one, one),
    )

    def with_body(aft: Array, forward: Array) -> ParametricHull:
        return replace(hull, body_fullness=(np.exp(aft), np.exp(forward)))

    def misses(aft: Array, forward: Array) -> Array:
        _, volume, moment = with_body(aft, forward)._integrals()
        return np.array([volume - form.prismatic, moment - form.prismatic * form.lcb])

    return with_body(*solve_pair(misses, lean.shape, _FULLNESS_LIMITS, _TOLERANCE))
