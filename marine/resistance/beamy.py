"""Holtrop's method carried on to beamy hulls, such as tugs and small fishing boats. The extension is our own.

Below L/B 3.9 his wave resistance shrinks as a hull widens. Here the hull is narrowed, and deepened, until it is within
his limits, and the real hull is given that reference hull's wave resistance per tonne. Every other part is the real
hull's own. Nothing is fitted, and within his limits the result is his.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from marine.arrays import Array
from marine.resistance.holtrop import LEAST_BEAM_DRAUGHT, LEAST_SLENDERNESS, NO_FAST_CRAFT, SLOW, Holtrop
from marine.validity import Validity

_FADE = 0.4  # of L/B, over which the tangent comes in: Holtrop's own curve has a kink at Fn 0.40
_FASTEST_CHECKED = 0.45  # Froude number


@dataclass(frozen=True)
class BeamyHoltrop(Holtrop):
    @cached_property
    def reference(self) -> Holtrop:
        """Of the same length and coefficients, and of the same volume until B/T is at its limit."""
        hull = self.hull
        beam = np.minimum(hull.beam, hull.length / LEAST_SLENDERNESS)
        narrowing = beam / hull.beam
        draught = np.minimum(hull.draught / narrowing, beam / LEAST_BEAM_DRAUGHT)
        deepening = draught / hull.draught
        areas = ("volume", "midship_area", "transom_area", "bulb_area")
        return Holtrop(
            replace(
                hull,
                beam=beam,
                draught=draught,
                entrance_angle=np.arctan(narrowing * np.tan(hull.entrance_angle)),
                bulb_height=hull.bulb_height * deepening,
                stern_trim=hull.stern_trim * deepening,
                **{name: getattr(hull, name) * narrowing * deepening for name in areas},
            )
        )

    @cached_property
    def steepness(self) -> Array:
        """G: the slope of the logarithm of the wave resistance against Fn, just below Fn 0.40."""
        reference = self.reference
        phase = reference.lam / SLOW**2
        m4 = 0.4 * reference.c15 * np.exp(-0.034 * SLOW**-3.29)
        of_humps = m4 * (0.034 * 3.29 * SLOW**-4.29 * np.cos(phase) + 2 * phase / SLOW * np.sin(phase))
        return -0.9 * SLOW**-1.9 * reference.m1 + of_humps

    @cached_property
    def tangent_share(self) -> Array:
        """u."""
        return np.clip((LEAST_SLENDERNESS - self.hull.length / self.hull.beam) / _FADE, 0.0, 1.0)

    def wave_per_weight(self, froude: Array) -> Array:
        """Above Fn 0.40 it is no lower than its tangent there."""
        own = self.reference.wave_per_weight(froude)
        tangent = self._at_slow * (1 + self.steepness * (froude - SLOW))
        return own + np.where(froude > SLOW, self.tangent_share * np.maximum(tangent - own, 0.0), 0.0)

    def _beamy_validity(self, slenderness: Array, froude: Array) -> list[Validity]:
        narrowed = (
            "the resistance is extrapolated, and a beamier hull is given the wave resistance per tonne of L/B 3.9"
        )
        floor = "above Fn 0.40, the wave resistance is made to rise at least as steeply as it does at that speed"
        unchecked = f"the resistance is not checked against real boats, and {NO_FAST_CRAFT}"
        beamy = slenderness < LEAST_SLENDERNESS
        return [
            Validity("holtrop_length_beam", "L/B", slenderness, LEAST_SLENDERNESS, 15.0, narrowed),
            Validity("holtrop_beamy_floor", "L/B", slenderness, LEAST_SLENDERNESS, np.inf, floor, froude > SLOW),
            Validity("beamy_froude", "Fn of a beamy hull", froude, -np.inf, _FASTEST_CHECKED, unchecked, beamy),
        ]

    @cached_property
    def _at_slow(self) -> Array:
        return self.reference.wave_per_weight(np.array(SLOW))
