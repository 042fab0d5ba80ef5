"""Further rules for fishing vessels: water on deck, and the United States' intact criteria (46 CFR 28.570)."""

from dataclasses import replace

import numpy as np

from constraints import intact, sources
from constraints.criterion import at_least
from constraints.findings import Finding, Findings, Ship
from constraints.levers import positive_to
from marine.constants import DEGREE
from marine.validity import Validity

_AREA_SCALE = 0.1  # m rad
_HAIR = 1e-9  # m: upright, GZ and the water's lever are both nothing, and that is not their crossing


def water_on_deck(ship: Ship) -> Findings:
    """46 CFR 28.565, and Torremolinos recommendation 2. If the water wins again before 40°, b is the less."""
    water = ship.afloat.deck_water
    lever = water.lever.lever if water else np.nan * ship.gz.heel
    spare, end = ship.gz.minus(lever + _HAIR), np.minimum(ship.flooding, 40 * DEGREE)
    crossing = np.minimum(spare.positive_range()[0], end)
    meaning = "Area b against area a, with the deck well full of water"
    b, a = spare.area(crossing, end), -spare.area(0.0, crossing)
    finding = ship.finding(at_least("water_on_deck", meaning, "m rad", b, a, _AREA_SCALE))
    if water is None:
        return Findings([Finding(finding.criterion, ("bulwark_height",))])
    early = "Torremolinos then suggests a larger lever for the water on deck, which is not applied"
    edge = ship.of("deck_edge_angle") / DEGREE
    return Findings(
        [finding],
        [Validity("early_deck_immersion", "the heel that puts the deck edge under [deg]", edge, 10.0, np.inf, early)],
        {"water on deck": lambda: lever},
    )


def united_states(ship: Ship) -> Findings:
    """A wide hull is judged by 170.173(c), whose range is 50°. It keeps the other criteria, and the GM of 0.35 m."""
    wide = np.asarray(ship.fittings.wide_hull)
    general = intact.general(ship.gz, ship.of("gm"), ship.flooding, intact.FISHING_GM, wide)
    named = [replace(item, name=f"us_fishing_{item.name}") for item in general if item.name != "flooding_angle"]
    reach = positive_to("us_fishing_range", ship.gz, np.where(wide, 50.0, 60.0) * DEGREE)
    cited = [sources.US_FISHING] + [sources.US_WIDE_HULL] * bool(wide.any())
    return Findings(
        [ship.finding(item.citing(*cited), rule=item.name.removeprefix("us_fishing_")) for item in (*named, reach)]
    )
