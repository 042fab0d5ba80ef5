"""One hull of any shape, in its own axes: where its keel and deck edge lie, and how it floats upright."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from marine.arrays import Array, Mask
from marine.geometry.body import Body
from marine.geometry.solid import Solid
from marine.hydrostatics import ENTRANCE_RUN, Hydrostatics, hydrostatics

_LEVEL_FACE = 0.7  # of a unit normal: a face within 45° of level is deck
_NARROWEST_DECK = 0.2  # of the beam, from the centreline: what faces up further in may be a bulb or a boss
_TRANSOM_FACE, _TRANSOM_WITHIN = 0.85, 0.15  # of a unit normal, aft; and of the length, from the stern


@dataclass(frozen=True)
class ImportedHull:
    name: str
    solid: Solid
    warnings: tuple[str, ...] = ()
    design_draught: float | None = None  # where the file gives one
    leaks: bool = False  # it has holes above the water, which were closed only to be able to cut it
    strips: tuple[float, ...] = ()  # where its format sums the sections by the trapezoidal rule: their x

    @cached_property
    def body(self) -> Body:
        if not self.strips:
            return self.solid.body
        x, hair = np.array(self.strips), 1e-9 * self.solid.size[0]
        weight = (np.diff(x, prepend=x[0]) + np.diff(x, append=x[-1])) / 2
        # Each is cut a hair towards its further neighbour, which keeps the two sections of a step apart.
        return self.solid.sections(
            x + np.where(np.diff(x, append=x[-1]) > np.diff(x, prepend=x[0]), hair, -hair), weight
        )

    @property
    def beam(self) -> float:
        return float(self.solid.size[1])

    @property
    def middle(self) -> float:
        """Of the length overall."""
        return float(self.solid.bounds[:, 0].mean())

    @property
    def centreline(self) -> float:
        return float(self.solid.bounds[:, 1].mean())

    @cached_property
    def baseline(self) -> float:
        """z = 0, unless that is nowhere near the keel amidships."""
        keel = float(np.interp(self.middle, self.body.x[0], self.body.bottom[0]))
        return 0.0 if abs(keel) < 0.2 * self.solid.size[2] else keel

    @cached_property
    def deck_faces(self) -> Mask:
        """Those that face up, leaving out what lies far below most of them, such as the tops of bilge keels."""
        upward, heights = self.solid.areas[:, 2], self.solid.triangles[..., 2].mean(axis=1)
        level = upward > _LEVEL_FACE * np.linalg.norm(self.solid.areas, axis=1)
        level = level if level.any() else upward > 0
        usual = np.quantile(heights[level], 0.5, weights=upward[level], method="inverted_cdf")
        return level & (heights - self.baseline > 0.5 * (usual - self.baseline))

    def deck_edge(self, x: Array, side: int = -1, narrowest: float = _NARROWEST_DECK) -> Array:
        """(x, y, z) of the deck's outermost point at each `x` that has one, to starboard (-1) or to port (+1)."""
        station, face, ends, _ = self.solid.crossings(x)
        on_deck = self.deck_faces[face]
        station, points = np.repeat(station[on_deck], 2), ends[on_deck].reshape(-1, 2)
        out = side * (points[:, 0] - self.centreline)
        order = np.lexsort((points[:, 1], -out.round(9), station))
        outermost = order[np.unique(station[order], return_index=True)[1]]
        outermost = outermost[out[outermost] >= min(narrowest * self.beam, out.max())]
        return np.column_stack([x[station[outermost]], points[outermost]])

    @cached_property
    def deck_height(self) -> float:
        """At the side, amidships."""
        edge = self.deck_edge(self.body.x[0])
        return float(np.interp(self.middle, edge[:, 0], edge[:, 2]))

    @cached_property
    def depth(self) -> float:
        """From the baseline to the main deck: that amidships, unless it steps down within the middle third."""
        edge = self.deck_edge(self.body.x[0])
        lowest = np.interp(self.middle + self.solid.size[0] * np.linspace(-1, 1, 41) / 6, edge[:, 0], edge[:, 2]).min()
        amidships, lowest = self.deck_height - self.baseline, float(lowest) - self.baseline
        return lowest if lowest < 0.85 * amidships else amidships

    def afloat(self, level: Array | float, slope: float = 0.0) -> Hydrostatics:
        """At each waterline z = level + slope x, as arrays of shape (1, levels). Draught is from the baseline.

        The wetted area, the waterline and the transom are measured on the triangles themselves.
        """
        levels = np.atleast_1d(level).astype(float).ravel()
        # A plane exactly on a flat deck would find no waterplane.
        levels = np.minimum(levels, self.solid.bounds[1, 2] - 1e-9 * self.solid.size[2]) if not slope else levels
        measured = [self._measured(float(one), slope) for one in levels]
        exact = {item.name: np.array([[vars(one)[item.name] for one in measured]]) for item in fields(_Measured)}
        draught = levels + slope * exact["waterline_middle"] - self.baseline
        return replace(hydrostatics(self.body, levels[None], slope), draught=draught, **exact)

    def _measured(self, level: float, slope: float) -> "_Measured":
        solid = self.solid
        share, lines = solid.below(level, slope)
        area = np.linalg.norm(solid.areas, axis=1)
        if not lines.size:
            return _Measured(float(np.sum(share * area)), *[np.nan] * 5)
        aft, fore = lines[..., 0].min(), lines[..., 0].max()
        run = ENTRANCE_RUN * (fore - aft)
        (x0, x1), (y0, y1) = lines[..., 0].T, lines[..., 1].T
        over = (x0 > fore - run) != (x1 > fore - run)
        across = y0[over] + (y1 - y0)[over] * (fore - run - x0[over]) / (x1 - x0)[over]
        at_stern = solid.triangles[..., 0].max(axis=1) < aft + _TRANSOM_WITHIN * (fore - aft)
        transom = at_stern & (solid.areas[:, 0] < -_TRANSOM_FACE * area)
        return _Measured(
            wetted_area=float(np.sum(share * area)),
            waterline_length=(fore - aft) * np.hypot(1, slope),
            waterline_middle=(aft + fore) / 2,
            waterline_beam=float(np.ptp(lines[..., 1])),
            transom_area=float(-np.sum(share[transom] * solid.areas[transom, 0])) + 0.0,
            entrance_angle=np.arctan2(np.ptp(across) / 2, run) if over.any() else np.nan,
        )


@dataclass(frozen=True)
class _Measured:
    wetted_area: float
    waterline_length: float
    waterline_middle: float
    waterline_beam: float
    transom_area: float
    entrance_angle: float
