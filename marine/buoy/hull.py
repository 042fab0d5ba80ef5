"""A cone frustum under a cylinder, as sections for the geometry kernel."""

from dataclasses import dataclass
from functools import cache
from typing import cast

import numpy as np

from marine.arrays import Array, Real, quotient
from marine.geometry.body import Body

_BOTTOM_STATIONS = 5
_FLARE_STATIONS = 15  # more, since a waterline on the cone may end anywhere among them
_EDGES = 6  # up each side of the cone


@dataclass(frozen=True)
class Hull:
    diameter: Array
    bottom_diameter: Array
    cone_height: Array
    cylinder_height: Array

    @property
    def height(self) -> Array:
        return self.cone_height + self.cylinder_height

    @property
    def flare(self) -> Array:
        """The cone's gain in radius for each metre of height."""
        return (self.diameter - self.bottom_diameter) / (2 * self.cone_height)

    def radius_at(self, z: Real) -> Array:
        return self.bottom_diameter / 2 + self.flare * np.minimum(z, self.cone_height)

    def profile_below(self, z: Real) -> tuple[Array, Array]:
        """The area that is seen from the side, and its moment about the bottom."""
        cone, top = np.minimum(z, self.cone_height), np.minimum(z, self.height)
        area = (self.bottom_diameter + self.flare * cone) * cone + self.diameter * (top - cone)
        moment = (self.bottom_diameter / 2 + 2 / 3 * self.flare * cone) * cone**2
        return area, moment + self.diameter * (top**2 - cone**2) / 2

    def volume_below(self, z: Real) -> tuple[Array, Array]:
        """Upright, and its moment about the bottom. Exact, as a thin layer of ballast needs."""
        cone, top = np.minimum(z, self.cone_height), np.minimum(z, self.height)
        low, high, disc = self.bottom_diameter / 2, self.radius_at(z), np.pi / 4 * self.diameter**2
        volume = np.pi / 3 * cone * (low**2 + low * high + high**2) + disc * (top - cone)
        moment = np.pi / 12 * cone**2 * (low**2 + 2 * low * high + 3 * high**2) + disc * (top**2 - cone**2) / 2
        return volume, moment

    def wetted_area(self, draught: Real) -> Array:
        """Bottom and sides."""
        cone, top = np.minimum(draught, self.cone_height), np.minimum(draught, self.height)
        side = (self.bottom_diameter + self.flare * cone) * cone * np.hypot(1, self.flare)
        return np.pi * (self.bottom_diameter**2 / 4 + side + self.diameter * (top - cone))

    def inside(self, plate: Array) -> "Hull":
        """Within the side plating. Heights are left as they are."""
        inset = 2 * plate * np.hypot(1, self.flare)
        bottom = np.maximum(self.bottom_diameter - inset, 0.0)  # a very flat cone comes to a point
        return Hull(self.diameter - inset, bottom, self.cone_height, self.cylinder_height)

    def body(self, resolution: int = 1) -> Body:
        """The half with x > 0, counted twice: the buoy only heels, so nothing that is read depends on the sign of x.

        A circle's chord falls to zero as a square root, which spoils any evenly spaced rule. There are two such
        circles, the bottom's edge and the cylinder. Gauss points in θ, with x rising as sin θ towards each, make
        the integrands smooth.
        """
        inner, outer = self.bottom_diameter / 2, self.diameter / 2
        bottom, bottom_weight = _towards_a_circle(_BOTTOM_STATIONS * resolution)
        flare, flare_weight = _towards_a_circle(_FLARE_STATIONS * resolution)
        x = np.hstack([inner * bottom, inner + (outer - inner) * flare])
        weight = 2 * np.hstack([inner * bottom_weight, (outer - inner) * flare_weight])
        y, z = self._side(x[..., None], _EDGES * resolution)
        return Body(x, weight, np.concatenate([y, -y[..., ::-1]], -1), np.concatenate([z, z[..., ::-1]], -1))

    def stl(self) -> bytes:
        """Of a batch of one, in metres, with the origin at the centre of the bottom."""
        from trimesh.creation import revolve

        radius = [0.0, self.bottom_diameter.item() / 2, self.diameter.item() / 2, self.diameter.item() / 2, 0.0]
        z = [0.0, 0.0, self.cone_height.item(), self.height.item(), self.height.item()]
        return cast(bytes, revolve(np.column_stack([radius, z]), sections=180).export(file_type="stl"))

    def _side(self, x: Array, edges: int) -> tuple[Array, Array]:
        """The port side of each section, upwards: a hyperbola on the cone, then straight to the deck."""
        inner, outer = self.bottom_diameter[..., None] / 2, self.diameter[..., None] / 2
        foot, knuckle = (np.sqrt(np.maximum(radius**2 - x**2, 0.0)) for radius in (inner, outer))
        steps = np.linspace(0, 1, edges + 1)
        y = foot + (knuckle - foot) * steps
        z = self.cone_height[..., None] * np.clip(quotient(np.hypot(x, y) - inner, outer - inner, steps), 0, 1)
        # Chords cut the curve's bulge off. Lowering the inner points by a twelfth of their bend gives the area back.
        z[..., 1:-1] -= np.diff(z, 2) / 12 * edges / (edges - 1)
        return np.concatenate([y, knuckle], -1), np.concatenate([z, self.height[..., None] + 0 * x], -1)


@cache
def _towards_a_circle(stations: int) -> tuple[Array, Array]:
    """Stations and weights from 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(stations)
    angle = np.pi / 4 * (nodes + 1)
    return np.sin(angle), np.pi / 4 * weights * np.cos(angle)
