"""Form coefficients and weights that follow from main dimensions alone, as Rodríguez Díaz gives them for tugs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from marine.arrays import Array, Mask, Real
from marine.constants import GRAVITY, KNOT, SEA
from marine.validity import Validity

TUG_BLOCK_FACTOR = 1.15  # Katsoulis's f, from the source's parent tug at its service speed
_HIGHEST_FROUDE = 0.5
_USUAL_BLOCK = (0.45, 0.70)  # our estimate: the source gives no range


@dataclass(frozen=True)
class Dimensions:
    """What a sizing method gives. NaN where it gives nothing."""

    power: Array  # brake, all engines together
    length: Array
    beam: Array
    depth: Array
    draught: Array  # moulded


@dataclass(frozen=True)
class WeightFactors:
    steel_factor: Real  # kg for each m³ of L B D
    outfit_factor: Real
    machinery_factor: Real  # kg/W
    steel_height: Real  # over the depth
    outfit_height: Real
    machinery_height: Real


@dataclass(frozen=True)
class Particulars:
    size: Dimensions
    speed: Real  # for the block coefficient
    free_speed: Real  # for the midship coefficient
    block_factor: Real
    factors: WeightFactors

    @cached_property
    def block(self) -> Array:
        """Katsoulis: Cb = 0.8217 f L^0.42 B^-0.3072 T^0.1721 v^-0.6135, in metres and knots."""
        size = self.size
        shape = size.length**0.42 * size.beam**-0.3072 * size.draught**0.1721
        return 0.8217 * self.block_factor * shape * (self.speed / KNOT) ** -0.6135

    @property
    def froude(self) -> Array:
        return self.free_speed / np.sqrt(GRAVITY * self.size.length)

    @property
    def midship(self) -> Array:
        return 1 - 2 * np.minimum(self.froude, _HIGHEST_FROUDE) ** 4

    @property
    def prismatic(self) -> Array:
        return self.block / self.midship

    @property
    def waterplane(self) -> Array:
        return 1 - 0.3 * (1 - self.prismatic)

    @property
    def lcb(self) -> Array:
        """Forward of midships, as a share of the length."""
        return 0.175 * self.prismatic - 0.125

    @property
    def is_impossible(self) -> Mask:
        """A hull cannot be fuller than a prism of its midship section."""
        return self.prismatic >= 1

    def block_at(self, draught: Array) -> Array:
        """At a draught near the design one, with volume growing as T^(Cwp / Cb)."""
        return self.block * (draught / self.size.draught) ** (self.waterplane / self.block - 1)

    @property
    def displacement(self) -> Array:
        return SEA.density * self.block * self.size.length * self.size.beam * self.size.draught

    @property
    def freeboard(self) -> Array:
        return self.size.depth - self.size.draught

    @property
    def steel(self) -> Array:
        return self.factors.steel_factor * self._box

    @property
    def outfit(self) -> Array:
        return self.factors.outfit_factor * self._box

    @property
    def machinery(self) -> Array:
        return self.factors.machinery_factor * self.size.power

    @property
    def lightship(self) -> Array:
        return self.steel + self.outfit + self.machinery

    @property
    def lightship_kg(self) -> Array:
        at = self.factors
        moment = self.steel * at.steel_height + self.outfit * at.outfit_height + self.machinery * at.machinery_height
        return self.size.depth * moment / self.lightship

    @property
    def deadweight(self) -> Array:
        return self.displacement - self.lightship

    @property
    def validity(self) -> list[Validity]:
        return [
            Validity(
                "katsoulis_block",
                "the block coefficient",
                self.block,
                *_USUAL_BLOCK,
                "that is unusual for a tug, so the form and the displacement are doubtful",
            ),
            Validity(
                "midship_froude",
                "the Froude number",
                self.froude,
                -np.inf,
                _HIGHEST_FROUDE,
                "the midship coefficient is held at its value there",
            ),
        ]

    @property
    def _box(self) -> Array:
        return self.size.length * self.size.beam * self.size.depth
