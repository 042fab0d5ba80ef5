"""The weights aboard an existing ship."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Load:
    """A mass, its centre, and the moment of its free surface [kg m]. A position that nobody gave is NaN."""

    mass: float
    z: float
    x: float = math.nan
    y: float = math.nan
    free_surface: float = 0.0
    name: str = ""

    @property
    def free_surface_rise(self) -> float:
        """Of G, in effect [m]."""
        return self.free_surface / self.mass

    def taken_off(self) -> "Load":
        return replace(self, mass=-self.mass, free_surface=-self.free_surface)


def together(loads: Sequence[Load]) -> Load:
    mass, present = math.fsum(load.mass for load in loads), [load for load in loads if load.mass]
    z, x, y = (sum(load.mass * getattr(load, axis) for load in present) / mass if mass else math.nan for axis in "zxy")
    return Load(mass, z, x, y, math.fsum(load.free_surface for load in loads))
