"""A vessel's attitude, righting levers and windage in each loading condition."""

from dataclasses import dataclass

import numpy as np

from marine.arrays import Array, Real
from marine.hydrostatics import Hydrostatics, SideArea, hydrostatics, side_areas
from marine.stability.curve import LeverCurve
from marine.stability.righting import heel_freely, immersion_angle
from marine.vessel.arrangement import Arrangement
from marine.vessel.loading import Loading
from marine.vessel.specification import Specification

LAST_HEEL = np.radians(80.0)
_HEEL_STEPS = 16


@dataclass(frozen=True)
class Stability:
    """Shape (designs, conditions). GM and GZ include every free surface."""

    level: Array  # the draught amidships
    slope: Array  # of the waterline, positive bow down
    upright: Hydrostatics
    gm: Array
    gz: LeverCurve
    deck_edge_angle: Array  # where it first goes under, anywhere along the length
    flooding_angle: Array
    least_freeboard: Array
    underwater: SideArea
    windage: SideArea

    def water_at(self, x: Real) -> Array:
        return self.level + self.slope * x


def float_and_heel(specification: Specification, arrangement: Arrangement, loading: Loading) -> Stability:
    lines, layout, hull = specification.lines, specification.layout, arrangement.hull
    body, weight = hull.body, loading.weight
    heel = np.linspace(0, LAST_HEEL, _HEEL_STEPS * specification.resolution + 1)
    heeled = heel_freely(body, weight.mass / specification.water.density, (weight.x, 0.0, weight.z), heel)
    level, slope = heeled.level[..., 0], heeled.slope[..., 0]
    upright = hydrostatics(body, level, slope)

    opening_x = lines.x_at(layout.opening_position)
    opening = opening_x, -layout.opening_offset * lines.beam, hull.deck_height(opening_x) + layout.opening_height
    underwater, topsides = side_areas(body, level, slope)
    mean_deck = lines.depth + (hull.form.sheer_aft + hull.form.sheer_forward) / 6
    bulwark = SideArea(layout.bulwark_height * (body.x[:, -1:] - body.x[:, :1]), mean_deck + layout.bulwark_height / 2)
    house_shown = np.maximum(layout.deckhouse_height - layout.bulwark_height, 0.0)
    house = SideArea(
        layout.deckhouse_length * lines.length * house_shown, mean_deck + layout.bulwark_height + house_shown / 2
    )
    return Stability(
        level=level,
        slope=slope,
        upright=upright,
        gm=upright.km - weight.z - loading.free_surface_rise,
        gz=LeverCurve(heel, heeled.gz - loading.free_surface_rise[..., None] * np.sin(heel)),
        deck_edge_angle=immersion_angle(heeled, body.x, body.starboard_edge, body.top),
        flooding_angle=immersion_angle(heeled, *opening),
        least_freeboard=np.min(body.top[:, None] - slope[..., None] * body.x[:, None], axis=-1) - level,
        underwater=underwater,
        windage=topsides + bulwark + house,
    )
