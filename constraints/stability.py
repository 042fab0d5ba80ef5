"""The stability and freeboard rules, applied to a vessel in each of its loading conditions."""

from dataclasses import dataclass

import numpy as np

from constraints import intact, towing
from constraints.criterion import Criterion, at_least, at_most, only_where
from constraints.load_line import LoadLine
from constraints.weather import WIND_PRESSURE, Weather, fishing_wind_pressure
from marine.arrays import Array
from marine.vessel.specification import AZIMUTH
from marine.vessel.spiral import Vessel

GENERAL, WIDE_HULL = range(2)
# Of the length: the most that the grids were seen to put the trim out by. It is kept in hand, or a search would use it.
_TRIM_DOUBT = 2e-4


@dataclass(frozen=True)
class StabilityRules:
    stability_rule: Array
    weather_rule: Array
    min_freeboard: Array
    max_stern_trim: Array
    max_bow_trim: Array
    max_gm_loss: Array


@dataclass(frozen=True)
class TowingRules:
    towing_rule: Array
    load_line_rule: Array
    aft_tow_position: Array
    forward_tow_position: Array
    tow_height: Array


def weather(vessel: Vessel, reduced_pressure: Array | None = None) -> Weather:
    stability, lines, weight = vessel.stability, vessel.specification.lines, vessel.loading.weight
    upright, windage = stability.upright, stability.windage
    lower = fishing_wind_pressure(0.96 * lines.length, windage.height - stability.level)
    return Weather(
        gz=stability.gz,
        gm=stability.gm,
        flooding_angle=stability.flooding_angle,
        deck_edge_angle=stability.deck_edge_angle,
        mass=weight.mass,
        kg=np.asarray(weight.z),
        waterline_length=upright.waterline_length,
        beam=lines.beam,
        draught=upright.draught,
        block=upright.block,
        keel_area=lines.keel_area,
        wind_area=windage.area,
        wind_arm=windage.height - stability.underwater.height,
        pressure=WIND_PRESSURE if reduced_pressure is None else np.where(reduced_pressure, lower, WIND_PRESSURE),
    )


def intact_criteria(vessel: Vessel, rules: StabilityRules, wind: Weather) -> list[Criterion]:
    """What every vessel must meet. The Code's criteria are applied below its own 24 m too."""
    stability, length = vessel.stability, vessel.specification.lines.length
    least_gm = intact.FISHING_GM if vessel.specification.fishing else intact.GENERAL_GM
    stern_trim, rise = -stability.slope * length, vessel.loading.roll_tank_rise
    doubt = _TRIM_DOUBT * length / vessel.specification.resolution**2
    gm_loss = np.where(stability.gm > 0, rise / (stability.gm + rise), 1.0)
    return [
        *intact.general(
            stability.gz, stability.gm, stability.flooding_angle, least_gm, rules.stability_rule == WIDE_HULL
        ),
        *only_where(rules.weather_rule > 0, wind.criteria()),
        at_least(
            "least_freeboard",
            "Least freeboard along the deck edge",
            "m",
            stability.least_freeboard,
            rules.min_freeboard,
            1.0,
        ),
        at_most(
            "stern_trim", "Trim by the stern", "m", stern_trim, rules.max_stern_trim * length - doubt, 0.02 * length
        ),
        at_most("bow_trim", "Trim by the bow", "m", -stern_trim, rules.max_bow_trim * length - doubt, 0.02 * length),
        *only_where(
            vessel.tank.length > 0,
            [at_most("gm_loss", "Share of GM lost to the roll tank", "", gm_loss, rules.max_gm_loss)],
        ),
    ]


@dataclass(frozen=True)
class Towline:
    """Where a towline is made fast, as the two towing criteria see it."""

    point: str
    self_tripping_lever: Array  # upright
    from_stern: Array
    height_above_water: Array


def towing_ship(vessel: Vessel, load_line: LoadLine) -> towing.TowingShip:
    stability, lines = vessel.stability, vessel.specification.lines
    return towing.TowingShip(
        gz=stability.gz,
        flooding_angle=stability.flooding_angle,
        mass=vessel.loading.weight.mass,
        length=load_line.length,
        beam=lines.beam,
        draught=stability.level,
        freeboard=lines.depth - stability.level,
        lateral_area=stability.underwater.area,
        density=vessel.specification.water.density,
    )


def towlines(vessel: Vessel, rules: TowingRules, load_line: LoadLine) -> list[Towline]:
    """Over the stern, and over the bow."""
    ship, stern, found = towing_ship(vessel, load_line), vessel.arrangement.stern, []
    azimuth = vessel.specification.machinery.drive == AZIMUTH
    for point, position, least_share in (
        ("aft", rules.aft_tow_position, towing.OVER_THE_DRIVES),
        ("forward", rules.forward_tow_position, towing.AWAY_FROM_THE_DRIVES),
    ):
        x = vessel.specification.lines.x_at(position)
        z = vessel.arrangement.hull.deck_height(x) + rules.tow_height
        share = towing.transverse_thrust_share(azimuth, x - stern.x, ship.length, least_share)
        lever = towing.self_tripping_lever(ship, vessel.powering.bollard_pull, share, z - stern.z)
        from_stern = x - (load_line.forward_perpendicular - load_line.length)
        found.append(Towline(point, lever, from_stern, z - vessel.stability.water_at(x)))
    return found


def load_line_of(vessel: Vessel) -> LoadLine:
    return LoadLine.of(vessel.arrangement.hull, rudder_stock=vessel.arrangement.stern.x)


def tug_criteria(vessel: Vessel, rules: TowingRules) -> list[Criterion]:
    """Towing, and the load line."""
    hull, stability, load_line = vessel.arrangement.hull, vessel.stability, load_line_of(vessel)
    ship, transom = towing_ship(vessel, load_line), vessel.specification.lines.x_at(0.0)
    criteria = [towing.stern_freeboard(ship, hull.deck_height(transom) - stability.water_at(transom))]
    for line in towlines(vessel, rules, load_line):
        criteria.append(towing.self_tripping(ship, line.self_tripping_lever, line.point))
        criteria.append(towing.tow_tripping(ship, line.from_stern, line.height_above_water, line.point))
    return [
        *only_where(rules.towing_rule > 0, criteria),
        *only_where(rules.load_line_rule > 0, load_line.criteria(hull, stability)),
    ]
