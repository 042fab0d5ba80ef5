"""Tug dimensions from straight lines through a fleet (Rodríguez Díaz).

Power and length follow from the pull, and the rest from ratios. Where several lines lead to one dimension, it is
their mean.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from marine.arrays import Array, Real
from marine.sizing.fleet import FEWEST_TUGS, Fleet, bundled_fleet
from marine.sizing.particulars import Dimensions

_LEAST_SPREAD = 0.05  # of x over its mean, for a slope to be more than noise; our estimate

# Each line by name: what it gives, what that is divided by if it is a ratio, and what it is drawn against.
LINES = {
    "power": ("power", "", "pull"),
    "length_by_pull": ("length", "", "pull"),
    "length_by_power": ("length", "", "power"),
    "length_beam": ("length", "beam", "length"),
    "length_depth": ("length", "depth", "length"),
    "beam_depth": ("beam", "depth", "beam"),
    "length_draught": ("length", "draught", "length"),
    "beam_draught": ("beam", "draught", "beam"),
    "depth_draught": ("depth", "draught", "depth"),
    "beam_by_pull": ("beam", "", "pull"),  # no part of the method: a check on its beam
}
_NEEDED = ("power", "depth_draught")  # a fleet may lack these columns, and then the bundled fleet's lines serve


@dataclass(frozen=True)
class Line:
    x: Array
    y: Array
    names: tuple[str, ...]
    slope: float
    intercept: float
    fitted: bool  # False where the fleet cannot show a slope
    borrowed: bool = False

    def __call__(self, x: Real) -> Array:
        return np.asarray(self.intercept + self.slope * x)

    @property
    def scatter(self) -> float:
        """Standard deviation of the tugs about the line."""
        return float(np.sqrt(np.sum((self.y - self(self.x)) ** 2) / (self.x.size - 1 - self.fitted)))

    @property
    def r_squared(self) -> float:
        if not self.fitted or np.ptp(self.y) <= 1e-12 * self.y.mean():
            return np.nan
        return float(np.corrcoef(self.x, self.y)[0, 1] ** 2)

    @property
    def rests_on_one_tug(self) -> bool:
        ordered = np.sort(self.x)
        return not (_is_spread(ordered[1:]) and _is_spread(ordered[:-1]))


def _is_spread(x: Array) -> bool:
    return bool(np.ptp(x) > _LEAST_SPREAD * x.mean())


def _fit(fleet: Fleet, name: str) -> Line | None:
    gives, over, against = LINES[name]
    columns: dict[str, Array] = vars(fleet.size) | {"pull": fleet.pull, "": np.ones(1)}
    x, y = columns[against], columns[gives] / columns[over]
    if (known := np.isfinite(x + y)).sum() < FEWEST_TUGS:
        return None
    x, y = x[known], y[known]
    level = Line(x, y, tuple(np.array(fleet.names)[known].tolist()), 0.0, float(y.mean()), fitted=False)
    if name == "power" and not _is_spread(x):
        return replace(level, slope=float(y.mean() / x.mean()), intercept=0.0)
    # A ratio has a safe stand-in, its mean, so there one tug alone may not set the slope.
    if not _is_spread(x) or (over and level.rests_on_one_tug):
        return level
    slope = float(np.sum((x - x.mean()) * (y - y.mean())) / np.sum((x - x.mean()) ** 2))
    return replace(level, slope=slope, intercept=float(y.mean() - slope * x.mean()), fitted=True)


@dataclass(frozen=True)
class Regression:
    fleet: Fleet

    @cached_property
    def lines(self) -> dict[str, Line]:
        """Those that the fleet has enough tugs for."""
        found = {}
        for name in LINES:
            if line := _fit(self.fleet, name):
                found[name] = line
            elif name in _NEEDED and (line := _fit(bundled_fleet(), name)):
                found[name] = replace(line, borrowed=True)
        return found

    @property
    def draught_over_depth(self) -> float:
        return float(np.mean(1 / self.lines["depth_draught"].y))

    def dimensions(self, pull: Array) -> Dimensions:
        """NaN from the point where a line, carried far enough, is no longer positive."""
        known = {"pull": pull}

        def estimate(name: str) -> Array:
            gives, over, against = LINES[name]
            value = self.lines[name](known[against])
            value = np.where(value > 0, value, np.nan)
            return known[gives] / value if over else value

        for dimension, names in (
            ("power", ("power",)),
            ("length", ("length_by_pull", "length_by_power")),
            ("beam", ("length_beam",)),
            ("depth", ("length_depth", "beam_depth")),
            ("draught", ("length_draught", "beam_draught", "depth_draught")),
        ):
            known[dimension] = np.mean([estimate(name) for name in names if name in self.lines], axis=0)
        del known["pull"]
        return Dimensions(**known)
