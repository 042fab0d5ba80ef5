"""The stability rules by name, applied to an existing ship of which some things may be unknown."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from constraints import historical, intact, towing, united_states
from constraints.criterion import Criterion, at_least
from constraints.weather import WIND_PRESSURE, Weather
from marine.arrays import Array, column
from marine.constants import DEGREE
from marine.stability.condition import Condition
from marine.stability.curve import LeverCurve
from marine.validity import Validity

# The heel to which a criterion reads the curve, unless the ship floods before; 40° where it is not listed.
_REACH = {"area_0_30": 30, "rahola_gz_20": 20, "rahola_gz_30": 30, "wind_heel": 16, "weather_energy": 50}
_REACH |= {"self_tripping": 50, "tow_tripping": 50, "dutch_gz": 60, "us_range": 60}
_WITHOUT_CURVE = ("initial_gm", "fishing_gm", "simplified_gm", "dutch_gm", "stern_freeboard", "flooding_angle")
_NO_CURVE = LeverCurve(np.linspace(0, math.pi / 2, 4), np.full((1, 1, 4), math.nan))
_SHARP_BILGE = 0.04  # as keel area over L B: it gives k = 0.7


@dataclass(frozen=True)
class Fittings:
    """What neither a hull nor its tables say. Heights are in the ship's own axes. What is unknown is NaN."""

    wind_area: float = math.nan
    wind_height: float = math.nan
    wind_pressure: float = WIND_PRESSURE
    keel_area: float = 0.0
    sharp_bilge: bool = False
    superstructure_length: float = 0.0
    bollard_pull: float = math.nan
    tow_height: float = math.nan
    tow_from_stern: float = math.nan
    propeller_height: float = math.nan
    propeller_from_stern: float = math.nan
    drive: str = ""
    engine_power: float = math.nan
    propeller_count: float = math.nan
    propeller_diameter: float = math.nan
    rudder_share: float = math.nan


@dataclass(frozen=True)
class Finding:
    criterion: Criterion
    lacks: tuple[str, ...] = ()  # fields of `Fittings` or of `Condition`: without them it is not checked
    excuse: str = ""  # any other reason that it is not


@dataclass
class Findings:
    """Of one rule set."""

    findings: list[Finding] = field(default_factory=list)
    validity: list[Validity] = field(default_factory=list)
    levers: dict[str, Array] = field(default_factory=dict)  # that heel the ship, at the angles of its curve
    figures: list[tuple[str, str, str, Array]] = field(default_factory=list)  # name, unit, meaning, value


@dataclass(frozen=True)
class _Ship:
    condition: Condition
    fittings: Fittings

    @property
    def gz(self) -> LeverCurve:
        return self.condition.gz or _NO_CURVE

    @property
    def flooding(self) -> Array:
        """The end of the curve, if the ship floods later or nobody said where."""
        return column(np.fmin(self.condition.flooding_angle, self.gz.heel[-1]))

    def of(self, name: str) -> Array:
        return column(getattr(self.fittings if hasattr(self.fittings, name) else self.condition, name))

    def lacking(self, *names: str) -> tuple[str, ...]:
        return tuple(
            name for name in names if (not self.fittings.drive if name == "drive" else np.isnan(self.of(name)).all())
        )

    def finding(self, criterion: Criterion, *needs: str, reads_curve: bool | None = None) -> Finding:
        lacks, excuse = self.lacking(*needs), ""
        if criterion.name not in _WITHOUT_CURVE if reads_curve is None else reads_curve:
            reach, last = _REACH.get(criterion.name, 40) * DEGREE, self.gz.heel[-1]
            reach = reach if criterion.name == "us_range" else np.fmin(reach, self.condition.flooding_angle)
            if self.condition.gz is None:
                lacks = ("cross_curves", *lacks)
            elif last < reach - 1e-9:
                excuse = f"it needs GZ to {reach / DEGREE:.0f}°, and the curve ends at {last / DEGREE:g}°"
        return Finding(criterion, lacks, excuse)


def _intact(ship: _Ship, wide_hull: bool = False) -> list[Finding]:
    criteria = intact.general(ship.gz, ship.condition.gm, ship.flooding, wide_hull=wide_hull)
    criteria = [
        replace(item, value=ship.of("flooding_angle")) if item.name == "flooding_angle" else item
        for item in criteria
        if np.all(item.applies) and (item.name != "flooding_angle" or not ship.lacking("flooding_angle"))
    ]
    return [
        ship.finding(replace(item, name="wide_hull_peak_angle") if wide_hull and item.name == "peak_angle" else item)
        for item in criteria
    ]


def _fishing(ship: _Ship) -> Findings:
    needs, gm = ("length", "beam", "depth", "least_freeboard"), ship.condition.gm
    least, ranges = intact.simplified_fishing_gm(*map(ship.of, (*needs, "superstructure_length")))
    simplified = ship.finding(
        at_least("simplified_gm", "GM against the simplified criterion, B 2.1.5", "m", gm, least), *needs
    )
    if any(check.excess.any() for check in ranges):
        simplified = replace(simplified, excuse="the ship is outside the formula's range")
    single_deck = at_least("fishing_gm", "GM of a single-deck fishing vessel", "m", gm, intact.FISHING_GM)
    return Findings([*_intact(ship), ship.finding(single_deck), simplified], ranges)


def _weather(ship: _Ship) -> Findings:
    condition, fittings = ship.condition, ship.fittings
    wind = Weather(
        gz=ship.gz,
        gm=ship.of("gm"),
        flooding_angle=ship.flooding,
        deck_edge_angle=ship.of("deck_edge_angle"),
        mass=column(condition.load.mass),
        kg=column(condition.load.z - condition.baseline),
        waterline_length=ship.of("length"),
        beam=ship.of("beam"),
        draught=ship.of("moulded_draught"),
        block=ship.of("block"),
        keel_area=column(
            _SHARP_BILGE * condition.length * condition.beam if fittings.sharp_bilge else fittings.keel_area
        ),
        wind_area=ship.of("wind_area"),
        wind_arm=ship.of("wind_height") - condition.lateral_centre,
        pressure=fittings.wind_pressure,
        windward_gz=condition.windward_gz,
    )
    heel, energy = wind.criteria()
    steady = wind.steady_lever[..., None] + 0 * ship.gz.heel
    return Findings(
        [
            ship.finding(heel, "wind_area", "wind_height", "deck_edge_angle"),
            ship.finding(energy, "wind_area", "wind_height", "length", "beam"),
        ],
        wind.validity(),
        {"steady wind": steady, "gust": 1.5 * steady},
        [
            ("wind_arm", "m", "From the centre of the underwater side area up to that of the wind area", wind.wind_arm),
            ("wind_lever", "m", "Heeling lever of the steady wind, lw1", wind.steady_lever),
            ("roll_angle", "deg", "Roll to windward in the weather criterion", wind.roll_angle),
            ("roll_period", "s", "By the weather criterion's formula", wind.roll_period),
        ],
    )


def _towing(ship: _Ship) -> Findings:
    condition, fittings = ship.condition, ship.fittings
    length, beam, draught, freeboard, area = map(
        ship.of, ("length", "beam", "moulded_draught", "freeboard", "lateral_area")
    )
    mass = column(condition.load.mass)
    tug = towing.TowingShip(ship.gz, ship.flooding, mass, length, beam, draught, freeboard, area, condition.density)
    distance, azimuth = fittings.tow_from_stern - fittings.propeller_from_stern, fittings.drive == "azimuth"
    same_end = (fittings.tow_from_stern < condition.length / 2) == (
        fittings.propeller_from_stern < condition.length / 2
    )
    least = towing.OVER_THE_DRIVES if same_end or abs(distance) < condition.length / 2 else towing.AWAY_FROM_THE_DRIVES
    share = towing.transverse_thrust_share(azimuth, distance, tug.length, least)
    lever = towing.self_tripping_lever(
        tug, fittings.bollard_pull, share, fittings.tow_height - fittings.propeller_height
    )
    towline = fittings.tow_from_stern, fittings.tow_height - condition.draught

    pushed = replace(
        towing.self_tripping(tug, lever, ""), name="self_tripping", meaning="Area A against area B, self-tripping"
    )
    dragged = replace(
        towing.tow_tripping(tug, *towline, ""),
        name="tow_tripping",
        meaning="Heel against the downflooding angle, tow-tripping",
    )
    capsizes = bool(np.all(np.equal(dragged.value, math.pi / 2)))  # then no opening could save it
    return Findings(
        [
            ship.finding(
                pushed,
                *("bollard_pull", "tow_height", "propeller_height", "drive"),
                *("tow_from_stern", "propeller_from_stern", "length") * azimuth,
            ),
            ship.finding(
                dragged,
                *("tow_height", "tow_from_stern", "length", "beam", "depth", "lateral_area"),
                *("flooding_angle",) * (not capsizes),
            ),
            ship.finding(towing.stern_freeboard(tug, ship.of("stern_freeboard")), "length", "stern_freeboard"),
        ],
        levers={
            "self-tripping": lever[..., None] * np.cos(ship.gz.heel) * (1.0 if fittings.drive else math.nan),
            "tow-tripping": towing.tow_tripping_lever(tug, ship.gz.heel, *towline),
        },
    )


def _us_towline(ship: _Ship) -> Findings:
    """One finding, as either of the two criteria will do: that which does better."""
    fittings = ship.fittings
    needs = ("engine_power", "propeller_count", "propeller_diameter", "rudder_share", "tow_height", "propeller_height")
    pull = united_states.TowlinePull(
        ship.of("propeller_count"),
        fittings.engine_power / fittings.propeller_count,
        fittings.propeller_diameter,
        fittings.rudder_share,
        fittings.tow_height - fittings.propeller_height,
        ship.condition.load.mass,
    )
    by_gm = pull.by_gm(ship.of("gm"), ship.of("least_freeboard"), ship.of("beam"))
    by_area = pull.by_area(ship.gz, ship.flooding)
    either = [ship.finding(by_gm, *needs, "beam", "least_freeboard", reads_curve=False), ship.finding(by_area, *needs)]

    def merit(finding: Finding) -> tuple[int, float]:
        margin = finding.criterion.margin.item()
        return (1, 0.0) if finding.lacks or finding.excuse else (2 if margin >= 0 else 0, margin)

    return Findings(
        [max(either, key=merit)],
        levers={"towline pull": pull.upright_lever[..., None] * np.cos(ship.gz.heel)},
        figures=[
            ("towline_gm", "m", "GM that would meet 46 CFR 173.095 (b)", np.asarray(by_gm.limit)),
            ("towline_area", "m rad", "Area for 173.095 (c), which needs 0.01065", np.asarray(by_area.value)),
        ],
    )


def _plain(criteria: Callable[[_Ship], Iterable[Criterion]]) -> Callable[[_Ship], Findings]:
    return lambda ship: Findings([ship.finding(criterion) for criterion in criteria(ship)])


RULE_SETS: dict[str, Callable[[_Ship], Findings]] = {
    "general": lambda ship: Findings(_intact(ship)),
    "weather": _weather,
    "fishing": _fishing,
    "wide-hull": lambda ship: Findings(_intact(ship, wide_hull=True)),
    "towing": _towing,
    "us-towline": _us_towline,
    "us-tug": _plain(lambda ship: united_states.tugboat(ship.gz, ship.flooding)),
    "rahola": _plain(lambda ship: historical.rahola(ship.gz, ship.flooding)),
    "dutch": _plain(lambda ship: historical.dutch(ship.gz, ship.of("gm"), ship.flooding)),
}


def apply(names: Iterable[str], condition: Condition, fittings: Fittings) -> dict[str, Findings]:
    """A criterion that several sets share is given once, in the first."""
    seen, results = set(), {}
    for name in names:
        with np.errstate(all="ignore"):
            results[name] = RULE_SETS[name](_Ship(condition, fittings))
        results[name].findings = [item for item in results[name].findings if item.criterion.name not in seen]
        seen |= {item.criterion.name for item in results[name].findings}
    return results
