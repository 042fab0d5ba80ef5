"""From a table of inputs to closed vessels, and from those to outputs and criteria."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from constraints import fit, service, stability
from constraints.criterion import Criterion
from marine.constants import SEA
from marine.geometry import hull_files
from marine.geometry.parametric import draw_hull
from marine.vessel import specification as parts
from marine.vessel.arrangement import hull_form
from marine.vessel.specification import Condition, Specification
from marine.vessel.spiral import Vessel, build
from objectives.build_cost import Prices, build_cost
from studies.model import Columns, Evaluation, Figure, Input, Model, Quantity
from studies.units import SI_VALUE
from studies.vessels import charts, drawings, outputs
from studies.vessels.inputs import SEINER_INPUTS, TUG_INPUTS
from studies.vessels.outputs import PricedVessel, Reading
from studies.vessels.values import Values

_EXPORT_RESOLUTION = 4
_ACRONYMS = ("gm", "gz", "kg", "lcb", "lcg", "rms")


@dataclass(frozen=True)
class VesselKind:
    name: str
    inputs: Mapping[str, Input]
    readings: tuple[Reading, ...]
    conditions: tuple[Condition, ...]
    fishing: bool
    resolution: int = 1

    @cached_property
    def model(self) -> Model:
        quantities = {quantity.name: quantity for reading in self.readings for quantity in self._quantities(reading)}
        return Model(self.name, self.evaluate, self.inputs, quantities, self.figures, self.files, _ACRONYMS)

    def build(self, values: Values) -> PricedVessel:
        vessel = build(
            Specification(
                lines=values.group(parts.Lines),
                layout=values.group(parts.Layout),
                roll=values.group(parts.RollControl),
                machinery=values.group(parts.Machinery),
                scantlings=values.group(parts.Scantlings),
                allowances=values.group(parts.Allowances),
                voyage=values.group(parts.Voyage),
                conditions=self.conditions,
                fishing=values.group(parts.Fishing) if self.fishing else None,
                water=SEA,
                resolution=self.resolution,
            )
        )
        closed = {field.name: getattr(vessel, field.name) for field in fields(vessel)}
        return PricedVessel(**closed, cost=build_cost(vessel, values.group(Prices)))

    def evaluate(self, designs: Columns) -> Evaluation:
        with np.errstate(all="ignore"):  # what cannot be worked out is NaN, and `_failure` says why
            values = Values(self.inputs, designs)
            vessel = self.build(values)
            wind = stability.weather(vessel, values.columns.get("reduced_wind_pressure"))
            rules, limits = values.group(stability.StabilityRules), values.group(fit.Proportions)
            criteria: list[Criterion] = stability.intact_criteria(vessel, rules, wind)
            if not self.fishing:
                criteria += stability.tug_criteria(vessel, values.group(stability.TowingRules))
                criteria.append(service.cavitation_at_bollard(vessel))
            criteria += [
                service.cavitation_under_way(vessel),
                *service.speed_and_range(vessel, values.columns["service_rating"]),
                *fit.hull_fit(vessel),
                *fit.propeller_fit(vessel, limits),
                *fit.roll_tank_fit(vessel),
                *fit.proportions(vessel, limits),
            ]
            validity = [
                *vessel.validity,
                *vessel.powering.propulsion.validity(vessel.powering.top_speed),
                *service.validity(vessel),
                *vessel.seakeeping.validity,
                *(check.only_where(rules.weather_rule > 0) for check in wind.validity()),
            ]
            names = tuple(condition.name for condition in self.conditions)
            return Evaluation(self._read(vessel), _failure(vessel), criteria, validity, names)

    def figures(self, designs: Columns) -> list[list[Figure]]:
        with np.errstate(all="ignore"):
            values = Values(self.inputs, designs)
            vessel = self.build(values)
            sound = _failure(vessel) == ""
            sheets = zip(drawings.figures(vessel), charts.figures(vessel, values), strict=True)
            return [[*drawn, *charted] if sound[row] else [] for row, (drawn, charted) in enumerate(sheets)]

    def files(self, designs: Columns) -> dict[str, bytes]:
        with np.errstate(all="ignore"):
            form = hull_form(Values(self.inputs, designs).group(parts.Lines))
            if not (hull := draw_hull(form, _EXPORT_RESOLUTION)).met.all():
                return {}
        return {"hull.stl": hull_files.stl(hull.body), "offsets.csv": hull_files.offsets(hull.body)}

    def _quantities(self, reading: Reading) -> list[Quantity]:
        quantity = reading.quantity
        if not reading.by_condition:
            return [quantity]
        return [
            replace(
                quantity,
                name=f"{quantity.name}_{condition.name}",
                meaning=f"{quantity.meaning}, {condition.name.replace('_', ' ')}",
            )
            for condition in self.conditions
        ]

    def _read(self, vessel: PricedVessel) -> Columns:
        tables = [np.divide(reading.read(vessel), SI_VALUE[reading.quantity.unit]) for reading in self.readings]
        return dict(zip(self.model.outputs, np.hstack(tables).T.copy(), strict=True))


def _failure(vessel: Vessel) -> np.ndarray:
    """The first reason, if any, that a design has no full result."""
    afloat, powering = vessel.stability, vessel.powering
    capacity = vessel.arrangement.hull.body.volume * vessel.specification.water.density
    reasons = {
        "no fair hull has these form coefficients together": ~vessel.arrangement.hull.met,
        "it sinks: it weighs more than the whole hull displaces": vessel.loading.weight.mass >= capacity,
        "it finds no equilibrium in trim at some angle of heel": np.isnan(afloat.gz.lever).any(axis=-1),
        "it is unstable upright: GM is not positive": ~(afloat.gm > 0),
        "its speed cannot be worked out: the hull is beyond the resistance formulas": ~(powering.top_speed > 0),
        "its roll cannot be worked out: there is next to no damping": np.isnan(vessel.seakeeping.roll),
    }
    return np.select([where.any(axis=-1) for where in reasons.values()], list(reasons), "").astype(object)


TUG = VesselKind(
    "tug",
    TUG_INPUTS,
    outputs.COMMON,
    (Condition("departure", 1.0), Condition("midway", 0.5), Condition("arrival", 0.1)),
    fishing=False,
)
SEINER = VesselKind(
    "seiner",
    SEINER_INPUTS,
    (*outputs.COMMON, *outputs.FISHING),
    (
        Condition("departure", 1.0),
        Condition("leaving_grounds", 0.5, catch=1.0),
        Condition("arrival_full", 0.1, catch=1.0),
        Condition("arrival_light", 0.1, catch=0.2),
    ),
    fishing=True,
)
