"""A design of the tug-sizing study: among its neighbours, in profile, and what it pays for against what it floats."""

from copy import copy

import numpy as np

from marine.arrays import column
from marine.constants import TONNE
from marine.units import MONEY
from studies.models.model import Figure
from studies.models.plotting import (
    BLUE,
    GREY,
    ORANGE,
    SKY,
    VERMILLION,
    Trace,
    bars,
    figure,
    line,
    marker,
    numbers,
    rectangle,
)
from studies.models.sizing import design
from studies.models.sizing.design import SizedTug
from studies.models.values import Values

_STEP = 0.25  # m, as in the published grid
_LENGTHS, _BEAMS = _STEP * np.arange(-15, 16), _STEP * np.arange(-6, 7)


def of_design(sized: SizedTug, values: Values, row: int) -> list[Figure]:
    paid, floated, tug = sized.published, sized.floated, sized.tug
    items = ("material", "labour", "equipment", "overhead", "total")
    costs = {item: (getattr(paid, item)[row, 0], getattr(floated, item)[row, 0]) for item in items}
    masses = {
        item: (getattr(paid, item)[row, 0] / TONNE, getattr(floated, item)[row, 0] / TONNE)
        for item in ("steel", "outfit")
    }
    weights = {item: getattr(tug, item)[row, 0] / TONNE for item in ("steel", "outfit", "machinery", "deadweight")}
    return [
        _neighbours(sized, values, row),
        _profile(sized, row),
        _pairs("Cost as published, and paying for what is floated", MONEY, costs, 0),
        _pairs("Steel and outfit: paid for, and floated", "t", masses, 1),
        bars("What makes up the displacement", "t", weights),
    ]


def _neighbours(sized: SizedTug, values: Values, row: int) -> Figure:
    """They keep its two volumes, whether its depth and draught came as auto or as the values in force."""
    here = {name: given[row, 0] for name, given in values.columns.items()}
    for name in ("depth", "draught"):
        volume = here["length"] * here["beam"] * getattr(sized.tug.size, name)[row, 0]
        here |= {name: np.nan, f"{name}_volume": volume}
    length, beam = (grid.ravel() for grid in np.meshgrid(here["length"] + _LENGTHS, here["beam"] + _BEAMS))
    around = copy(values)
    around.columns = {name: column(value) for name, value in (here | {"length": length, "beam": beam}).items()}
    tugs = design.build(around)
    verdicts = [item.passed for item in design.criteria(tugs, around)]
    passed = np.all([*verdicts, *(~failed for failed in design.failures(tugs).values())], axis=0).ravel()
    colours: Trace = {"color": numbers(tugs.published.total.ravel()[passed], 0), "colorscale": "Viridis"}
    colours |= {"size": 7, "symbol": "square", "colorbar": {"thickness": 10, "tickformat": ".4s"}}
    traces = [
        marker("outside the limits", length[~passed], beam[~passed], "circle") | {"marker": {"color": GREY, "size": 3}},
        marker("within them", length[passed], beam[passed], "square")
        | {"marker": colours, "hovertemplate": "%{x} × %{y} m: %{marker.color:,.4r}<extra></extra>"},
        marker("this design", [here["length"]], [here["beam"]], "circle-open")
        | {"marker": {"color": VERMILLION, "symbol": "circle-open", "size": 16, "line": {"width": 3}}},
    ]
    return figure("Published cost of its neighbours, at the same L B D", "Length [m]", "Beam [m]", traces)


def _profile(sized: SizedTug, row: int) -> Figure:
    size, rule = sized.tug.size, sized.load_line
    length, depth, draught = (float(value[row, 0]) for value in (size.length, size.depth, size.draught))

    def level(name: str, height: float, colour: str, dash: str) -> Trace:
        return line(name, [-0.05 * length, 1.05 * length], [height, height], colour, dash, 1.5)

    traces = [rectangle("length by depth", (0, length), (0, depth), GREY), level("waterline", draught, BLUE, "solid")]
    if np.isfinite(rule.without_sheer[row, 0]):
        traces += [
            level("load line, standard sheer", depth - rule.with_standard_sheer[row, 0], ORANGE, "dash"),
            level("load line, no sheer", depth - rule.without_sheer[row, 0], VERMILLION, "dash"),
            level("bow height, no sheer", depth - rule.bow_height[row, 0], VERMILLION, "dot"),
        ]
    title = "Draught against the deepest allowed" if len(traces) > 2 else "Draught; no load line applies below 24 m"
    return figure(title, "From the stern [m]", "Above the baseline [m]", traces)


def _pairs(title: str, unit: str, values: dict[str, tuple[float, float]], decimals: int) -> Figure:
    traces = [
        {
            "type": "bar",
            "name": name,
            "x": list(values),
            "y": numbers([pair[index] for pair in values.values()], decimals),
            "texttemplate": "%{y:.1f}" if decimals else "%{y:.3s}",
            "marker": {"color": colour},
        }
        for index, (name, colour) in enumerate((("as published", SKY), ("as floated", ORANGE)))
    ]
    return figure(title, "", unit, traces)
