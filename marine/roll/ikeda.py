"""Viscous roll damping of a hull and its bilge keels at zero speed. That by waves is in `excitation`.

The regression is the simplified Ikeda method of Kawahara, Maekawa and Ikeda (2009); the normal force on a bilge keel
is from Ikeda, Himeno and Tanaka (1978). The regression was fitted to round-bilge cargo ships, and an optimizer would
chase what it does outside their range: each ratio is therefore held at its nearest limit.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from marine.arrays import Array, Real, polynomial
from marine.constants import DEGREE, GRAVITY
from marine.validity import Validity

_VISCOSITY = 1.14e-6  # m²/s, as the method's authors take it
_FITTING_AMPLITUDES = (5 * DEGREE, 15 * DEGREE)

_BLOCK = (0.50, 0.85)
_BEAM_DRAUGHT = (2.5, 4.5)
_MIDSHIP = (0.90, 0.99)
_SLACK_BILGE = 0.80  # Cm
_DEPTH_OF_G = (-1.5, 0.2)
_FREQUENCY = (-np.inf, 1.0)
_KEEL_HEIGHT = (0.01, 0.06)
_KEEL_LENGTH = (0.05, 0.40)


@dataclass(frozen=True)
class Damping:
    """The damping moment is linear φ' + quadratic φ' |φ'|."""

    linear: Array
    quadratic: Array

    def plus(self, linear: Array) -> "Damping":
        return Damping(self.linear + linear, self.quadratic)

    def equivalent(self, frequency: Real, amplitude: Real) -> Array:
        """The linear damping that takes the same energy out of a regular roll [N m s]."""
        return self.linear + 8 / (3 * np.pi) * frequency * amplitude * self.quadratic


@dataclass(frozen=True)
class Ratios:
    """The regression's own variables."""

    cb: Array
    x: Array  # B/d
    cm: Array
    o: Array  # depth of G below the waterline, over d


@dataclass(frozen=True)
class RollingHull:
    length: Array
    beam: Array
    draught: Array
    block: Array
    midship: Array
    kg: Array
    keel_height: Array  # of one bilge keel, from the shell
    keel_length: Array
    density: Real = 1025.0

    @cached_property
    def ratios(self) -> Ratios:
        return Ratios(self.block, self.beam / self.draught, self.midship, 1 - self.kg / self.draught)

    @cached_property
    def held_ratios(self) -> Ratios:
        true = self.ratios
        return Ratios(
            np.clip(true.cb, *_BLOCK),
            np.clip(true.x, *_BEAM_DRAUGHT),
            np.clip(true.cm, *_MIDSHIP),
            np.clip(true.o, *_DEPTH_OF_G),
        )

    @property
    def time_scale(self) -> Array:
        return np.sqrt(self.beam / (2 * GRAVITY))

    @property
    def damping_scale(self) -> Array:
        """N, which turns the regression's values into N m s."""
        return self.density * self.block * self.length * self.beam**3 * self.draught / self.time_scale

    @property
    def keel_regression_share(self) -> Array:
        """How far the keels get the regression's damping, and not only their normal force.

        Holding a small keel, or a slack bilge, at the limit would credit damping that is not there. The credit fades
        as the bilge slackens, or a search would sit on the step.
        """
        large = (self.keel_height >= _KEEL_HEIGHT[0] * self.beam) & (self.keel_length >= _KEEL_LENGTH[0] * self.length)
        return large * np.interp(self.midship, (_SLACK_BILGE, _MIDSHIP[0]), (0.0, 1.0))


def eddy(ratios: Ratios, w: Real, amplitude: Real) -> Array:
    """Ed."""
    cb, x, cm, o = ratios.cb, ratios.x, ratios.cm, ratios.o
    ae = (0.0155 - 0.0182 * cb) * (x - 1.8) ** 3 + polynomial((-79.414, 215.695, -215.883, 93.894, -14.848), cb)
    e1 = (
        (1.6 - 0.2 * x)
        * (3.98 * cb - 5.1525)
        * o
        * (polynomial((0.9717, -1.55, 0.723), cb) * o + 0.04567 * cb + 0.9408)
    )
    e2 = (0.25 * o + 0.95) * o + polynomial((-219.2, 443.7, -283.3, 59.6), cb)
    e3 = (46.5 - 15 * x) * cb + 11.2 * x - 28.6
    return 4 * w * amplitude / (3 * np.pi * cb * x**3) * ae * np.exp(e1 + e2 * cm**e3)


def bilge_keels(ratios: Ratios, w: Real, amplitude: Real, height: Array, length: Array) -> Array:
    """Bk for the pair; `height` and `length` are those of one keel, over the beam and the ship's length."""
    cb, x, cm, o, p = ratios.cb, ratios.x, ratios.cm, ratios.o, amplitude / DEGREE
    f1 = (0.3907 - 0.3651 * cb) * (x - 2.83) ** 2 - 2.21 * cb + 2.632
    f2 = polynomial((0.00255, 0.122, 0.4794), p)
    f3 = (polynomial((5.2857, -0.01185, 0.00189), height) - (0.8913 * height + 0.0733) * height * length) * length
    k1 = (5 * height + 0.3 * x - 0.2 * length + polynomial((0.00125, -0.0425, -1.86), p)) * o
    k2 = -15 * height + 1.2 * cb - 0.1 * x + polynomial((-0.0657, 0.0586, 1.6164), o)
    return f1 * f2 * f3 * w * np.exp(k1 + k2 * cm ** (2.5 * o + 15.75))


def friction(hull: RollingHull, frequency: Real) -> Array:
    """B_F [N m s] (Kato), with the amplitude cancelled."""
    cb, d = hull.block, hull.draught
    radius = np.abs((0.887 + 0.145 * cb) * (1.7 * d + cb * hull.beam) - 2 * (d - hull.kg)) / np.pi
    surface = hull.length * (1.75 * d + cb * hull.beam)
    return (
        4
        / (3 * np.pi)
        * hull.density
        * surface
        * radius**2
        * 1.328
        * np.sqrt(2 * np.pi * _VISCOSITY * frequency / 3.22)
    )


def bilge_radius(beam: Array, draught: Array, midship: Array) -> Array:
    radius = np.sqrt(beam * draught * np.maximum(1 - midship, 0.0) / (2 - np.pi / 2))
    return np.minimum(radius, np.minimum(draught, beam / 2))


def keel_normal_force(hull: RollingHull, frequency: Real) -> Damping:
    """Both keels. It leaves out the pressure that they raise on the hull, so it is a low estimate."""
    inset = (1 - np.sqrt(0.5)) * bilge_radius(hull.beam, hull.draught, hull.midship)
    arm = np.hypot(hull.beam / 2 - inset, hull.kg - inset)
    flow = 1 + 0.3 * np.exp(-160 * (1 - hull.midship))
    common = hull.density * arm**2 * hull.keel_height * hull.keel_length * flow
    return Damping(60 / np.pi**2 * common * hull.keel_height * frequency, 2.4 * common * arm * flow)


def _growing_part(hull: RollingHull, frequency: Real, amplitude: float) -> Array:
    w = frequency * hull.time_scale
    height = np.minimum(hull.keel_height / hull.beam, _KEEL_HEIGHT[1])
    length = np.minimum(hull.keel_length / hull.length, _KEEL_LENGTH[1])
    share = hull.keel_regression_share
    by_regression = hull.damping_scale * np.maximum(bilge_keels(hull.held_ratios, w, amplitude, height, length), 0.0)
    keels = share * by_regression + (1 - share) * keel_normal_force(hull, frequency).equivalent(frequency, amplitude)
    return keels + hull.damping_scale * np.maximum(eddy(hull.held_ratios, w, amplitude), 0.0)


def equivalent_damping(hull: RollingHull, frequency: Real, amplitude: float) -> Array:
    """B_eq [N m s]: friction, eddies and bilge keels in a regular roll."""
    return friction(hull, frequency) + _growing_part(hull, frequency, amplitude)


def damping(hull: RollingHull, frequency: Real) -> Damping:
    """The straight line through B_eq at 5° and 15°. Keels alone never make the linear part negative."""
    small, large = _FITTING_AMPLITUDES
    at_small, at_large = _growing_part(hull, frequency, small), _growing_part(hull, frequency, large)
    gradient = np.clip((at_large - at_small) / (large - small), 0.0, at_small / small)
    linear = friction(hull, frequency) + np.minimum(at_small - gradient * small, at_large - gradient * large)
    return Damping(linear, gradient * 3 * np.pi / (8 * frequency))


def validity(hull: RollingHull, frequency: Real) -> list[Validity]:
    held = "Ikeda's roll damping is taken at the nearest limit"
    extrapolated = "Ikeda's roll damping is extrapolated"
    low = "bilge keels are credited with their normal force only, a low estimate"
    either = f"above that range, {held}; below it, {low}"
    ratios, keels = hull.ratios, (hull.keel_height > 0) & (hull.keel_length > 0)
    height, length = hull.keel_height / hull.beam, hull.keel_length / hull.length
    return [
        Validity("ikeda_block", "Cb", ratios.cb, *_BLOCK, held),
        Validity("ikeda_beam_draught", "B/T", ratios.x, *_BEAM_DRAUGHT, held),
        Validity(
            "ikeda_midship",
            "Cm",
            ratios.cm,
            *_MIDSHIP,
            f"{held}, and towards Cm {_SLACK_BILGE:g} bilge keels are credited with their normal force only",
        ),
        Validity("ikeda_gravity", "1 - KG/T", ratios.o, *_DEPTH_OF_G, held),
        Validity(
            "ikeda_frequency",
            "the dimensionless roll frequency",
            frequency * hull.time_scale,
            *_FREQUENCY,
            extrapolated,
        ),
        Validity("ikeda_keel_height", "the height of the bilge keels [B]", height, *_KEEL_HEIGHT, either, keels),
        Validity("ikeda_keel_length", "the length of the bilge keels [L]", length, *_KEEL_LENGTH, either, keels),
    ]
