"""Type B freeboard and bow height of a flush-decked ship (Load Line Convention, 1988 Protocol as amended).

A deckhouse is not a superstructure, so nothing is deducted for one. Lengths and results are in metres.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from constraints.criterion import Criterion, at_least, only_where
from marine.arrays import Array, polynomial
from marine.geometry.lines import HullLines
from marine.hydrostatics import hydrostatics
from marine.vessel.stability import Stability

SHORTEST = 24.0  # the Convention does not apply below this length
_TABULAR = np.array(
    [
        *(200, 208, 217, 225, 233, 242, 250, 258, 267, 275, 283, 292, 300, 308, 316, 325, 334, 344, 354, 364),
        *(374, 385, 396, 408, 420, 432, 443, 455, 467, 478, 490, 503, 516, 530, 544, 559, 573),
    ]
)  # mm, for each metre from 24 to 60 (regulation 28)
_SHEER_STATIONS = np.array([0, 1 / 6, 1 / 3, 1 / 2, 2 / 3, 5 / 6, 1])
STANDARD_SHEER = np.array([25, 11.1, 2.8, 0, 5.6, 22.2, 50]) / 1000  # times L/3 + 10
_SHEER_WEIGHTS = np.array([1, 3, 3, 1]) / 8


@dataclass(frozen=True)
class LoadLine:
    """Length, block and forward waterplane coefficients are those at 85 % of the depth."""

    length: Array
    depth: Array
    block: Array
    forward_waterplane: Array
    sheer: Array  # (designs, 7), from the aft perpendicular to the forward one
    forward_perpendicular: Array

    @classmethod
    def of(cls, hull: HullLines, rudder_stock: Array) -> "LoadLine":
        form = hull.form
        rule = hydrostatics(hull.body, 0.85 * form.depth)
        stem = rule.waterline_middle + rule.waterline_length / 2
        length = np.maximum(0.96 * rule.waterline_length, stem - rudder_stock)
        deck = hull.deck_height(stem - length * (1 - _SHEER_STATIONS))
        aft_plane = hull.part(-form.length / 2, stem - length / 2).cut(rule.draught).plane_area
        return cls(
            length=length,
            depth=form.depth,
            block=rule.volume / (length * form.beam * rule.draught),
            forward_waterplane=(rule.waterplane_area - aft_plane) / (form.beam * length / 2),
            sheer=deck - deck[:, 3:4],
            forward_perpendicular=stem,
        )

    @cached_property
    def tabular(self) -> Array:
        return np.interp(self.length, SHORTEST + np.arange(_TABULAR.size), _TABULAR, right=np.nan) / 1000

    @cached_property
    def block_factor(self) -> Array:
        """Regulation 30."""
        return (np.maximum(self.block, 0.68) + 0.68) / 1.36

    @cached_property
    def depth_correction(self) -> Array:
        """Regulation 31."""
        return np.maximum(self.depth - self.length / 15, 0.0) * self.length / 480

    @property
    def sheer_correction(self) -> Array:
        """Regulation 38. An excess aft never offsets a lack forward; one forward needs sheer aft to count."""

        def halves(ordinates: Array) -> list[Array]:
            return [
                np.sum(_SHEER_WEIGHTS * half, axis=-1, keepdims=True) for half in (ordinates[:, :4], ordinates[:, 3:])
            ]

        (aft, forward), (standard_aft, standard_forward) = (
            halves(self.sheer),
            halves(STANDARD_SHEER * (self.length / 3 + 10)),
        )
        lack_forward = standard_forward - forward
        lack_forward = np.where(
            lack_forward < 0, lack_forward * np.interp(aft / standard_aft, (0.5, 0.75), (0, 1)), lack_forward
        )
        return 0.75 * np.maximum((np.maximum(standard_aft - aft, 0.0) + lack_forward) / 2, 0.0)

    @property
    def freeboard(self) -> Array:
        short_ship = 0.0075 * (100 - self.length) * 0.35  # regulation 29
        return (self.tabular + short_ship) * self.block_factor + self.depth_correction + self.sheer_correction

    @property
    def bow_height(self) -> Array:
        """Regulation 39."""
        shape = 2.08 + 0.609 * self.block - 1.603 * self.forward_waterplane - 0.0129 * self.length / (0.85 * self.depth)
        return polynomial((0.2, -1.875, 6.075, 0.0), self.length / 100) * shape

    @property
    def bow_area(self) -> Array:
        """Regulation 39(5): in profile, above the waterline, over the forward 15 % of the length."""
        least = self.tabular * self.block_factor + self.depth_correction
        return (0.15 * least + 0.004 * (self.length / 3 + 10)) * self.length

    def criteria(self, hull: HullLines, stability: Stability) -> list[Criterion]:
        def freeboard(from_bow: float) -> Array:
            x = self.forward_perpendicular - from_bow * self.length
            return hull.deck_height(x) - stability.water_at(x)

        area = 0.15 * self.length * (freeboard(0.0) + 4 * freeboard(0.075) + freeboard(0.15)) / 6
        criteria = [
            at_least("load_line_freeboard", "Freeboard amidships, type B", "m", freeboard(0.5), self.freeboard),
            at_least(
                "bow_height", "Height of the deck at the forward perpendicular", "m", freeboard(0.0), self.bow_height
            ),
            at_least("bow_area", "Reserve buoyancy forward, as area in profile", "m²", area, self.bow_area),
        ]
        return only_where(self.length >= SHORTEST, criteria)
