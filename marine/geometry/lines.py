"""What a vessel model needs of a hull's lines, whether they were drawn or come from a parent."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from marine.arrays import Array, Mask
from marine.geometry.body import Body, simpson_stations


@dataclass(frozen=True)
class HullForm:
    """What is asked of a hull; each a column. Length, beam and coefficients are those at the design draught."""

    length: Array
    beam: Array
    depth: Array  # amidships
    draught: Array
    prismatic: Array
    midship: Array
    waterplane: Array
    lcb: Array  # forward of midships, as a share of the length
    sheer_aft: Array  # rise of the deck at the ends of the waterline [m]
    sheer_forward: Array

    @property
    def block(self) -> Array:
        return self.prismatic * self.midship


@dataclass(frozen=True)
class HullLines(ABC):
    """A batch of symmetric hulls, with the origin on the baseline at the middle of the design waterline.

    A section runs up the port side from the keel to the deck edge, and down the other.
    """

    form: HullForm
    resolution: int

    @property
    @abstractmethod
    def body(self) -> Body: ...

    @property
    @abstractmethod
    def met(self) -> Mask:
        """Whether fair lines exist with the coefficients that were asked. If not, these are the nearest."""

    @abstractmethod
    def outlines(self, x: Array) -> tuple[Array, Array]:
        """y and z of the points of the sections at `x`."""

    @abstractmethod
    def keel_height(self, x: Array) -> Array:
        """Of the hull's bottom on the centreline, leaving out the skeg."""

    @abstractmethod
    def deck_height(self, x: Array) -> Array: ...

    def sections(self, x: Array) -> Body:
        """Single sections, to be measured one by one."""
        return Body(x, np.zeros_like(x), *self.outlines(x))

    def part(self, aft: Array, fore: Array, panels: int = 3) -> Body:
        """The hull between two bulkheads."""
        share, weight = simpson_stations([0, 1], panels * self.resolution)
        return replace(self.sections(aft + share * (fore - aft)), weight=weight * (fore - aft))


def both_sides(y: Array, z: Array) -> tuple[Array, Array]:
    return np.concatenate([y, -y[..., ::-1]], axis=-1), np.concatenate([z, z[..., ::-1]], axis=-1)
